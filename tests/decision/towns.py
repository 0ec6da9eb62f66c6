"""Small networks with designs that are drawn by hand, and EPANET 2.2 as a second opinion on them."""

from functools import cache

import wntr

from sectora import Design, DistrictParameters, Network, Workbench, export_inp, verify
from sectora.design.report import Result
from sectora.design.rules.period import run_original
from sectora.samples.town import generate_town
from tests.builder import build
from tests.grids import study

DAY = "0.5 0.4 0.3 0.4 0.5 0.7 1 1.5 1.4 1.2 1.1 1.1 1.2 1.1 1 1 1.1 1.2 1.4 1.3 1.1 0.9 0.7 0.6"


def ladder(hours=24, units="LPS", scale=1):
    """Two rails from one reservoir, A1 to A4 and B1 to B4, with a rung at each step."""
    builder = build(units).reservoir("R", 50 * scale).chain("R", "A1", "A2", "A3", "A4", length=300)
    builder.chain("B1", "B2", "B3", "B4", length=300)
    for step in "1234":
        builder.pipe(f"A{step}", f"B{step}", length=200)
    return builder.section("TIMES", f"Duration {hours}").section("PATTERNS", f"1 {DAY}")


RAILS = Design(
    districts={"R": 1} | {f"{rail}{step}": number for number, rail in enumerate("AB", 1) for step in "1234"},
    meters=["A1-B1"],
    closed=["A2-B2", "A3-B3", "A4-B4"],
)


def bench_for(network, design=RAILS, min_pressure=20, waived=(), **asked):
    """A workbench for a study with these parameters, and the design's report by the published rules."""
    verdict = verify(network, design, min_pressure=min_pressure)
    assert verdict.valid, verdict.faults
    parameters = DistrictParameters(min_pressure=min_pressure, **{"no_safeguards": True} | asked)
    hours = run_original(network, parameters.waiving(waived)).duration_s / 3600
    result = Result.model_construct(
        kind="districts", parameters=parameters.model_dump(), judged_hours=hours, waived=list(waived)
    )
    return Workbench(network, result), verdict.report


@cache
def town():
    """With three reservoirs and a tank; and a quick study of it."""
    network = Network.from_bytes(generate_town(pipes=120, seed=1))
    return network, study(network, districts=3)


def model_of(network, design=None):
    return (Network.from_bytes(export_inp(network, design)) if design else network).to_wntr()


def second_opinion(model, folder):
    return wntr.sim.EpanetSimulator(model).run_sim(file_prefix=str(folder / "run"))
