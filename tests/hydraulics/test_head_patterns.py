"""A reservoir moves by the metres that are reported, whatever its head pattern."""

import numpy as np
import pytest

from sectora import RenewalParameters, export_inp, find_capacity, plan_renewal
from sectora.design.report import DesignReport
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.period import simulate
from sectora.network import Network, Patch
from tests.builder import build


def hill(base=1, factors="105 103", units="LPS", section="RESERVOIRS"):
    builder = build(units).section(section, f"R {base} HEAD").junction("A", 50, 5).junction("B", 45, 5)
    builder.pipe("R", "A", length=500).pipe("A", "B", length=500, diameter=100)
    return builder.section("PATTERNS", f"HEAD {factors}").section("TIMES", "Duration 9")


def heads_m(engine):
    heads = []
    simulate(engine, watch=lambda _, state: heads.append(state.head_m))
    return np.array(heads)


def heads_of(text):
    with Engine(Network.from_bytes(text)) as engine:
        return heads_m(engine)


@pytest.mark.parametrize(
    "builder",
    [
        hill(),
        hill(100, "1.05 1.03 1 1 1 1 1 0.98"),
        hill(0),
        hill(units="GPM"),
        hill(section="TANKS"),
        hill(100, "1.05 0.9").junction("C", 0, 3, "HEAD").pipe("B", "C").section("PATTERNS", "lowered-1 7"),
        hill().section("RESERVOIRS", "S 1.01 HEAD", "Q 104").pipe("S", "B").pipe("Q", "A"),
    ],
)
def test_every_head_falls_by_the_drop_in_the_export_and_in_the_engine(builder):
    network, patch = builder.done(), Patch(reservoir_drop_m=7.5)
    with Engine(network) as engine:
        before, patcher = heads_m(engine), EnginePatcher(engine)
        patcher.apply(patch)
        assert heads_m(engine) == pytest.approx(before - 7.5, abs=1e-3)
        patcher.apply(Patch())
        assert heads_m(engine) == pytest.approx(before)
    assert heads_of(network.patched(patch)) == pytest.approx(before - 7.5, abs=1e-3)


def test_the_setpoint_curve_is_that_of_a_fixed_head():
    curves = [find_capacity(each.done(), min_pressure=20).setpoint.curve for each in (hill(1, "103"), hill(103, "1"))]
    patterned, fixed = ([point.head_m for point in curve] for curve in curves)
    assert patterned == pytest.approx(fixed, abs=0.02)
    assert patterned[0] < 72 and patterned[-1] > 120


def test_a_renewal_reports_its_drop_in_metres_and_a_stored_one_keeps_its_export():
    network = hill().done()
    design = plan_renewal(network, RenewalParameters(min_pressure=20, steps=1, lower_sources=True)).designs[0]
    assert 31 < design.source_drop_m < 33
    assert heads_of(export_inp(network, design))[0, -1] == pytest.approx(105 - design.source_drop_m)

    stored = design.model_dump(exclude={"source_drop_of"}) | {"source_drop_m": 0.317}
    assert b"R 0.683 HEAD" in export_inp(network, DesignReport.model_validate(stored))
