"""One round of linear programming: the change of settings that saves most by the linearised network."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from sectora.arrays import Floats, Ints
from sectora.pressure.bench import Trial
from sectora.pressure.slopes import FELT, Slopes

_MARGIN_M = 0.001
_ACTING_M = 0.02
_CLOSING = 0.54  # flow goes as this power of head loss, so a valve is shut when its tangent has fallen by this share
_TANK_SHARE = 0.5  # of a tank's allowance: a level that falls steadily ends twice as low as its mean
_STIRRED_LPS = 1e-4
_PENALTY = 1000.0
_ROWS_ADDED = 6
_MOST_PASSES = 8


class Programme:
    """The unknowns are the changes of the settings, then of the outlets of wide-open valves, then the shortfalls.

    A wide-open valve's outlet can fall to its setting but not rise to it, so it has an unknown of its own. Of all the
    junctions' rows, only those that a solution breaks are added.
    """

    def __init__(self, trial: Trial, slopes: dict[int, Slopes], reach_m: Floats) -> None:
        self._trial, self._slopes, self._shape = trial, slopes, trial.settings_m.shape
        self._spare = trial.spare_m - _MARGIN_M
        lowest = -np.minimum(reach_m, trial.settings_m)
        self._bounds: list[tuple[float, float]] = list(
            zip(lowest.ravel().tolist(), reach_m.ravel().tolist(), strict=True)
        )
        self._costs = [0.0] * trial.settings_m.size
        self._entries: list[tuple[Ints, Floats]] = []
        self._limits: list[float] = []
        self._columns = {hour: self._add_valves(hour) for hour in slopes}
        self._shortfalls = {hour: self._unknown(_PENALTY, 0, np.inf) for hour in slopes}
        self._add_tanks()

    def _unknown(self, cost: float, low: float, high: float) -> int:
        self._costs.append(cost)
        self._bounds.append((low, high))
        return len(self._costs) - 1

    def _at_most(self, columns: Ints | list[int], factors: Floats | list[float], limit: float) -> None:
        self._entries.append((np.asarray(columns), np.asarray(factors)))
        self._limits.append(limit)

    def _add_valves(self, hour: int) -> Ints:
        """Returns the unknown that moves each valve's outlet in this hour."""
        trial, slopes, bench = self._trial, self._slopes[hour], self._trial.bench
        state, slot, count = trial.moments[hour].state, int(bench.timetable.slot_of[hour]), self._shape[1]
        columns: Ints = slot * count + np.arange(count)
        loss = state.head_m[bench.inlets] - state.head_m[bench.outlets]
        gap = trial.settings_m[slot] - (state.head_m - bench.engine.elevation_m)[bench.outlets]
        worth = max(trial.seconds[hour] / trial.seconds.sum(), 1e-3) / max(trial.leakage_m3_per_day, 1e-9) * 8640
        for valve in np.flatnonzero(slopes.flowing).tolist():
            setting = int(columns[valve])
            self._costs[setting] += worth * slopes.leakage[valve] * (1 if gap[valve] < _ACTING_M else 0.1)
            if loss[valve] < _ACTING_M or gap[valve] >= _ACTING_M:
                columns[valve] = self._unknown(0, -np.inf, np.inf)
                self._at_most([columns[valve], setting], [1, -1], max(gap[valve], 0))
        for valve in np.flatnonzero(slopes.flowing).tolist():
            self._at_most(columns, -slopes.loss[valve], max(loss[valve], 0))
            if self._shape[0] == len(self._slopes):
                self._at_most(columns, -slopes.flow[valve], _CLOSING * max(state.flow_lps[bench.valves[valve]], 0))
        return columns

    def _add_tanks(self) -> None:
        trial, limits = self._trial, self._trial.bench.limits
        columns = np.concatenate(list(self._columns.values()))
        shares = trial.seconds / trial.seconds.sum()
        inflows = np.hstack([shares[hour] * slopes.tanks for hour, slopes in self._slopes.items()])
        strains = -inflows * (limits.tank_gain / limits.tank_allowance)[:, None]
        for row, strain in zip(strains, trial.tank_strain.tolist(), strict=True):
            room = _TANK_SHARE - strain if strain > 0.9 else max(_TANK_SHARE - strain, 0)
            self._at_most([*columns, self._unknown(_PENALTY, 0, np.inf)], [*row, -1], room)
        if limits.baseline.run.duration_s:
            for tank in np.flatnonzero(np.abs(inflows).sum(axis=1) > _STIRRED_LPS).tolist():
                self._add_levels(tank, columns)

    def _add_levels(self, tank: int, columns: Ints) -> None:
        """What a tank has lost by each hour keeps it above its floor, and by the end near its level before."""
        trial, limits = self._trial, self._trial.bench.limits
        hours, reserve = list(self._slopes), _TANK_SHARE * limits.tank_allowance[tank]
        litres = np.concatenate([min(trial.seconds[hour], 3600) * self._slopes[hour].tanks[tank] for hour in hours])
        falls, shortfall = -litres * limits.tank_m_per_litre[tank], self._unknown(_PENALTY, 0, np.inf)
        spare = self._spare[hours, limits.tanks[tank]]
        for done in range(1, len(hours) + 1):
            left = spare[done % len(hours)]
            room = left - reserve / 5 if left < 0 else max(left - reserve, 0)
            if done == len(hours):
                room = min(room, max(trial.tank_head_m[tank] - limits.tank_end_m[tank] + 2 * reserve, 0))
            count = done * self._shape[1]
            self._at_most([*columns[:count], shortfall], [*falls[:count], -1], room)

    def _add_junctions(self, hour: int, nodes: Ints) -> None:
        columns = [*self._columns[hour], self._shortfalls[hour]]
        for node in nodes.tolist():
            self._at_most(columns, [*-self._slopes[hour].pressure[node], -1], self._spare[hour, node])

    def solve(self, *, mend_only: bool = False) -> Floats | None:
        """The change of each setting. One that does nothing stays, and mending lowers none."""
        for at in range(self._trial.settings_m.size):
            low, high = self._bounds[at]
            self._bounds[at] = (0 if mend_only else low, high) if self._costs[at] else (0, 0)
            self._costs[at] = abs(self._costs[at]) if mend_only else self._costs[at]
        for hour, slopes in self._slopes.items():
            allowed = self._spare[hour][:, None] / slopes.pressure.clip(1e-9)
            self._add_junctions(hour, np.unique(np.where(slopes.pressure > FELT, allowed, np.inf).argmin(axis=0)))
        solution = None
        for _ in range(_MOST_PASSES):
            if (solution := self._optimum()) is None:
                return None
            rows = len(self._limits)
            for hour, slopes in self._slopes.items():
                left = self._spare[hour] + slopes.pressure @ solution[self._columns[hour]]
                left = np.where(slopes.moved, left + solution[self._shortfalls[hour]], np.inf)
                broken = np.flatnonzero(left < -_MARGIN_M / 2)
                self._add_junctions(hour, broken[np.argsort(left[broken])[:_ROWS_ADDED]])
            if rows == len(self._limits):
                break
        return None if solution is None else solution[: self._trial.settings_m.size].reshape(self._shape)

    def _optimum(self) -> Floats | None:
        rows = np.repeat(np.arange(len(self._entries)), [len(columns) for columns, _ in self._entries])
        columns, factors = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = coo_array((factors, (rows, columns)), shape=(len(self._entries), len(self._costs)))
        rules = LinearConstraint(matrix, ub=np.array(self._limits))
        found = milp(self._costs, constraints=rules, bounds=Bounds(*np.transpose(self._bounds)))
        return np.asarray(found.x) if found.success else None
