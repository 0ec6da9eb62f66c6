"""The rules on tanks: their levels hold, and those that filled still fill."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.design.changes import Changes
from sectora.design.rules.rule import Fault, Limits, Rule, named, worst_first
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import NodeKind

TANK_ALLOWANCE = 0.1
"""The share of its range by which a tank's mean level may fall."""
FILLING_LPS = 0.1
"""The inflow above which a tank counts as filling."""


class TankLevels(Rule):
    """Over a period, no tank's mean level falls by more than a small share of its range."""

    def applies(self, *, throttled: bool) -> bool:
        return self.before.duration_s > 0

    @cached_property
    def _allowed_m(self) -> Floats:
        range_m = self.before.tank_max_m - self.before.tank_min_m
        return np.where(self.network.node_kind == NodeKind.TANK, TANK_ALLOWANCE * range_m, np.inf)

    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        fall = self.before.mean_head_m - run.mean_head_m
        excess = fall - self._allowed_m
        if names := worst_first(self.network.node_ids, excess):
            worst = excess.argmax()
            message = Message("rules.tank_runs_low", tank=names[0], fall=fall[worst], allowed=self._allowed_m[worst])
            yield Fault("tanks", message, names, severity=fall[worst] / max(self._allowed_m[worst], 1e-9))

    def tighten(self, limits: Limits) -> None:
        np.minimum(limits.max_mean_fall_m, self._allowed_m, out=limits.max_mean_fall_m)

    def critical_steps(self) -> list[int]:
        """When a tank fills fastest."""
        tanks = np.flatnonzero(self.network.node_kind == NodeKind.TANK)
        inflow = self.before.max_inflow
        return [int(inflow.step[tanks[inflow.value[tanks].argmax()]])] if len(tanks) else []


class TankFilling(Rule):
    """A tank that filled still fills: in a model of one instant, and wherever pressure is taken away on purpose."""

    def applies(self, *, throttled: bool) -> bool:
        return throttled or not self.before.duration_s

    @cached_property
    def _filled(self) -> Mask:
        return np.asarray((self.network.node_kind == NodeKind.TANK) & (self.before.max_inflow.value > FILLING_LPS))

    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        if names := named(self.network.node_ids, self._filled & (run.max_inflow.value <= 0)):
            yield Fault("tanks", Message("rules.tank_not_filled", nodes=names), names)

    def tighten(self, limits: Limits) -> None:
        limits.must_fill |= self._filled
