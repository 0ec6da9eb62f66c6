"""The rule on velocity."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from pydantic import Field

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.indicators import velocity_m_per_s
from sectora.design.rules.rule import LIMITS_GROUP, Fault, Limits, Margin, Rule, RuleCriteria, worst_first
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import LinkKind

VELOCITY_ALLOWANCE = 0.05
"""The share by which a pipe that is already too fast may speed up."""


class VelocityCriteria(RuleCriteria):
    """The velocity that pipes must stay under."""

    max_velocity: float | None = Field(
        default=None, gt=0, le=100, title="Maximum velocity", json_schema_extra=LIMITS_GROUP
    )
    """In any pipe, in m/s. One already over it may gain at most 5%."""


class MaximumVelocity(Rule):
    """No pipe runs faster than the maximum. One that was already faster gains little more."""

    name = "max_velocity"

    def applies(self, *, throttled: bool) -> bool:
        return self.criteria.max_velocity is not None

    def claim(self) -> Message:
        return Message("rules.claim_max_velocity", maximum=self.criteria.max_velocity, allowance=VELOCITY_ALLOWANCE)

    @cached_property
    def _limit_m_per_s(self) -> Floats:
        maximum = self.criteria.max_velocity or np.inf
        fastest = velocity_m_per_s(self.before.max_flow.value, self.network.diameter_mm)
        limit = np.where(fastest <= maximum, maximum, fastest * (1 + VELOCITY_ALLOWANCE))
        return np.where(self.network.link_kind <= LinkKind.PIPE, limit, np.inf)

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        fastest = velocity_m_per_s(run.max_flow.value, run.network.diameter_mm)
        excess = np.where(run.supplied[self.network.ends].all(axis=1), fastest - self._limit_m_per_s, -np.inf)
        worst = excess.argmax()
        place = self.network.link_ids[worst]
        time = run.instants[run.max_flow.step[worst]].time_s
        values = {"worst": place, "value": fastest[worst], "limit": self._limit_m_per_s[worst], "time": time}
        if names := worst_first(self.network.link_ids, excess):
            message = Message("rules.max_velocity", count=len(names), **values)
            yield Fault(self.name, message, names, time, excess[worst], on_links=True)
        elif np.isfinite(excess[worst]):
            yield Margin(Message("rules.velocity_margin", **values), place, time, on_links=True)

    def tighten(self, limits: Limits) -> None:
        limits.cap_velocity(self._limit_m_per_s)
