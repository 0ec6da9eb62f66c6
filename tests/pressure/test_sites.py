import pytest

from sectora import InputError, Network, NoValidDesignError, export_inp
from tests import grids
from tests.builder import build
from tests.pressure.networks import daily, hillside, study, with_tank


def pipes(design):
    return {valve.pipe for valve in design.prvs}


def test_influence_discounts_what_the_first_site_already_does():
    builder = build().reservoir("R", 90).junction("Top", 68).pipe("R", "Top", diameter=300)
    network = (
        builder.chain("Top", "A1", "A2", "A3", "A4").chain("Top", "B1", "B2").chain("Top", "C1", diameter=50).done()
    )
    result = study(network, sites="influence", max_valves=5)
    rows = {row.pipe: row for row in result.pressure.influence}
    assert [(row.pipe, row.rank) for row in rows.values() if row.rank] == [("Top-A1", 1), ("Top-B1", 2)]
    assert 0.5 <= rows["Top-B1"].influence == rows["Top-B1"].remaining < 0.6
    assert rows["A2-A3"].influence > 0.4 and rows["A2-A3"].remaining < 0.1
    assert len(result.pressure.trial_settings_m) == len(rows["Top-A1"].curve) == 20
    assert rows["Top-A1"].curve[1:] == sorted(rows["Top-A1"].curve[1:], reverse=True)
    assert [pipes(design) for design in result.designs] == [{"Top-A1"}, {"Top-A1", "Top-B1"}]
    assert len(study(network, sites="influence", max_valves=5, influence_threshold=0.02).designs) > 2


@pytest.mark.parametrize("sites", ["auto", "sources"])
def test_two_sources_are_throttled_together(sites):
    network = grids.grid(4, head=70).reservoir("S", 70).pipe("S", "J3_3", diameter=300).done()
    best = study(network, sites=sites).designs[-1]
    assert pipes(best) == {"R-J0_0", "S-J3_3"} and best.metrics.leakage_saved > 0.7


def test_a_low_loop_with_two_feeds_gets_both_valves():
    builder = build().reservoir("R", 90).junction("Top", 69).pipe("R", "Top", diameter=300)
    network = builder.chain("Top", "A", "B", "C").chain("Top", "D", "E", "C").done()
    best = study(network).designs[-1]
    assert pipes(best) == {"Top-A", "Top-D"} and best.metrics.leakage_saved > 0.7


def test_a_pumped_source_gets_one_valve_after_its_pumps():
    builder = build().reservoir("R", 5)
    for name in ("In", "Out1", "Out2", "Header"):
        builder.junction(name, 0, 0)
    builder.pipe("R", "In").pipe("Out1", "Header").pipe("Out2", "Header").chain("Header", "A", "B")
    builder.section("PUMPS", "P1 In Out1 HEAD curve", "P2 In Out2 HEAD curve").section("CURVES", "curve 5 60")
    assert pipes(study(builder.done(), sites="sources").designs[0]) == {"Header-A"}


def test_the_models_own_valve_is_retuned_for_free():
    builder = hillside().junction("F", 0).junction("G", 0).pipe("F", "G").section("VALVES", "V E F 100 PRV 45 0")
    network = builder.section("STATUS", "V 44").done()
    (design,) = study(network, sites="existing").designs
    assert (design.metrics.prvs, design.metrics.cost, design.prvs[0].existing) == (0, 0, True)
    assert design.prvs[0].settings_m == pytest.approx([20], abs=0.1) and design.metrics.min_pressure_m < 20.1
    with pytest.raises(NoValidDesignError, match="no PRV that carries water and is free"):
        study(network, sites="existing", leave_alone=["V"])


def test_inlets_are_those_of_the_districts_in_an_export():
    network = grids.grid(5, head=70, elevation=lambda row, column: 40 - 4 * (row + column)).done()
    divided = grids.study(network, districts=3).designs[0]
    result = study(Network.from_bytes(export_inp(network, divided)), sites="inlets", max_valves=None)
    best = result.designs[-1]
    assert pipes(best) - {"R-J0_0"} and pipes(best) <= {"R-J0_0", *divided.meters}
    assert (best.districts, best.meters, best.closed) == (divided.districts, divided.meters, divided.closed)
    assert best.metrics.cost == sum(valve.cost for valve in best.fittings) > 0
    for before, after in zip(result.original.by_district, best.by_district, strict=True):
        assert 0 < after.balance.leakage_lps < before.balance.leakage_lps
    with pytest.raises(InputError, match="no districts"):
        study(network, sites="inlets")


def test_no_valve_keeps_a_tank_from_filling_or_draining():
    network = with_tank().pipe("B", "Far").junction("Far", 10, 0).pipe("Far", "T").done()
    result = study(network, pipes=["B-Far"])
    assert any("The flow in B-Far reverses today" in warning for warning in result.warnings)
    assert not any({"B-T", "B-Far"} <= pipes(design) | set(design.closed) for design in result.designs)
    with pytest.raises(InputError, match="no link named Nowhere"):
        study(network, pipes=["Nowhere"])


def test_a_valve_that_would_never_act_is_dropped():
    network = daily(hillside().junction("F", 25, 0.1).pipe("B", "F")).done()
    result = study(network, sites="picked", pipes=["R-A", "B-F"])
    assert [pipes(design) for design in result.designs] == [{"R-A"}]
