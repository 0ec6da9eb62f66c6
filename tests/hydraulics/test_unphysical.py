"""Pressures that no network can have are refused, with the element that causes them."""

import re

import pytest

import sectora
from sectora import InputError
from tests.builder import build
from tests.grids import sample


def town(*, pattern=None):
    """R feeds A. B, C and D hang on whatever a test puts between A and B."""
    builder = build().reservoir("R", 160).junction("A", 100, 1).junction("B", 100, 0)
    builder.junction("C", 100, 10, pattern).junction("D", 100, 10)
    return builder.chain("R", "A", length=500, diameter=200).chain("B", "C", "D", length=500, diameter=200)


def over_a_day(builder):
    return builder.section("TIMES", "Duration 24")


FAULTY = {
    "PSV V cannot both hold": town().section("VALVES", "V A B 200 PSV 59.5"),
    "PSV SHUT cannot both hold": town().section("VALVES", "SHUT A B 200 PSV 70"),
    "Link V cannot pass": town().section("VALVES", "V A B 200 FCV 15"),
    "Link A-B shuts": over_a_day(town().pipe("A", "B").section("CONTROLS", "LINK A-B CLOSED AT TIME 18")),
    "Tank T runs empty": over_a_day(town().tank("T", 150).pipe("T", "B")),
    "Pipe A-B loses the most": town().pipe("A", "B", diameter=6),
    "Link W cannot pass": town().pipe("A", "B").junction("IN", 100, -5).section("VALVES", "W IN D 100 FCV 2"),
}
WORK = {
    "districts": lambda network: sectora.design_districts(network, sectora.DistrictParameters(effort="quick")),
    "pressure": lambda network: sectora.plan_pressure(network, sectora.PressureParameters(effort="quick")),
    "renewal": lambda network: sectora.plan_renewal(network, sectora.RenewalParameters(effort="quick")),
    "capacity": sectora.find_capacity,
    "communities": sectora.compare_communities,
    "verify": lambda network: sectora.verify(network, sectora.Design()),
}


@pytest.mark.parametrize("work", WORK)
@pytest.mark.parametrize("cause", FAULTY)
def test_all_work_is_refused_with_the_cause(cause, work):
    with pytest.raises(InputError, match=f"which no network can have. {cause}"):
        WORK[work](FAULTY[cause].done())


@pytest.mark.parametrize("cause", FAULTY)
def test_inspection_names_the_cause_and_shows_only_real_pressures(cause):
    found = sectora.inspect(FAULTY[cause].done())
    (issue,) = [each for each in found.issues if each.code == "unphysical"]
    assert cause in issue.message
    assert all(abs(pressure) < 100 for pressure in found.lowest_m + found.highest_m if pressure is not None)
    assert 50 < found.pressure.high < 60


def test_a_day_that_only_empties_a_tank_is_not_forced_on_a_model_of_one_instant():
    builder = town(pattern="DAY").tank("T", 150).pipe("T", "B").section("PATTERNS", "DAY 1 2")
    found = sectora.inspect(builder.done())
    assert (found.hours, found.issues) == (0, [])


def test_a_design_may_not_shut_an_inflow_in():
    builder = town().pipe("A", "B").junction("IN", 100, -5).pipe("IN", "D").section("VALVES", "W IN C 100 FCV 2")
    (fault,) = sectora.verify(builder.done(), sectora.Design(closed=["IN-D"])).faults
    assert "Link W cannot pass" in fault.message


def test_junctions_that_never_have_a_source_are_no_cause_to_refuse():
    assert sectora.verify(town().pipe("A", "B", status="Closed").done(), sectora.Design()).valid


def test_growth_that_a_valve_cannot_pass_names_the_valve():
    network = town().section("VALVES", "V A B 200 FCV 25").done()
    result = sectora.plan_renewal(network, sectora.RenewalParameters(steps=1))
    today, grown = sectora.Workbench(network, result).demand_growth(result.designs[0], factors=[1, 1.5]).steps
    assert today.after.impossible is None
    assert "Link V cannot pass" in grown.after.impossible


@pytest.mark.parametrize(("name", "pumps"), [("ky10", ["~@Pump-10"]), ("ky4", [])])
def test_a_pump_that_epanet_leaves_at_no_flow_is_named(name, pumps):
    issues = [each for each in sectora.inspect(sample(name)).issues if each.code == "stuck_pump"]
    assert [pump for each in issues for pump in re.findall(r"leaves pump (\S+) on", each.message)] == pumps
