"""Joining the designs of a study's chains into one numbered front."""

from collections.abc import Sequence

from sectora.design.district_numbering import steadied
from sectora.design.report import DesignReport, Objective, Result
from sectora.design.rules.period import WholeDay
from sectora.study.suggestion import with_suggestion

# The least difference that an engineer would notice. A count is noticed from a twentieth, so by 1 up to 20.
_NOTICED = {
    "readable_share": 0.03,
    "guarded_resilience_loss": 0.01,
    "resilience_loss": 0.01,
    "gini": 0.02,
    "std": 0.005,
}
_NOTICED_SHARE = 0.05  # of a cost or a count
_DIGITS = 6  # figures that agree this far are equal: EPANET's own rounding lies beyond


def _scores(design: DesignReport, objectives: Sequence[Objective]) -> tuple[float, ...]:
    """The design's figure for each objective, signed so that less is better."""
    return tuple(round(objective.score(design.metrics), _DIGITS) for objective in objectives)


def _pareto_front(designs: list[DesignReport], objectives: Sequence[Objective]) -> list[DesignReport]:
    """The designs that no other equals or beats in every objective, in the order of the first objective."""
    front: dict[tuple[float, ...], DesignReport] = {}
    for design in sorted(designs, key=lambda each: (_scores(each, objectives), each.metrics.valves, each.key)):
        scores = _scores(design, objectives)
        if not any(all(a <= b for a, b in zip(kept, scores, strict=True)) for kept in front):
            front[scores] = design
    return list(front.values())


def _without_twins(front: list[DesignReport], objectives: Sequence[Objective]) -> list[DesignReport]:
    """Leave out each design that is not noticeably better in anything than a cheaper one that is kept."""

    def is_better(design: DesignReport, other: DesignReport) -> bool:
        scores = ((each.metric, each.score(design.metrics), each.score(other.metrics)) for each in objectives)
        return any(theirs - ours >= _NOTICED.get(name, _NOTICED_SHARE * abs(theirs)) for name, ours, theirs in scores)

    kept: list[DesignReport] = []
    for design in sorted(front, key=lambda each: (each.metrics.cost, each.key)):
        if all(is_better(design, other) for other in kept):
            kept.append(design)
    return [design for design in front if any(design is other for other in kept)]


def _in_sequence(designs: list[DesignReport]) -> list[DesignReport]:
    """Each step of a programme once, in the order given."""
    steps: dict[str, DesignReport] = {}
    for design in designs:
        steps.setdefault(design.key, design)
    return list(steps.values())


def _safest(results: Sequence[Result]) -> list[Result]:
    """If one chain kept a safeguard and found designs, those of a chain that gave it up are not offered."""

    def concessions(result: Result) -> tuple[bool, int]:
        return WholeDay.name in result.waived, len(result.waived)

    fewest = min(map(concessions, [result for result in results if result.designs] or results))
    return [result for result in results if concessions(result) == fewest]


def merge(results: Sequence[Result]) -> Result:
    """Join whole or partial results of one study's chains, given in chain order."""
    front = sifted(results)
    return front.model_copy(update={"designs": steadied(front.designs)})


def sifted(results: Sequence[Result]) -> Result:
    """A front that will be merged again before it is shown, and so need not have its districts' numbers matched."""
    results = _safest(results)
    first = results[0]
    found = [design for result in results for design in result.designs]
    front = _in_sequence(found) if first.sequence else _pareto_front(found, first.objectives)
    if first.district_range:
        front = _without_twins(front, first.objectives)
    designs = [design.model_copy(update={"id": f"d{rank}"}) for rank, design in enumerate(front, 1)]
    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    obstacle = None if designs else next((result.obstacle for result in results if result.obstacle), None)
    boldest = (result for result in results if front and any(each.key == front[0].key for each in result.designs))
    held_back = (first if first.district_range else next(boldest, first)).held_back
    update = {"designs": designs, "warnings": warnings, "obstacle": obstacle, "held_back": held_back}
    return with_suggestion(first.model_copy(update=update))
