"""How the pressures hold as demand grows."""

from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import Floats
from sectora.decision.case import Both, DesignCase, StrictInput
from sectora.design.unphysical import find_unphysical
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import EpanetError
from sectora.messages import Sentence, Worded

_MAX_LINK_STEPS = 60_000_000  # the work of all runs, which bounds the wait


class GrowthParameters(StrictInput):
    """The demands to try."""

    factors: tuple[Annotated[float, Field(ge=0.1, le=10)], ...] = Field(
        default=(1.0, 1.1, 1.2, 1.3, 1.5),
        min_length=1,
        max_length=12,
        description="Multiples of the demand that was designed for",
    )


class Strain(Worded):
    """A whole-period run under one demand."""

    min_pressure_m: float = Field(description="At a junction with demand. Under zero, the demand cannot be met")
    junction: str
    junctions_short: int = Field(description="Junctions with demand that fall under the minimum pressure")
    halts_s: int | None = Field(description="When EPANET gave up, if sooner than at today's demand")
    impossible: Sentence | None = Field(default=None, description="The cause, if no network can have these pressures")


class GrowthStep(Both[Strain | None]):
    """Null where EPANET cannot solve even the first instant."""

    factor: float
    newly_short: list[str] = Field(description="Junctions that only the design leaves short; the worst first")


class GrowthReport(BaseModel):
    """Every demand grows alike."""

    min_pressure_m: float
    steps: list[GrowthStep]
    untested: int = Field(description="Factors left out, to bound the time on a large network")


def _strain(case: DesignCase, engine: Engine, factor: float) -> tuple[Strain | None, Floats]:
    """The strain at a multiple of demand, and what each node then lacks of the minimum pressure."""
    baseline = case.baseline
    engine.stop_backflow()
    engine.set_demand_factor(baseline.demand_factor * factor)
    try:
        run = baseline.simulate(engine)
    except EpanetError:
        return None, np.zeros(len(case.network.node_ids))
    lack = np.where(baseline.run.customers, baseline.min_pressure_m - run.lowest_m, 0).clip(0)
    junction, pressure = case.worst_customer(run)
    unphysical = find_unphysical(run)
    strain = Strain(
        min_pressure_m=pressure,
        junction=junction,
        junctions_short=int(np.count_nonzero(lack)),
        halts_s=run.end_s if run.end_s < baseline.run.end_s else None,
        impossible=unphysical.message if unphysical else None,
    )
    return strain, lack


def demand_growth(case: DesignCase, parameters: GrowthParameters) -> GrowthReport:
    factors = sorted(set(parameters.factors))
    tested = factors[: max(2, _MAX_LINK_STEPS // (2 * case.run_cost))]
    steps = []
    for factor in tested:
        with case.original() as original, case.design() as design:
            before, lacked = _strain(case, original, factor)
            after, lacks = _strain(case, design, factor)
        newly_short = case.worst_first(np.where(lacked > 0, 0, lacks))
        steps.append(GrowthStep(factor=factor, before=before, after=after, newly_short=newly_short))
    return GrowthReport(min_pressure_m=case.baseline.min_pressure_m, steps=steps, untested=len(factors) - len(tested))
