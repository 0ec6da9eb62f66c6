"""The rules on tanks: their levels hold, and those that filled still fill."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.design.changes import Changes
from sectora.design.rules.rule import Fault, Limits, Margin, Rule, named, worst_first
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import NodeKind

TANK_ALLOWANCE = 0.1
"""The share of its range by which a tank's mean level may fall."""
FILLING_LPS = 0.1
"""The inflow above which a tank counts as filling."""
_UNCHANGED_M = 0.005


class TankLevels(Rule):
    """Over a period, no tank's mean level falls by more than a small share of its range."""

    name = "tanks"

    def applies(self, *, throttled: bool) -> bool:
        return self.before.duration_s > 0

    def claim(self) -> Message:
        return Message("rules.claim_tank_levels", share=TANK_ALLOWANCE)

    def concerns(self, changes: Changes) -> bool:
        return NodeKind.TANK in self.network.node_kind

    @cached_property
    def _allowed_m(self) -> Floats:
        range_m = self.before.tank_max_m - self.before.tank_min_m
        return np.where(self.network.node_kind == NodeKind.TANK, TANK_ALLOWANCE * range_m, np.inf)

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        fall = self.before.mean_head_m - run.mean_head_m
        excess = fall - self._allowed_m
        worst = excess.argmax()
        tank, allowed = self.network.node_ids[worst], self._allowed_m[worst]
        message = Message("rules.tank_runs_low", tank=tank, fall=fall[worst], allowed=allowed)
        if names := worst_first(self.network.node_ids, excess):
            yield Fault(self.name, message, names, severity=fall[worst] / max(allowed, 1e-9))
        elif np.isfinite(allowed) and fall[worst] > _UNCHANGED_M:
            yield Margin(message, tank)

    def tighten(self, limits: Limits) -> None:
        np.minimum(limits.max_mean_fall_m, self._allowed_m, out=limits.max_mean_fall_m)

    def critical_steps(self) -> list[int]:
        """When a tank fills fastest."""
        tanks = np.flatnonzero(self.network.node_kind == NodeKind.TANK)
        inflow = self.before.max_inflow
        return [int(inflow.step[tanks[inflow.value[tanks].argmax()]])] if len(tanks) else []


class TankFilling(Rule):
    """A tank that filled still fills: in a model of one instant, and wherever pressure is taken away on purpose."""

    name = "tanks"

    def applies(self, *, throttled: bool) -> bool:
        return throttled or not self.before.duration_s

    def claim(self) -> Message:
        return Message("rules.claim_tanks_fill")

    def concerns(self, changes: Changes) -> bool:
        return bool(self._filled.any())

    @cached_property
    def _filled(self) -> Mask:
        return np.asarray((self.network.node_kind == NodeKind.TANK) & (self.before.max_inflow.value > FILLING_LPS))

    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        if names := named(self.network.node_ids, self._filled & (run.max_inflow.value <= 0)):
            yield Fault(self.name, Message("rules.tank_not_filled", nodes=names), names)

    def tighten(self, limits: Limits) -> None:
        limits.must_fill |= self._filled
