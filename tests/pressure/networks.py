"""Small networks with pressure to spare, and quick pressure studies of them."""

from sectora import PressureParameters, plan_pressure
from tests.builder import build

DAY = (
    0.4,
    0.3,
    0.3,
    0.3,
    0.4,
    0.7,
    1.2,
    1.6,
    1.5,
    1.3,
    1.2,
    1.2,
    1.3,
    1.2,
    1.1,
    1.1,
    1.2,
    1.4,
    1.7,
    1.5,
    1.2,
    1,
    0.8,
    0.5,
)


def daily(builder, hours=24, start="12 AM"):
    builder.section("PATTERNS", "1 " + " ".join(map(str, DAY)))
    return builder.section("TIMES", f"Duration {hours}", f"Start ClockTime {start}")


def hillside(units="LPS"):
    """One source, a loop on a hill, and a low branch. In US units the same numbers make a different network."""
    size, head, demand = (100, 70, 2) if units in ("LPS", "CMH") else (4, 220, 30)
    builder = build(units).reservoir("R", head)
    for name, elevation in {"A": 20, "B": 25, "C": 22, "D": 5, "E": 0}.items():
        builder.junction(name, elevation, demand)
    builder.pipe("R", "A", length=900, diameter=1.5 * size).chain("A", "B", "C", length=400, diameter=size)
    return builder.pipe("A", "C", length=300, diameter=size).chain("C", "D", "E", length=300, diameter=size)


def with_tank():
    """The tank fills by night and supplies by day, so the flow in B-T reverses."""
    builder = build().reservoir("R", 60).tank("T", elevation=50, diameter=8)
    builder.junction("A", 10, 3).junction("B", 10, 8).junction("Low", -20, 2)
    return daily(builder.chain("R", "A", "B", "T", length=1500).pipe("A", "Low"))


def study(network, **parameters):
    """By the published rules alone."""
    return safe_study(network, no_safeguards=True, **parameters)


def safe_study(network, **parameters):
    defaults = {"effort": "quick", "min_pressure": 20, "leak_share": 0.2, "max_valves": 2}
    return plan_pressure(network, PressureParameters(**defaults | parameters))
