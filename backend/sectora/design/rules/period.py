"""The period that designs are judged on, and the safeguard that it is a whole day."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from sectora.design.changes import Changes
from sectora.design.rules.rule import Fault, Margin, Safeguard, SafeguardCriteria
from sectora.design.unphysical import refuse_unphysical
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run, simulate
from sectora.messages import Message, joined
from sectora.network import Network, NodeKind

DAY_H = 24
_COVERS_A_DAY_S = 23 * 3600  # a period that ends at 23:00 has seen every hour
_VARIES = 0.01  # of the peak of demand: anything less is rounding
_VARIES_M = 0.01


class PeriodCriteria(SafeguardCriteria):
    """How long designs are run."""

    hours: float | None = Field(default=None, ge=0, le=100_000)
    """Judge designs on this many hours. By default the model's own period, or 24 h if that is shorter and its demands
    or controls vary through a day. Without safeguards, a period is never lengthened."""


def run_original(network: Network, criteria: PeriodCriteria, demand_factor: float = 1.0) -> Run:
    """Run a network over the period that these criteria judge it on."""
    with Engine(network, demand_factor) as engine:
        if criteria.hours is not None:
            own_h = engine.duration_s / 3600
            return simulate(engine, min(criteria.hours, own_h) if criteria.no_safeguards else criteria.hours)
        if not (criteria.no_safeguards or WholeDay.name in criteria.waived):
            try:
                if day := _varying_day(engine):
                    return day
            except InputError:
                pass  # the model's own period may still run, and `WholeDay` says that the day is not checked
        return simulate(engine)


def _varying_day(engine: Engine) -> Run | None:
    """A day's run, if the model's period is shorter and something varies. Raises `InputError` if the day cannot run."""
    if engine.duration_s >= _COVERS_A_DAY_S:
        return None
    day = simulate(engine, DAY_H)
    if day.ending == "abandoned":
        raise InputError(Message("rules.chatters", time=day.end_s))
    refuse_unphysical(day)
    is_reservoir = day.network.node_kind == NodeKind.RESERVOIR
    demand_varies = np.ptp(day.total_demand_lps) > _VARIES * max(day.total_demand_lps)
    sources_vary = ((day.highest_m - day.lowest_m)[is_reservoir] > _VARIES_M).any()
    controls_act = len({instant.switches for instant in day.instants}) > 1
    return day if demand_varies or sources_vary or controls_act else None


def is_lengthened(network: Network, criteria: PeriodCriteria) -> bool:
    """Whether the network is judged on a day that neither its file nor the user asked for."""
    may_be = criteria.hours is None and not criteria.no_safeguards and network.duration_s < _COVERS_A_DAY_S
    return may_be and run_original(network, criteria).duration_s > network.duration_s


def period_note(run: Run, criteria: PeriodCriteria) -> Message | None:
    """What was assumed about the period, if the user may expect another."""
    own_h, judged_h = run.network.duration_s / 3600, run.duration_s / 3600
    if criteria.hours is None and judged_h > own_h:
        return Message("rules.day_assumed", own=own_h)
    if criteria.hours is not None and criteria.hours > judged_h + 1 / 60:
        return Message("rules.not_lengthened", asked=criteria.hours, own=own_h)
    return None


class WholeDay(Safeguard):
    """A design holds through a whole day. Mostly the baseline's period is one, and the other rules see to it."""

    name = "whole_day"

    def applies(self, *, throttled: bool) -> bool:
        return self.name in self.criteria.waived

    def claim(self) -> Message:
        return Message("rules.claim_day")

    def unchecked(self) -> Message | None:
        if self.before.duration_s >= _COVERS_A_DAY_S:
            return None
        return Message("rules.unchecked_day" if self.before.duration_s else "rules.unchecked_instant")

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        """The safeguard gave way, so the baseline has the model's own period. This finds what a day would break."""
        try:
            faults = self.baseline.over_a_day.verify(changes)
        except InputError as error:
            faults = (Fault("completion", str(error)),)
        if faults:
            message = Message("rules.fails_in_a_day", faults=joined(*(fault.message for fault in faults)))
            yield Fault(self.name, message, faults[0].elements, faults[0].time_s, on_links=faults[0].on_links)
