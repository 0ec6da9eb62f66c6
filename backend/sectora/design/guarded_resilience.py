"""Resilience that cannot be gained by holding water back.

Todini's index rises when a tank or a customer is starved: less water runs, so less head is lost. The guarded index
starts from the original's, keeps the original's flows as its weights, and charges for what is withheld.
"""

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.design.indicators import todini_index
from sectora.hydraulics.period import Run
from sectora.hydraulics.power import drawn_lps, supplied_power
from sectora.network import NodeKind

WITHHELD_CHARGE = 2.0
"""Of the index, for withholding all water. Head loss goes at most as the square of flow, so no more is gained."""


class GuardedResilience:
    """The index for the designs of one baseline."""

    def __init__(self, baseline: Baseline) -> None:
        self._before = before = baseline.run
        drawn = drawn_lps(baseline.network, before.peak)
        available = abs(supplied_power(baseline.network, before.peak, drawn) - drawn @ baseline.required_head_m)
        self._original = todini_index(baseline.network, before.peak, baseline.required_head_m)
        self.per_metre = drawn / (available or 1)
        filling = before.max_inflow.value[baseline.network.node_kind == NodeKind.TANK].clip(0)
        self.per_lps = WITHHELD_CHARGE / (max(before.total_demand_lps) + filling.sum())

    def after(self, rise_m: Floats, withheld_lps: float, *, gains_count: bool = False) -> float:
        """The index once each node's pressure has risen so much. Only new pipe can make a gain count."""
        counted = rise_m if gains_count else np.minimum(rise_m, 0)
        return float(self._original + self.per_metre @ counted - self.per_lps * withheld_lps)

    def of_run(self, run: Run, *, gains_count: bool) -> float:
        """By each node's lowest pressure, which does not depend on whether a pump happens to run at the peak."""
        rise = run.lowest_m - self._before.lowest_m
        return self.after(rise, withheld_lps(self._before, run), gains_count=gains_count)


def withheld_lps(before: Run, after: Run) -> float:
    """The mean flow that customers and tanks lose. What one gains does not make up for another's loss."""
    if before.duration_s:  # a tank that steadily lacks a flow has, on average, lost half the period's worth of it
        to_tanks = 1000 * before.tank_area_m2 * (before.mean_head_m - after.mean_head_m) / (before.duration_s / 2)
    else:
        to_tanks = before.peak.outflow_lps - after.peak.outflow_lps
    is_tank = before.network.node_kind == NodeKind.TANK
    return float(to_tanks[is_tank].clip(0).sum() + (before.mean_delivered_lps - after.mean_delivered_lps).clip(0).sum())
