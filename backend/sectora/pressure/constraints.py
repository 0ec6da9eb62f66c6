"""The limits of all rules, in the form that a search for PRV settings keeps to."""

from copy import copy

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.hydraulics.period import HOURS_KEPT
from sectora.pressure.effort import FireEffort
from sectora.pressure.fire_duty import FireDuty, FireHour
from sectora.pressure.tanks import TankAllowances

_FLOW_LIMIT_M = 10.0  # what a link's whole flow limit counts as, so that 1 cm of margin is 0.1% of it
_LEAST_FALL_M = 0.001  # allowed under its lowest level even to a tank with no range


class PrvConstraints:
    """Each limit at an instant is one constraint, `measure(pressures, flows) >= bounds`, whose margin is in metres.

    The floors come first, one for every node. Then come any ceilings, and any limits on flow forwards and backwards.
    """

    def __init__(
        self, baseline: Baseline, *, tanks_refilled: bool = False, pressure_weights: Floats | None = None
    ) -> None:
        self.baseline = baseline
        self.pressure_weights = pressure_weights
        """By node, if the search lowers their weighted pressure and not the leakage."""
        self.tanks = TankAllowances(baseline, refilled=tanks_refilled)
        self.fire_duty: FireDuty | None = None
        self.fire_hours: list[FireHour] = []
        self.most_fires = 0
        self.least_settings_m: dict[int, Floats] = {}
        """By link and slot: how far a valve had to be backed off where no limit showed why."""
        run = baseline.run
        limits = baseline.limits(throttled=True)
        floor_m = np.where(run.supplied, limits.min_pressure_m, -np.inf)
        if run.duration_s:  # or a schedule could save water by letting a tank drain in the last hours
            drained_m = run.lowest_m[self.tanks.nodes] - self.tanks.allowance.clip(_LEAST_FALL_M)
            np.maximum.at(floor_m, self.tanks.nodes, drained_m)
        max_flow_lps = limits.max_flow_lps(run.network.diameter_mm)
        self._capped_nodes = np.flatnonzero(np.isfinite(limits.max_pressure_m) & run.supplied)
        self._capped_links = np.flatnonzero(np.isfinite(max_flow_lps) & run.supplied[run.network.ends].all(axis=1))
        self._m_per_lps = _FLOW_LIMIT_M / max_flow_lps[self._capped_links]
        on_pressure = np.append(floor_m, -limits.max_pressure_m[self._capped_nodes])
        self.bounds: Floats = np.append(on_pressure, np.full(2 * len(self._capped_links), -_FLOW_LIMIT_M))
        """Those that hold at all times."""
        self.on_flow = np.arange(len(self.bounds)) >= len(on_pressure)
        self._bounds_by_hour: dict[int, Floats] = {}

    def with_fires(self, duty: FireDuty | None, effort: FireEffort) -> "PrvConstraints":
        """These constraints, and the fires of a duty. All that either learns is shared."""
        constraints = copy(self)
        constraints.fire_duty = duty
        constraints.fire_hours = duty.hours(effort.hours, like=self.fire_hours) if duty else []
        constraints.most_fires = effort.fires
        return constraints

    def bounds_at(self, time_s: int) -> Floats:
        """A floor may be higher in some hours, as for a customer whose supply depends on pressure."""
        hour = min(time_s // 3600, HOURS_KEPT)
        if hour not in self._bounds_by_hour:
            floor_m = self.baseline.limits(throttled=True, time_s=hour * 3600).min_pressure_m
            bounds = self._bounds_by_hour[hour] = self.bounds.copy()
            floors = bounds[: len(floor_m)]
            np.maximum(floors, floor_m, out=floors, where=self.baseline.run.supplied)
        return self._bounds_by_hour[hour]

    def measure(self, pressure_m: Floats, flow_lps: Floats) -> Floats:
        """What each constraint bounds. It is linear, so columns of changes give the changes of the margins."""
        flow_m = (flow_lps[self._capped_links].T * self._m_per_lps).T
        return np.concatenate([pressure_m, -pressure_m[self._capped_nodes], -flow_m, flow_m])
