import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectora import Network, export_inp, write_result
from sectora.network import LinkKind, Patch, Prv
from sectora.study.leak_calibration import LeakageParameters, with_leakage
from tests.builder import build
from tests.network.oracle import FIXTURES, assert_described_as_by_epanet, pressures
from tests.pressure.networks import daily, hillside, study


def heads_in_epanet_22(path, nodes):
    from wntr.epanet.toolkit import ENepanet

    older, heads = ENepanet(version=2.2), []
    older.ENopen(str(path), str(path.with_suffix(".rpt")), "")
    older.ENopenH()
    older.ENinitH(0)
    while True:
        older.ENrunH()
        heads.append([older.ENgetnodevalue(older.ENgetnodeindex(name), 10) for name in nodes])
        if not older.ENnextH():
            older.ENcloseH()
            older.ENclose()
            return np.array(heads)


@pytest.mark.parametrize(
    ("units", "pressure", "start", "hours"),
    [
        ("LPS", "METERS", "12 AM", 24),
        ("GPM", "PSI", "6:30 PM", 50),
        ("CMH", "KPA", "11 AM", 7),
        ("LPS", "BAR", "1 AM", 0),
        ("GPM", "FEET", "12 PM", 24),
    ],
)
def test_epanet_22_runs_an_export_to_the_figures_shown(tmp_path, units, pressure, start, hours):
    network = daily(hillside(units), hours, start).section("OPTIONS", f"Pressure {pressure}").done()
    design = study(network).designs[-1]
    (tmp_path / "export.inp").write_bytes(export_inp(network, design))
    heads = heads_in_epanet_22(tmp_path / "export.inp", network.node_ids[:5]) * network.units.metres
    lowest = heads.min(axis=0) - network.elevation_m[:5]
    assert lowest == pytest.approx(design.pressures.lowest_m[:5], abs=0.01)
    assert lowest.min() == pytest.approx(20, abs=0.03)
    assert {len(valve.settings_m) for valve in design.prvs} <= ({1, 24} if hours else {1})


def test_restating_the_pressure_unit_keeps_settings_controls_and_rules():
    builder = (
        daily(hillside()).junction("F", 0).junction("G", 0).pipe("F", "G").section("VALVES", "V E F 100 PRV 400 0")
    )
    builder.section("CONTROLS", "LINK V 300 AT TIME 3", "LINK A-C CLOSED IF NODE B BELOW 380")
    builder.section("RULES", "RULE 1", "IF JUNCTION E PRESSURE < 620", "THEN VALVE V SETTING IS 250")
    network = builder.section("OPTIONS", "Pressure KPA").done()
    restated = with_leakage(network, LeakageParameters(leak_share=1e-5)).network
    assert restated.units.pressure == "METERS"
    before = pressures(network.source)
    assert {40.8, 30.6, 25.5} <= set(before[:, 5].round(1))
    assert pressures(restated.source) == pytest.approx(before, abs=0.01)


def test_the_baseline_is_a_file_that_epanet_opens_even_if_no_leaks_were_added(tmp_path):
    network = Network.from_bytes(hillside().section("EMITTERS", "E 0.1").text().encode("utf-16"))
    write_result(network, study(network, leak_share=None), tmp_path)
    assert pressures((tmp_path / "baseline.inp").read_bytes()).min() > 20


def test_two_valves_may_feed_one_junction():
    network = build().reservoir("R").chain("R", "A", "C").chain("R", "B", "C").done()
    outlet = network.node_index["C"]
    text = network.patched(Patch(prvs={network.link_index[pipe]: Prv(outlet, (30,)) for pipe in ("A-C", "B-C")}))
    assert pressures(text)[0, Network.from_bytes(text).node_index["C"]] == pytest.approx(30, abs=0.01)


AWKWARD = "base id_31_chars quoted_id_space cp1252_ids no_end no_coordinates twin_prv pipes_before_nodes every_section"


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.sampled_from(AWKWARD.split()), st.data())
def test_valves_on_any_pipes_give_a_file_that_epanet_reads_as_meant(name, data):
    network = Network.read(FIXTURES / f"{name}.inp")
    ends = [(link, node) for link in range(network.counts.pipes) for node in network.ends[link].tolist()]
    ends = [(link, node) for link, node in ends if node < network.counts.junctions and network.link_kind[link] < 2]
    outlets = dict(data.draw(st.lists(st.sampled_from(ends), min_size=1, max_size=5)))
    text = network.patched(Patch(prvs={link: Prv(node, tuple(range(24))) for link, node in outlets.items()}))
    exported = Network.from_bytes(text)
    assert_described_as_by_epanet(exported, text)
    assert not [finding for finding in exported.findings if finding.severity == "repair"]
    assert (exported.link_kind == LinkKind.PRV).sum() - (network.link_kind == LinkKind.PRV).sum() == len(outlets)
    assert len(set(network.repaired.splitlines()) - set(text.splitlines())) <= len(outlets)
