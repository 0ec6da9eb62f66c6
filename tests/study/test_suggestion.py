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


@pytest.mark.parametrize(("usual_low", "expected"), [(5, "d4"), (8, "d3"), (20, "d2")])
def test_over_a_range_reading_comes_first_then_size_then_cost(usual_low, expected):
    points = [(20, 0.5, 400), (12, 0.89, 300), (9, 0.9, 200), (6, 0.9, 100)]
    designs = [{"districts": count, "readable_share": share, "cost": cost} for count, share, cost in points]
    explored = DistrictRange(low=6, high=20, usual_low=usual_low, reason="")
    assert suggestion(designs, [Objective(metric="readable_share", goal="max")], explored)[0] == expected
