"""The limit on how much older the water may get."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from sectora.arrays import Floats
from sectora.design.ages import Ageing, ageing_period, steady_ages_h
from sectora.design.changes import Changes, open_design
from sectora.design.rules.rule import SAFEGUARDS_GROUP, Fault, Margin, Probe, RuleCriteria, Safeguard, worst_first
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.period import Run
from sectora.messages import Message

if TYPE_CHECKING:
    from sectora.design.baseline import Baseline

_FIRST_LENIENCY = 2.0  # of the limit: flows shift through a day and flush a pipe that stands still at one instant
_AIM = 0.9  # of the limit, after a failure
_NOISE = 0.02  # of the limit: a smaller rise at the instant cannot be the cause of a failure
_PROBE_SOLVES = 3.0  # a solve, and the mixing that follows it


class AgeCriteria(RuleCriteria):
    """How stale the water may become."""

    max_age_rise: float | None = Field(
        default=None, ge=0.01, le=10_000, title="Maximum rise of water age", json_schema_extra=SAFEGUARDS_GROUP
    )
    """How much older the water may get at any junction with demand, in hours. A study then takes longer."""


class WaterAge(Safeguard):
    """No customer's water gets older by more than the user allows."""

    name = "water_age"

    @property
    def is_default(self) -> bool:
        return False

    @property
    def _allowed_h(self) -> float:
        return self.criteria.max_age_rise or np.inf

    def applies(self, *, throttled: bool) -> bool:
        return self.criteria.max_age_rise is not None

    def claim(self) -> Message:
        return Message("rules.claim_age", allowed=self._allowed_h)

    def unchecked(self) -> Message:
        return Message("rules.unchecked_age")

    @cached_property
    def _ageing(self) -> Ageing:
        return Ageing(partial(Engine, self.network, self.baseline.demand_factor), ageing_period(self.network)[0])

    def _rise_h(self, changes: Changes, run: Run) -> Floats:
        if not self.before.duration_s:
            return steady_ages_h(run.network, run.peak) - steady_ages_h(self.network, self.before.peak)
        with open_design(self.network, changes, self.baseline.demand_factor) as engine:
            before, after = self._ageing.compare(engine)
        return after.last_day_h - before.last_day_h

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        if (self.before.supplied & ~run.supplied).any():
            return  # `Supply` names the nodes that are cut off
        rise = np.where(self.before.customers, self._rise_h(changes, run), -np.inf)
        worst = self.network.node_ids[rise.argmax()]
        if names := worst_first(self.network.node_ids, rise - self._allowed_h):
            message = Message("rules.age_rises", nodes=names, worst=worst, rise=rise.max(), allowed=self._allowed_h)
            yield Fault(self.name, message, names, severity=rise.max() - self._allowed_h)
        else:
            yield Margin(Message("rules.age_margin", worst=worst, rise=max(rise.max(), 0.0)), worst)

    def probe(self) -> Probe:
        return _AgeProbe(self.baseline, self._allowed_h)


class _AgeProbe(Probe):
    """Ages at the instant nearest to mean demand, as if it lasted. Each failed check corrects what it allows."""

    def __init__(self, baseline: "Baseline", allowed_h: float) -> None:
        run = baseline.run
        self._network = baseline.network
        self._limit_h = allowed_h
        self._engine = Engine(baseline.network, baseline.demand_factor)
        self._patcher = EnginePatcher(self._engine)
        demand = np.array(run.total_demand_lps)
        self._engine.freeze(run.instants[int(np.abs(demand - demand.mean()).argmin())])
        self._before_h = steady_ages_h(baseline.network, self._engine.solve() or run.peak)
        self._allowed_h = np.where(run.customers, allowed_h * (_FIRST_LENIENCY if run.duration_s else 1), np.inf)
        self._solves = 0.0

    @property
    def solves(self) -> float:
        return self._solves

    def _rise_h(self, changes: Changes) -> Floats:
        self._solves += _PROBE_SOLVES
        self._patcher.apply(changes.patch(self._network))
        state = self._engine.solve()
        if state is None:  # the limits on the ordinary state refuse such a candidate
            return np.zeros(len(self._before_h))
        return steady_ages_h(self._network, state, changes.diameters_mm) - self._before_h

    def shortfall(self, changes: Changes, *, sweep: bool) -> float:
        return float((self._rise_h(changes) / self._allowed_h - 1).max(initial=0))

    def learn(self, changes: Changes, fault: Fault) -> None:
        nodes = [self._network.node_index[name] for name in fault.elements]
        rise = self._rise_h(changes)[nodes]
        scaled = rise * _AIM * self._limit_h / (self._limit_h + fault.severity)
        stricter = np.where(rise > _NOISE * self._limit_h, scaled, np.inf)
        self._allowed_h[nodes] = np.minimum(self._allowed_h[nodes], stricter)

    def close(self) -> None:
        self._engine.close()
