"""Closed valves make dead ends: how much older does the water get?"""

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import Floats, Mask
from sectora.decision.case import Both, DesignCase, StrictInput
from sectora.design.ages import Ageing, Cutoff, ageing_period, steady_ages_h
from sectora.hydraulics.quality import Ages

_SETTLED = 0.05  # the share by which the mean age may still grow in a day


class AgeParameters(StrictInput):
    """How long to let the water age."""

    hours: int | None = Field(
        default=None,
        ge=1,
        le=2400,
        description="By default a week; or the model's own period, if it has controls by time that would not repeat",
    )


class Age(BaseModel):
    """Over the junctions with demand, each at its mean of the last day."""

    mean_h: float = Field(description="Weighted by demand")
    greatest_h: float
    oldest: str


class DistrictAge(Both[Age]):
    """The same junctions, before and after."""

    district: int


class AgeReport(BaseModel):
    """The age of water, from its leaving a reservoir."""

    hours: int | None = Field(
        description="How long both were run. Null for a single instant, whose flows are taken to last and whose tanks "
        "count as fresh"
    )
    limit: Cutoff | None = Field(description="What cut the run short: controls by time, the network's size, or EPANET")
    settled: bool = Field(description="False if ages may still have been rising: they are then lower bounds")
    unbalanced_steps: int = Field(description="Steps of the two runs at which EPANET did not converge, and went on")
    overall: Both[Age]
    by_district: list[DistrictAge]
    change_h: list[float | None] = Field(description="By node: after minus before; null without demand")


def _steady(case: DesignCase) -> list[Floats]:
    with case.design() as engine:
        runs = case.baseline.run, case.baseline.simulate(engine)
    return [steady_ages_h(run.network, run.peak) for run in runs]


def water_age(case: DesignCase, parameters: AgeParameters) -> AgeReport:
    run, districts = case.baseline.run, case.changes.districts

    def age(ages_h: Floats, where: Mask = run.customers) -> Age:
        mean = np.average(ages_h[where], weights=run.mean_demand_lps[where].clip(1e-12))
        oldest = int(np.where(where, ages_h, -1).argmax())
        return Age(mean_h=round(mean, 3), greatest_h=round(ages_h[oldest], 3), oldest=case.network.node_ids[oldest])

    def is_settled(ages: Ages) -> bool:
        if ages.day_before_h is None:
            return False
        return age(ages.last_day_h).mean_h <= (1 + _SETTLED) * age(ages.day_before_h).mean_h

    limit = None
    both: tuple[Ages, ...] = ()
    if run.duration_s:
        planned, limit = ageing_period(case.network, parameters.hours)
        with case.design() as engine:
            both = Ageing(case.original, planned).compare(engine)
        before, after = (ages.last_day_h for ages in both)
        limit = "halted" if both[-1].hours < planned else limit
    else:
        before, after = _steady(case)
    insides = {number: run.customers & (districts == number) for number in np.unique(districts[run.customers]).tolist()}
    change = zip((after - before).round(2).tolist(), run.customers.tolist(), strict=True)
    return AgeReport(
        hours=both[-1].hours if both else None,
        limit=limit,
        settled=all(map(is_settled, both)),
        unbalanced_steps=sum(ages.unbalanced_steps for ages in both),
        overall=Both[Age](before=age(before), after=age(after)),
        by_district=[
            DistrictAge(district=number, before=age(before, inside), after=age(after, inside))
            for number, inside in insides.items()
            if number
        ],
        change_h=[value if known else None for value, known in change],
    )
