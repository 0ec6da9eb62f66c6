"""One awkwardly named town, and a design of each study on it."""

from typing import NamedTuple

import pytest

import sectora
from sectora.export.formats import export_design
from tests.grids import grid, node, study

AWKWARD = {"J0_0-J0_1": "=1+1", "J0_0-J1_0": "<b>", "R-J0_0": "<r>{0}&</r>"}
EAST, NORTH = 500_000, 6_500_000


class Case(NamedTuple):
    network: sectora.Network
    result: sectora.Result

    @property
    def design(self):
        return self.result.designs[-1]

    def export(self, format, **options):
        return export_design(self.network, self.result, self.design, format, **options)


def town():
    """In UTM zone 20 south. Every pipe's id starts as a formula would, or is markup."""
    builder = grid(5, diameter=100, head=70).section("PATTERNS", "1 0.6 1.3 1").section("TIMES", "Duration 2")
    places = [f"{node(r, c)} {EAST + 100 * c} {NORTH - 100 * r}" for r in range(5) for c in range(5)]
    builder.section("COORDINATES", f"R {EAST - 100} {NORTH}", *places)
    text = builder.section("VERTICES", f"J4_3-J4_4 {EAST + 350} {NORTH - 430}").text()
    rows = [line.split() for line in text.splitlines()]
    rows = [[AWKWARD.get(row[0], "=<i>" + row[0]), *row[1:]] if row and "-" in row[0] else row for row in rows]
    return sectora.Network.from_bytes("\n".join(map(" ".join, rows)).encode(), "<town>.inp")


@pytest.fixture(scope="session")
def cases():
    network = town()
    divided = Case(network, study(network, districts=3, fixed_boundaries=True))
    divided = Case(network, divided.result.model_copy(update={"designs": divided.result.designs[1::-1]}))
    built = sectora.Network.from_bytes(divided.export("inp"), "divided.inp")
    terms = {"min_pressure": 20, "leak_share": 0.1, "effort": "quick"}
    renewal = sectora.RenewalParameters(
        steps=3, compare_weights=(1,), lower_sources=True, break_rates={"<b>": 9}, **terms
    )
    velocity = sectora.RenewalParameters(strategy="velocity", velocity_thresholds=(1,), **terms)
    return {
        "districts": divided,
        "pressure": Case(built, sectora.plan_pressure(built, sectora.PressureParameters(max_valves=1, **terms))),
        "renewal": Case(network, sectora.plan_renewal(network, renewal)),
        "velocity": Case(network, sectora.plan_renewal(network, velocity)),
    }


@pytest.fixture(params=["districts", "pressure", "renewal", "velocity"])
def case(cases, request):
    return cases[request.param]
