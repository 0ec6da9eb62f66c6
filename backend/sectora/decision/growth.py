"""How the pressures hold as demand grows."""

from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import Floats
from sectora.decision.pair import Both, Pair, StressParameters
from sectora.design.verification import run_design
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import EpanetError

_MOST_WORK = 60_000_000


class GrowthParameters(StressParameters):
    """The demands to try."""

    factors: tuple[Annotated[float, Field(ge=0.1, le=10)], ...] = Field(
        default=(1.0, 1.1, 1.2, 1.3, 1.5),
        min_length=1,
        max_length=12,
        description="Multiples of the demand that was designed for",
    )


class Strain(BaseModel):
    """A whole-period run under one demand."""

    min_pressure_m: float = Field(description="At a junction with demand. Under zero, the demand cannot be met")
    junction: str
    junctions_short: int = Field(description="Junctions with demand that fall under the minimum pressure")
    halts_s: int | None = Field(description="When EPANET gave up, if sooner than at today's demand")


class GrowthStep(Both[Strain | None]):
    """Null where EPANET cannot solve even the first instant."""

    factor: float
    newly_short: list[str] = Field(description="Junctions that only the design leaves short; the worst first")


class GrowthReport(BaseModel):
    """Every demand grows alike."""

    min_pressure_m: float
    steps: list[GrowthStep]
    untested: int = Field(description="Factors left out, to bound the time on a large network")


def _strain(pair: Pair, engine: Engine, factor: float) -> tuple[Strain | None, Floats]:
    """With what each node lacks of the minimum pressure."""
    baseline = pair.baseline
    engine.set_demand_factor(baseline.demand_factor * factor)
    try:
        run = run_design(baseline, engine)
    except EpanetError:
        return None, np.zeros(len(pair.network.node_ids))
    lowest = np.where(baseline.run.customers, run.lowest_m, np.inf)
    lack = (baseline.min_pressure_m - lowest).clip(0)
    strain = Strain(
        min_pressure_m=round(lowest.min(), 2),
        junction=pair.network.node_ids[lowest.argmin()],
        junctions_short=int(np.count_nonzero(lack)),
        halts_s=run.end_s if run.end_s < baseline.run.end_s else None,
    )
    return strain, lack


def demand_growth(pair: Pair, parameters: GrowthParameters) -> GrowthReport:
    factors = sorted(set(parameters.factors))
    tested = factors[: max(2, _MOST_WORK // (2 * pair.run_cost))]
    steps = []
    for factor in tested:
        with pair.original() as original, pair.design() as design:
            (before, lacked), (after, lacks) = _strain(pair, original, factor), _strain(pair, design, factor)
        newly_short = pair.worst_first(np.where(lacked > 0, 0, lacks))
        steps.append(GrowthStep(factor=factor, before=before, after=after, newly_short=newly_short))
    return GrowthReport(min_pressure_m=pair.baseline.min_pressure_m, steps=steps, untested=len(factors) - len(tested))
