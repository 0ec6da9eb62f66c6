import numpy as np
import pytest

from sectora import InputError, Workbench
from sectora.decision.timeline import Timeline
from sectora.hydraulics.engine import Engine
from tests.builder import build
from tests.decision.towns import bench_for, ladder, model_of, second_opinion, town


def timeline_of(builder):
    with Engine(builder.done()) as engine:
        return Timeline(engine, None)


def test_each_hour_of_a_design_is_what_epanet_gives_for_its_export(tmp_path):
    network, result = town()
    design = result.designs[0]
    timeline, run = Workbench(network, result).timeline(design), second_opinion(model_of(network, design), tmp_path)
    junctions, links = list(network.node_ids[: network.counts.junctions]), list(network.link_ids)
    for hour in (0, 7, 24):
        for quantity, expected in (
            ("pressure", run.node["pressure"][junctions]),
            ("flow", 1000 * run.link["flowrate"][links]),
            ("velocity", run.link["velocity"][links]),
        ):
            values = [value for value in timeline.frame(quantity, hour).values if value is not None]
            assert values == pytest.approx(expected.loc[3600 * hour].tolist(), abs=0.02)
    assert timeline.node("T1").values["pressure_m"] == pytest.approx(run.node["pressure"]["T1"].tolist(), abs=0.01)
    assert timeline.link("P9").values["flow_lps"] == pytest.approx(list(1000 * run.link["flowrate"]["P9"]), abs=0.02)
    assert timeline.frame("pressure").values == pytest.approx(design.pressures.lowest_m, abs=0.01)


def test_the_legend_holds_still_and_an_hour_past_the_end_is_the_last():
    timeline = bench_for(ladder().done())[0].timeline()
    night, peak, late = (timeline.frame("flow", hour) for hour in (2, 7, 99))
    assert (night.low, night.high) == (peak.low, peak.high) and max(night.values) < night.high <= max(peak.values)
    assert (late.hour, late.hours) == (24, 25)


def test_a_step_longer_than_an_hour_holds_until_the_next():
    steps = [
        "Duration 6",
        "Start ClockTime 9 AM",
        *(f"{each} Timestep 3" for each in ("Hydraulic", "Pattern", "Report")),
    ]
    builder = build().reservoir("R").chain("R", "A").section("PATTERNS", "1 1 2 3").section("TIMES", *steps)
    series = timeline_of(builder).node("A")
    assert (series.values["demand_lps"], series.clock_start_s) == ([1, 1, 1, 2, 2, 2, 3], 9 * 3600)


def test_a_node_belongs_to_the_source_that_gives_it_most():
    builder = build().reservoir("West", 60).reservoir("East", 60).junction("B", demand=4)
    builder.chain("West", "A", "B").chain("B", "C", "East", length=2000).junction("Dry", demand=0).pipe("A", "Dry")
    network, timeline = builder.done(), timeline_of(builder)
    frame = timeline.frame("source", 0)
    found = {
        id: at if at is None else frame.sources[int(at)] for id, at in zip(network.node_ids, frame.values, strict=True)
    }
    assert found == {"A": "West", "B": "West", "C": "East", "Dry": None, "West": "West", "East": "East"}
    assert frame.hours == 1 and np.sign(timeline.link("B-C").values["flow_lps"]) == [-1]


def test_leakage_is_told_from_demand():
    timeline = timeline_of(build().reservoir("R", 49).chain("R", "A", diameter=900).section("EMITTERS", "A 0.1"))
    assert timeline.frame("leakage", 0).values == [pytest.approx(0.7, abs=1e-4), None]
    assert timeline.node("A").values["demand_lps"] == [pytest.approx(1)]
    with pytest.raises(InputError, match="no link named A"):
        timeline.link("A")
