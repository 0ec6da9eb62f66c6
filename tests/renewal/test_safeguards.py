"""The safeguards steer every strategy, and the study says what they cost."""

from types import SimpleNamespace

import pytest

from sectora import RenewalParameters, plan_renewal
from sectora.design import rules
from sectora.design.baseline import Baseline
from sectora.design.restoring import changes_of
from sectora.design.rules import Criteria
from sectora.design.rules.fire import FireFlow
from tests.builder import build
from tests.safeguards.networks import QUIET_MIDNIGHT, ring

BY_PRESSURE = ("Demand Model PDA", "Required Pressure 24")
FEEDS = ("R-Hill", "R-Mill", "R-Gate")


def plan(network, **parameters):
    defaults = {"min_pressure": 20, "resilience_weight": 1, "steps": 3}
    return plan_renewal(network, RenewalParameters(**defaults | parameters))


def broken(network, result, **criteria):
    """The rules that any step breaks, by these criteria."""
    baseline = Baseline(network, Criteria(min_pressure=result.parameters["min_pressure"], **criteria))
    return {fault.rule for design in result.designs for fault in baseline.verify(changes_of(network, design))}


def sizes(result):
    return {each.pipe: each.diameter_mm for each in result.designs[-1].resized}


def hill_and_mill():
    """Widening Hill-Mill gains most. The mill then draws through the hill's feed, and the hill loses pressure."""
    town = build().reservoir("R", 60).junction("Hill", 32, demand=0.5).junction("Mill", 0, demand=25)
    town.pipe("R", "Hill", length=1000, diameter=150).pipe("R", "Mill", length=1000, diameter=125)
    town.pipe("Hill", "Mill", length=100, diameter=32)
    town.junction("Gate", 0, demand=0).pipe("R", "Gate", length=10, diameter=150)
    return town.junction("Farm", 0, demand=8).pipe("Gate", "Farm", length=300, diameter=75)


SAFEGUARDS = {
    "fire_flow": (hill_and_mill(), {}),
    "delivery": (hill_and_mill().section("OPTIONS", *BY_PRESSURE), {"fire_flow": 0}),
    "junction_pressure": (hill_and_mill(), {"fire_flow": 0, "junction_pressures": {"Hill": 24}}),
}


@pytest.mark.parametrize("strategy", ["value", "gain", "velocity"])
@pytest.mark.parametrize("safeguard", SAFEGUARDS)
def test_every_step_keeps_a_safeguard_that_the_published_programme_breaks(safeguard, strategy):
    town, asked = SAFEGUARDS[safeguard]
    network, terms = town.done(), {"strategy": strategy, "leave_alone": FEEDS, "min_pressure": 10}
    published = plan(network, no_safeguards=True, **terms)
    guarded = plan(network, **terms, **asked)

    assert broken(network, published, **asked) == {safeguard}
    assert broken(network, guarded, **asked) == set()
    assert (guarded.waived, published.held_back) == ([], None)
    assert "Farm" in "".join(sizes(guarded))
    assert "from enlarging Hill-Mill" in guarded.held_back


def test_a_smaller_size_is_laid_where_a_safeguard_refuses_the_best():
    terms = {"leave_alone": (*FEEDS, "Gate-Farm"), "min_pressure": 10, "sizes": (35, 100), "steps": 1}
    network = hill_and_mill().done()
    assert sizes(plan(network, no_safeguards=True, **terms)) == {"Hill-Mill": 100}
    guarded = plan(network, **terms)
    assert (sizes(guarded), guarded.waived) == ({"Hill-Mill": 35}, [])


def test_a_repair_takes_the_dearer_pipe_that_keeps_fire_flow():
    network = hill_and_mill().junction("Loft", 22, demand=0.1).pipe("Mill", "Loft", diameter=50).done()
    terms = {"strategy": "repair", "leave_alone": ("R-Hill",), "min_pressure": 18}
    published = plan(network, no_safeguards=True, **terms)
    guarded = plan(network, **terms)

    assert (set(sizes(published)), broken(network, published)) == ({"Hill-Mill"}, {"fire_flow"})
    assert ("R-Mill" in sizes(guarded), broken(network, guarded)) == (True, set())
    assert guarded.renewal.steps[-1].junctions_under == 0
    assert "stops the repair from enlarging Hill-Mill" in guarded.held_back


def test_a_repair_lifts_a_junction_to_its_own_pressure_and_names_one_that_it_cannot():
    town = build().reservoir("R", 60).junction("Ward", demand=0).junction("A", demand=10).junction("Top", 30)
    network = town.chain("R", "Ward", "A", length=600, diameter=100).pipe("R", "Top").done()
    result = plan(network, strategy="repair", junction_pressures={"Ward": 55, "Top": 40})
    assert result.designs[-1].pressures.lowest_m[network.node_index["Ward"]] >= 55
    assert set(sizes(result)) == {"R-Ward"}
    assert result.warnings[-1] == "The pressure asked for could not be reached at 1 junction: Top."


def test_a_model_saved_at_midnight_is_repaired_for_its_whole_day():
    town = build().reservoir("R", 60).junction("A", demand=5, pattern="day").junction("B", 39.99, demand=1)
    town.pipe("R", "A", length=1000, diameter=100).pipe("R", "B", diameter=75).section("PATTERNS", QUIET_MIDNIGHT)
    assert set(sizes(plan(town.done(), strategy="repair", no_safeguards=True))) == {"R-B"}
    assert set(sizes(plan(town.done(), strategy="repair"))) == {"R-A", "R-B"}


def standby_by_day():
    """At night the second main to B is shut, so its fire has less to spare then than at the peak."""
    town = ring(pattern="day").section("PATTERNS", QUIET_MIDNIGHT).junction("D", demand=1)
    town.pipe("A", "D", diameter=100, length=300).pipe("A", "D", id="by-day", status="Closed")
    return town.section("CONTROLS", "LINK by-day OPEN AT CLOCKTIME 6 AM")


@pytest.mark.parametrize(
    ("town", "asked", "safeguard", "named"),
    [
        (ring().junction("D").pipe("A", "D", diameter=100, length=300), {}, "fire_flow", "the worst, D,"),
        (standby_by_day(), {}, "fire_flow", "short at 0:00"),
        (ring().section("OPTIONS", *BY_PRESSURE), {}, "delivery", "the model's required 24 m"),
        (
            ring().junction("Ward", demand=0).pipe("B", "Ward"),
            {"junction_pressures": {"Ward": 35}},
            "junction_pressure",
            "the worst, Ward,",
        ),
    ],
)
def test_lowered_sources_stop_just_where_a_safeguard_binds(town, asked, safeguard, named):
    network = town.done()
    terms = {"lower_sources": True, "strategy": "gain", "steps": 1, "leave_alone": set(network.link_ids) - {"R-A"}}
    result = plan(network, **terms, **asked)
    design = result.designs[-1]

    assert safeguard in broken(network, plan(network, no_safeguards=True, **terms), **asked)
    assert (result.waived, broken(network, result, **asked)) == ([], set())
    design.source_drop_m += 0.1
    assert broken(network, result, **asked) == {safeguard}
    assert "stops the lowering of the sources" in result.held_back and named in result.held_back


def test_the_probe_finds_the_drop_so_that_fire_flow_is_checked_in_full_about_once_a_step(monkeypatch):
    checked, check = [], FireFlow.check
    monkeypatch.setattr(FireFlow, "check", lambda *arguments: checked.append(1) or check(*arguments))
    result = plan(standby_by_day().done(), lower_sources=True, leak_share=0.1, leave_alone=("A-D",))
    assert "more a year" in result.held_back
    assert len(checked) <= len(result.renewal.steps) + 2  # one more to learn of the night, and one for the note


@pytest.mark.parametrize("weight", [1, 0])
@pytest.mark.parametrize("strategy", ["value", "gain"])
def test_a_pipe_gains_nothing_by_starving_a_tank(strategy, weight):
    """Widening A-B gives B the water that filled the tank."""
    town = build().reservoir("R", 60).tank("T", elevation=47).junction("A", demand=0).junction("B", demand=30)
    town.pipe("R", "A", length=1000).pipe("A", "T").pipe("A", "B", length=50, diameter=50)
    town.pipe("R", "B", length=1000).junction("C", 15, demand=2).pipe("R", "C", length=300, diameter=75)
    terms = {"strategy": strategy, "steps": 1, "resilience_weight": weight, "leave_alone": ("R-A", "R-B", "A-T")}
    assert set(sizes(plan(town.done(), no_safeguards=True, **terms))) == {"A-B"}
    assert set(sizes(plan(town.done(), **terms))) == {"R-C"}


def test_where_only_starving_a_tank_gains_the_steps_say_so():
    town = build().reservoir("R", 60).tank("T", elevation=47).junction("A", demand=0).junction("B", demand=30)
    town.pipe("R", "A", length=1000).pipe("A", "T").pipe("A", "B", length=50, diameter=50).pipe("R", "B", length=1000)
    result = plan(town.done(), steps=1, leave_alone=("R-A", "R-B", "A-T"))
    assert set(sizes(result)) == {"A-B"}
    assert "holding water back" in result.designs[0].breaks


class Unforeseen(rules.Safeguard):
    """A limit that gives the search nothing but its verdict."""

    name = "unforeseen"
    is_default = False

    def claim(self):
        return "The crossing stays narrow, and the sources stay high."

    def check(self, changes, run):
        if changes.diameters_mm.get(self.network.link_index["Hill-Mill"], 0) > 40 or changes.source_drop_m > 0.5:
            yield rules.Fault(self.name, "Refused.", severity=0.001)


class BlindlyProbed(Unforeseen):
    """Its probe passes everything, and learns nothing."""

    def probe(self):
        return SimpleNamespace(shortfall=lambda *_, **__: 0.0, learn=lambda *_: None, close=lambda: None)


@pytest.mark.parametrize(
    ("terms", "laid"),
    [
        ({"strategy": "value", "leave_alone": (*FEEDS, "Gate-Farm"), "sizes": (35, 100)}, "Hill-Mill"),
        ({"strategy": "gain"}, "Gate-Farm"),
        ({"strategy": "velocity", "velocity_thresholds": (1.5,)}, "Gate-Farm"),
        ({"strategy": "repair", "leave_alone": ("R-Hill",), "junction_pressures": {"Mill": 40}}, "R-Mill"),
        ({"strategy": "value", "lower_sources": True}, "Gate-Farm"),
    ],
)
@pytest.mark.parametrize("rule", [Unforeseen, BlindlyProbed])
def test_a_programme_backs_off_from_a_rule_that_it_cannot_foresee(monkeypatch, rule, terms, laid):
    network, terms = hill_and_mill().done(), {"leave_alone": FEEDS, "min_pressure": 10, "fire_flow": 0} | terms
    heedless = plan(network, **terms)
    monkeypatch.setattr("sectora.design.baseline.RULES", [*rules.RULES, rule])
    result = plan(network, **terms)
    assert (broken(network, heedless, fire_flow=0), broken(network, result, fire_flow=0)) == ({rule.name}, set())
    assert laid in sizes(result)
    assert "Refused." in result.held_back
