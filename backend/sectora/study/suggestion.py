"""The one design of a front to look at first, and why."""

import math

import numpy as np

from sectora.design.measuring_report import DistrictRange
from sectora.design.report import DesignReport, Objective, Result
from sectora.messages import Message

_WORTH_DOUBLING = 0.04  # the readable share for which it is worth paying twice as much for each district
_NEARLY_AS_SOUND = 0.97  # of the best sound share: the rest is no reason to dig

_NAMES = {
    "meters": Message("suggestion.meters"),
    "valves": Message("suggestion.valves"),
    "prvs": Message("suggestion.prvs"),
    "cost": Message("suggestion.cost"),
    "resilience": Message("suggestion.resilience"),
    "resilience_loss": Message("suggestion.resilience"),
    "guarded_resilience_loss": Message("suggestion.resilience"),
    "gini": Message("suggestion.balance"),
    "std": Message("suggestion.balance"),
    "average_zone_pressure_m": Message("suggestion.zone_pressure"),
    "leakage_m3_per_day": Message("suggestion.leakage"),
}


def with_suggestion(result: Result) -> Result:
    """A design that breaks no safeguard comes before any that does."""
    if not result.designs:
        return result.model_copy(update={"suggested": None, "suggested_because": None})
    designs = [design for design in result.designs if not design.breaks] or result.designs
    if len(result.designs) == 1:
        design, reason = designs[0], Message("suggestion.only")
    elif len(designs) == 1:
        design, reason = designs[0], Message("suggestion.only_safe")
    elif result.objectives[-1].metric == "sound_share":
        design, reason = _least_work(designs, result.designs[0])
    elif result.district_range and any(each.metric == "readable_share" for each in result.objectives):
        design, reason = _best_value(designs, result.district_range, result.objectives[-1])
    else:
        design, reason = _compromise(designs, result.objectives)
    return result.model_copy(update={"suggested": design.id, "suggested_because": reason})


def _least_work(designs: list[DesignReport], today: DesignReport) -> tuple[DesignReport, Message]:
    """Of an audit's designs, the first that is about as sound as any."""
    best = max(design.metrics.sound_share or 0 for design in designs)
    design = next(each for each in designs if (each.metrics.sound_share or 0) >= _NEARLY_AS_SOUND * best)
    share, before = design.metrics.sound_share, today.metrics.sound_share
    if design is today:
        return design, Message("suggestion.as_today", share=share)
    return design, Message("suggestion.sounder", share=share, before=before, cost=design.metrics.cost)


def _best_value(designs: list[DesignReport], explored: DistrictRange, harm: Objective) -> tuple[DesignReport, Message]:
    """Districts exist to be read, and more of them are worth paying for until they are of the usual size."""

    def value(design: DesignReport) -> float:
        metrics = design.metrics
        price = (1 + metrics.cost) / min(metrics.districts, explored.usual_low)
        lost = harm.score(metrics) if harm.goal == "min" else 0
        return (metrics.readable_share or 0) - lost - _WORTH_DOUBLING * math.log2(price)

    design = max(designs, key=value)
    count, share = design.metrics.districts, design.metrics.readable_share or 0
    code = "suggestion.readable" if count >= explored.usual_low else "suggestion.readable_but_large"
    return design, Message(code, count=count, share=share, cost=round(design.metrics.cost / count))


def _compromise(designs: list[DesignReport], objectives: list[Objective]) -> tuple[DesignReport, Message]:
    """Of those with the most districts, the nearest to the best of every objective, each scaled to its range."""
    most = max(design.metrics.districts for design in designs)
    designs = [design for design in designs if design.metrics.districts == most]
    traded = [objective for objective in objectives if objective.metric != "districts"]
    if len(designs) == 1 or not traded:
        return designs[0], Message("suggestion.most_districts")
    scores = np.array([[objective.score(design.metrics) for objective in traded] for design in designs])
    span = np.ptp(scores, axis=0)
    regrets = (scores - scores.min(axis=0)) / np.where(span > 0, span, 1)
    # Where a front bulges the wrong way, its middle gains less than it spends, and the cheapest design is better.
    pays = regrets.sum(axis=1) <= regrets[regrets[:, 0].argmin()].sum()
    winner = int(np.where(pays, np.linalg.norm(regrets, axis=1), np.inf).argmin())
    price, prize = (_NAMES.get(objective.metric, objective.metric) for objective in (traded[0], traded[-1]))
    spent, missed = regrets[winner, [0, -1]].tolist()
    if missed == 1:
        return designs[winner], Message("suggestion.cheapest", price=price, prize=prize)
    return designs[winner], Message("suggestion.compromise", gain=1 - missed, spent=spent, price=price, prize=prize)
