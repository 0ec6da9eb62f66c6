"""The rules on pressure: a minimum and a maximum for customers, and no suction anywhere."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.rules.rule import LIMITS_GROUP, Fault, Limits, Margin, Rule, RuleCriteria, worst_first
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import NodeKind

PRESSURE_ALLOWANCE_M = 0.5
"""How much worse a junction may get that is already outside a pressure limit."""


class PressureCriteria(RuleCriteria):
    """The pressures between which customers must stay."""

    min_pressure: float | None = Field(default=None, ge=0, le=1000, title="Minimum pressure")
    """Pressure that every junction with demand must keep, in m. By default the highest of 20, 15, 10 and 5 m that nine
    in ten of them have today."""
    max_pressure: float | None = Field(
        default=None, gt=0, le=10_000, title="Maximum pressure", json_schema_extra=LIMITS_GROUP
    )
    """At any junction with demand, in m. One already over it may gain at most 0.5 m."""

    @property
    def valve_margin_m(self) -> float:
        """What reducing valves must leave over the minimum. Only a study that sets valves asks for any."""
        return 0.0

    @model_validator(mode="after")
    def _refuse_empty_range(self) -> Self:
        if self.max_pressure is not None and self.max_pressure <= (self.min_pressure or 0):
            raise ValueError(Message("rules.maximum_under_minimum"))
        return self


class PressureFloor(Rule):
    """A rule that sets a least pressure at some junctions. `broken` is the code of its fault's message."""

    broken: str

    @cached_property
    @abstractmethod
    def floor_m(self) -> Floats: ...

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        cut_off = self.before.supplied & ~run.supplied  # `Supply` names those
        lack = np.where(cut_off, -np.inf, self.floor_m - run.lowest_m)
        worst = lack.argmax()
        place = self.network.node_ids[worst]
        time = run.instants[run.min_pressure.step[worst]].time_s
        values = {"worst": place, "value": run.lowest_m[worst], "limit": self.floor_m[worst], "time": time}
        if names := worst_first(self.network.node_ids, lack):
            yield Fault(self.name, Message(self.broken, count=len(names), **values), names, time, lack[worst])
        elif np.isfinite(lack[worst]):
            yield Margin(Message("rules.pressure_margin", margin=-lack[worst], **values), place, time)

    def tighten(self, limits: Limits) -> None:
        limits.raise_floor(self.floor_m)


class MinimumPressure(PressureFloor):
    """Every junction with demand keeps the minimum pressure. One that was already under it loses little more."""

    name = "pressure"
    broken = "rules.min_pressure"

    def claim(self) -> Message:
        return Message("rules.claim_min_pressure", minimum=self.baseline.min_pressure_m, allowance=PRESSURE_ALLOWANCE_M)

    @cached_property
    def floor_m(self) -> Floats:
        minimum = self.baseline.min_pressure_m
        lowest = self.before.lowest_m
        if self.baseline.is_for_growth:  # such a design must keep what the model has at its own demand
            today = self.baseline.run_at_own_demand().lowest_m
            lowest = np.where(today >= minimum, today, lowest)
        floor = np.where(lowest >= minimum, minimum, lowest - PRESSURE_ALLOWANCE_M)
        return np.where(self.before.has_demand, floor, -np.inf)

    def critical_steps(self) -> list[int]:
        return [self.before.lowest_step]


class MaximumPressure(Rule):
    """No customer has more than the maximum pressure. One that was already over it gains little more."""

    name = "max_pressure"

    def applies(self, *, throttled: bool) -> bool:
        return self.criteria.max_pressure is not None

    def claim(self) -> Message:
        return Message("rules.claim_max_pressure", maximum=self.criteria.max_pressure, allowance=PRESSURE_ALLOWANCE_M)

    @cached_property
    def _ceiling_m(self) -> Floats:
        maximum = self.criteria.max_pressure or np.inf
        highest = self.before.highest_m
        ceiling = np.where(highest <= maximum, maximum, highest + PRESSURE_ALLOWANCE_M)
        return np.where(self.before.customers, ceiling, np.inf)

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        excess = np.where(run.supplied, run.highest_m - self._ceiling_m, -np.inf)
        worst = excess.argmax()
        place = self.network.node_ids[worst]
        time = run.instants[run.max_pressure.step[worst]].time_s
        values = {"worst": place, "value": run.highest_m[worst], "limit": self._ceiling_m[worst], "time": time}
        if names := worst_first(self.network.node_ids, excess):
            yield Fault(
                self.name, Message("rules.max_pressure", count=len(names), **values), names, time, excess[worst]
            )
        elif np.isfinite(excess[worst]):
            yield Margin(Message("rules.pressure_margin", margin=-excess[worst], **values), place, time)

    def tighten(self, limits: Limits) -> None:
        limits.lower_ceiling(self._ceiling_m)

    def critical_steps(self) -> list[int]:
        return [self.before.night_step]


class NegativePressure(Rule):
    """Where pressure is taken away on purpose, no junction that had some is left with suction."""

    name = "negative_pressure"

    def applies(self, *, throttled: bool) -> bool:
        return throttled

    def claim(self) -> Message:
        return Message("rules.claim_no_suction")

    @cached_property
    def _floor_m(self) -> Floats:
        is_junction = self.network.node_kind == NodeKind.JUNCTION
        return np.where(is_junction & self.before.supplied & (self.before.lowest_m >= 0), 0, -np.inf)

    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        lack = self._floor_m - run.lowest_m
        if names := worst_first(self.network.node_ids, lack):
            message = Message("rules.negative_pressure", nodes=names)
            yield Fault(self.name, message, names, severity=lack.max())

    def tighten(self, limits: Limits) -> None:
        limits.raise_floor(self._floor_m)
