"""The one design that a result suggests."""

import pytest

from sectora.design.measuring_report import DistrictRange
from sectora.design.report import DesignReport, Metrics, Objective, Result
from sectora.study.suggestion import with_suggestion

TRADE = [Objective(metric="meters"), Objective(metric="resilience_loss")]


def suggestion(designs, objectives=TRADE, explored=None):
    reports = [
        DesignReport.model_construct(
            id=f"d{rank}", breaks=each.pop("breaks", None), metrics=Metrics.model_construct(**{"districts": 4} | each)
        )
        for rank, each in enumerate(designs, 1)
    ]
    result = with_suggestion(Result.model_construct(designs=reports, objectives=objectives, district_range=explored))
    return result.suggested, result.suggested_because


def front(*points):
    return [{"meters": meters, "resilience_loss": loss} for meters, loss in points]


def test_the_knee_of_a_front_is_suggested():
    design, reason = suggestion(front((10, 0.5), (12, 0.32), (20, 0.3)))
    assert (design, reason) == ("d2", "It gets 90% of the front's gain in resilience for 20% of the extra meters.")


def test_where_a_front_bulges_the_wrong_way_the_cheapest_is_suggested():
    assert suggestion(front((10, 0.5), (16, 0.42), (20, 0.3)))[0] == "d1"


def test_a_design_that_breaks_a_safeguard_is_passed_over():
    designs = front((10, 0.5), (12, 0.32))
    designs[0]["breaks"] = "Fire flow is lost."
    assert suggestion(designs) == ("d2", "It alone breaks no safeguard.")


def over_a_range(points, usual_low):
    names = ("districts", "readable_share", "cost", "resilience_loss")
    explored = DistrictRange(low=6, high=20, usual_low=usual_low, reason="")
    objectives = [Objective(metric="readable_share", goal="max"), Objective(metric="resilience_loss")]
    return suggestion([dict(zip(names, point, strict=True)) for point in points], objectives, explored)[0]


@pytest.mark.parametrize(("usual_low", "expected"), [(5, "d4"), (9, "d3"), (20, "d2")])
def test_more_districts_are_worth_their_cost_until_they_are_of_the_usual_size(usual_low, expected):
    points = [(20, 0.5, 150, 0.2), (12, 0.9, 130, 0.2), (9, 0.9, 115, 0.2), (6, 0.9, 100, 0.2)]
    assert over_a_range(points, usual_low) == expected


def test_a_little_more_reading_is_not_worth_three_times_the_cost_or_much_harm():
    assert over_a_range([(11, 0.6, 300, 0.2), (11, 0.57, 100, 0.2), (11, 0.6, 90, 0.3)], 11) == "d2"
