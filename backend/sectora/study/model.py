"""What every study has in common: its parameters, its progress, and the chains that it splits into."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from sectora.design.district_numbering import steadied
from sectora.design.evaluator import Evaluator
from sectora.design.report import DesignReport, Objective, Result
from sectora.network import Network


class StudyParameters(BaseModel):
    """The parameters that all studies take. None stands for a default drawn from the model."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    min_pressure: float | None = Field(
        default=None,
        ge=0,
        le=1000,
        title="Minimum pressure",
        description="Pressure that every junction with demand must keep, in m. "
        "By default the highest of 20, 15, 10 and 5 m that nine in ten of them have today.",
    )
    resilience_pressure: float | None = Field(
        default=None,
        ge=0,
        le=1000,
        title="Resilience pressure",
        description="Pressure above which head counts as surplus in the resilience index, in m. "
        "By default the minimum pressure.",
    )
    hours: float | None = Field(
        default=None,
        ge=0,
        le=100_000,
        title="Hours",
        description="Judge designs on the model's first hours only. By default its whole period.",
    )
    seed: int = Field(default=0, ge=0, lt=2**31, title="Seed", description="The same seed repeats a run exactly.")
    effort: Literal["quick", "standard", "thorough"] = Field(
        default="standard", title="Effort", description="How long to search."
    )


@dataclass(frozen=True)
class Progress:
    """How far a study has come. `result` is given whenever the front has changed."""

    fraction: float
    stage: str
    result: Result | None = None


Observer = Callable[[Progress], None]
P = TypeVar("P", bound=StudyParameters)


@dataclass(frozen=True)
class Study(Generic[P]):
    """A kind of study, as independent chains whose fronts `merge` joins.

    `count_chains(links, parameters)` and `run_chain(network, parameters, index, observer)` depend on their
    arguments alone, so the answer is the same wherever and in whatever order the chains run. A chain raises
    `InputError` for what it cannot work with; one that finds nothing valid returns no designs and an `obstacle`.
    """

    kind: str
    parameters: type[P]
    count_chains: Callable[[int, P], int]
    run_chain: Callable[[Network, P, int, Observer], Result]
    evaluator: Callable[[Network, P], Evaluator]
    """What its chains judge and price designs by."""


def _scores(design: DesignReport, objectives: Sequence[Objective]) -> tuple[float, ...]:
    return tuple(
        round(getattr(design.metrics, objective.metric) or 0, 6) * (1 if objective.goal == "min" else -1)
        for objective in objectives
    )


def merge(results: Sequence[Result]) -> Result:
    """Join whole or partial results of one study's chains, given in chain order, into one numbered front."""
    first = results[0]
    scored = [(_scores(design, first.objectives), design) for result in results for design in result.designs]
    front: list[tuple[tuple[float, ...], DesignReport]] = []
    scored.sort(key=lambda pair: (pair[0], pair[1].metrics.valves, pair[1].key))
    if first.renewal:
        steps = {step.design: step.step for step in first.renewal.steps}
        scored.sort(key=lambda pair: steps.get(pair[1].key, len(steps)))
    for scores, design in scored:
        if first.sequence:
            needless = any(kept.key == design.key for _, kept in front)
        else:
            needless = any(all(a <= b for a, b in zip(kept, scores, strict=True)) for kept, _ in front)
        if not needless:
            front.append((scores, design))
    designs = steadied([design.model_copy(update={"id": f"d{rank}"}) for rank, (_, design) in enumerate(front, 1)])
    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    obstacle = None if designs else next((result.obstacle for result in results if result.obstacle), None)
    return first.model_copy(update={"designs": designs, "warnings": warnings, "obstacle": obstacle})
