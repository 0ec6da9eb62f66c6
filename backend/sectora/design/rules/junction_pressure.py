"""The limit on junctions that need a pressure of their own."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from sectora.arrays import Floats
from sectora.design.changes import positions
from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M, PressureFloor
from sectora.design.rules.rule import SAFEGUARDS_GROUP, RuleCriteria, Safeguard, named
from sectora.errors import InputError
from sectora.messages import Message
from sectora.network import NodeKind


class JunctionCriteria(RuleCriteria):
    """Junctions that need more than the others."""

    junction_pressures: dict[str, Annotated[float, Field(ge=0, le=1000)]] | None = Field(
        default=None,
        max_length=5000,
        title="Pressures of chosen junctions",
        json_schema_extra={**SAFEGUARDS_GROUP, "by_junction": "pressure"},
    )
    """Junctions that must keep a pressure of their own, such as a hospital, each with it in m."""


class JunctionPressure(PressureFloor, Safeguard):
    """Each chosen junction keeps its own pressure. One that was already under it loses little more."""

    name = "junction_pressure"
    broken = "rules.junction_pressure"

    @property
    def is_default(self) -> bool:
        return False

    def applies(self, *, throttled: bool) -> bool:
        return bool(self.criteria.junction_pressures)

    def claim(self) -> Message:
        return Message("rules.claim_junction_pressure", nodes=tuple(self.criteria.junction_pressures or ()))

    @cached_property
    def _asked_m(self) -> Floats:
        pressures = self.criteria.junction_pressures or {}
        asked = np.full(len(self.network.node_ids), -np.inf)
        asked[positions(self.network.node_index, pressures, "junction")] = list(pressures.values())
        usable = (self.network.node_kind == NodeKind.JUNCTION) & self.before.supplied
        if names := named(self.network.node_ids, np.isfinite(asked) & ~usable):
            raise InputError(Message("rules.not_junctions", nodes=names))
        return asked

    @cached_property
    def floor_m(self) -> Floats:
        lowest = self.before.lowest_m
        return np.where(lowest >= self._asked_m, self._asked_m, lowest - PRESSURE_ALLOWANCE_M)

    def warnings(self) -> Iterator[Message]:
        if names := named(self.network.node_ids, self.before.lowest_m < self._asked_m):
            yield Message("rules.pressure_lacking_today", nodes=names, allowance=PRESSURE_ALLOWANCE_M)

    def critical_steps(self) -> list[int]:
        return [int(self.before.min_pressure.step[(self.before.lowest_m - self.floor_m).argmin()])]
