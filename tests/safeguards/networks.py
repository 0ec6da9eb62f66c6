"""Small networks on which the published rules allow what a safeguard does not."""

from sectora import Design, Network
from sectora.design.baseline import Baseline
from sectora.design.changes import Changes
from sectora.design.rules import Criteria
from tests.builder import build

QUIET_MIDNIGHT = "day " + " ".join(["0.2"] * 6 + ["1"] * 6 + ["3"] * 6 + ["1"] * 6)


def ring(demand=1, pattern=None, long_way=1500):
    """B is fed by the short pipe A-B, and the long way round through C. All three junctions have a hydrant."""
    builder = build().reservoir("R", 50)
    for name in "ABC":
        builder.junction(name, demand=demand, pattern=pattern)
    builder.pipe("R", "A", diameter=300).pipe("A", "B", diameter=150).pipe("A", "C", diameter=150)
    return builder.pipe("C", "B", diameter=100, length=long_way)


def two_sources(pattern=None):
    """Two villages with a reservoir each. The eastern one's is feeble, so its fires draw on the road from the west."""
    builder = build().reservoir("W", 50).reservoir("E", 50)
    for name in ("W1", "W2", "W3", "E1", "E2", "E3"):
        builder.junction(name, pattern=pattern)
    builder.chain("W", "W1", "W2", "W3", "E3", "E2", "E1", diameter=200)
    return builder.pipe("E", "E1", diameter=75, length=500)


def broken(network: Network, design: Design, **criteria):
    """The names of the rules that a design breaks."""
    return {fault.rule for fault in faults(network, design, **criteria)}


def faults(network: Network, design: Design, **criteria):
    baseline = Baseline(network, Criteria(**{"min_pressure": 20} | criteria))
    return baseline.verify(Changes.of(network, design))
