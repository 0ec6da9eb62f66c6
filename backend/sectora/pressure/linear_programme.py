"""One round of linear programming: the change of settings that saves most by the linearised network."""

import numpy as np
import scipy  # its parts load when first used, and this one would slow the start of every command
from scipy.sparse import coo_array

from sectora.arrays import Floats, Ints
from sectora.pressure.fire_duty import FireHour
from sectora.pressure.refills import end_level_slopes
from sectora.pressure.slopes import FELT, Slopes
from sectora.pressure.trial import PrvTrial

_MARGIN_M = 0.001  # kept inside every limit, since the slopes are not exact
_ROUNDING_M = 0.02  # kept too inside any limit but a floor, since rounding the settings up helps floors alone
_ACTING_M = 0.02  # a valve regulates if it loses this much head, and its outlet is this near its setting
_REOPENING_M = 0.1  # over its outlet's pressure: enough for a shut valve to pass some water
_WIDE_OPEN_WORTH = 0.1  # of its slope: lowering a wide-open valve's setting saves nothing until it acts
_CLOSING = 0.54  # flow goes as this power of head loss, so a valve is shut when its tangent has fallen by this share
_LEAST_HOUR_SHARE = 1e-3  # of the period, so that an hour which the run only touches is still set
_PENALTY = 1000.0  # per cent for each metre beyond a limit: more than any saving
_TANK_AIM = 0.5  # of a tank's allowance: a level that falls steadily ends twice as low as its mean
_TANK_ALARM = 0.9  # of its allowance: a tank beyond it is brought back to the aim, and one short of it only held
_RESERVE_PARTS = 5  # a tank under its floor regains one such part of its reserve, since all would cost much saving
_STIRRED_LPS = 1e-4  # for a metre at the valves: a tank that feels less needs no rows
_FIRE_MARGIN_M = 0.01  # kept inside a fire's limit, since its slopes are borrowed from other hours
_FIRE_MENDING_M = 0.06  # the same for a fire that fails, whose margin gains less than its tangent says
_LEAST_SLOPE = 0.2  # assumed of a fire's margin when settings are let rise to mend it
_SHUT_COST = 1e-4  # per cent for a metre at a valve that only a fire opens, so that it rises no further than needed
_OVERSHOOT = 0.5  # of what a limit lacks, up to a metre: tangents fall short, and mending has few rounds
_ROWS_A_PASS = 6  # broken constraints added for each hour: more rows slow each pass, and fewer need more passes
_MOST_PASSES = 8  # the next trial finds whatever is still broken


def _tank_room(strain: float) -> float:
    """The share of its allowance that a tank may still use, or if negative, must give back."""
    return _TANK_AIM - strain if strain > _TANK_ALARM else max(_TANK_AIM - strain, 0)


class SettingsProgramme:
    """Minimises the score over the changes of all settings, by slot and valve, which are the first unknowns.

    Every limit may be exceeded at a penalty, so that there is a solution even when the trial is not valid. A network
    has far more constraints than bind, so only those that a solution breaks are added as rows.
    """

    def __init__(self, trial: PrvTrial, slopes: dict[int, Slopes], reach_m: Floats) -> None:
        self._trial = trial
        self._slopes = slopes
        self._tanks = trial.simulator.constraints.tanks
        self._room_m = trial.margins_m - _MARGIN_M
        self._cap_room_m = caps = self._room_m[:, len(trial.simulator.positions.nodes) :]  # of all but the floors
        caps -= np.where(caps < 0, _ROUNDING_M, caps.clip(max=_ROUNDING_M))
        self._least_move_m = np.full(reach_m.shape, -np.inf)
        above_least = (trial.settings_m - trial.simulator.least_settings_m).clip(0)
        self._lows: list[float] = (-np.minimum(reach_m, above_least)).ravel().tolist()
        self._highs: list[float] = reach_m.ravel().tolist()
        self._costs = [0.0] * trial.settings_m.size
        self._rows: list[tuple[Ints, Floats, float]] = []
        self._outlets = {hour: self._add_valves(hour) for hour in slopes}
        self._excess = {hour: self._add_unknown(_PENALTY, low=0) for hour in slopes}
        self._add_tanks()
        for hour in dict.fromkeys(limit.hour for limit in trial.fires):
            self._add_fires(hour)

    def _add_unknown(self, cost: float, low: float) -> int:
        self._costs.append(cost)
        self._lows.append(low)
        self._highs.append(np.inf)
        return len(self._costs) - 1

    def _at_most(self, unknowns: Ints | list[int], factors: Floats | list[float], limit: float) -> None:
        self._rows.append((np.asarray(unknowns), np.asarray(factors), limit))

    def _add_valves(self, hour: int) -> Ints:
        """Add an hour's costs and what its valves can do. Returns the unknown that moves each valve's outlet."""
        trial = self._trial
        simulator = trial.simulator
        slopes = self._slopes[hour]
        state = trial.hardest[hour].state
        slot = simulator.timetable.slot_of[hour]
        outlets: Ints = slot * len(trial.sites) + np.arange(len(trial.sites))
        loss = simulator.valve_loss_m(state.head_m)
        under_setting = trial.settings_m[slot] - simulator.outlet_pressure_m(state)
        share = max(trial.seconds[hour] / trial.seconds.sum(), _LEAST_HOUR_SHARE)
        per_cent = 100 * share / max(trial.score, 1e-11)
        if (self._cap_room_m[hour] < 0).any():
            self._reopen(hour)
        flowing = np.flatnonzero(slopes.flowing).tolist()
        for valve in flowing:
            setting = int(outlets[valve])
            wide_open = under_setting[valve] >= _ACTING_M
            self._costs[setting] += per_cent * slopes.score[valve] * (_WIDE_OPEN_WORTH if wide_open else 1)
            if wide_open or loss[valve] < _ACTING_M:
                # The outlet can fall with the setting but not rise with it, so it has an unknown of its own.
                outlets[valve] = self._add_unknown(0, low=-np.inf)
                self._at_most([outlets[valve], setting], [1, -1], max(under_setting[valve], 0))
        for valve in flowing:
            self._at_most(outlets, -slopes.loss[valve], max(loss[valve], 0))  # no valve gains head
            if simulator.timetable.slots == len(self._slopes):  # with a setting for each hour, none need shut
                self._at_most(outlets, -slopes.flow[valve], _CLOSING * max(state.flow_lps[simulator.valves[valve]], 0))
        return outlets

    def _reopen(self, hour: int) -> None:
        """A shut valve may be to blame for a broken limit, and has no slopes until it is opened."""
        simulator, state = self._trial.simulator, self._trial.hardest[hour].state
        slot = simulator.timetable.slot_of[hour]
        rise = simulator.outlet_pressure_m(state) + _REOPENING_M - self._trial.settings_m[slot]
        self._least_move_m[slot] = np.maximum(
            self._least_move_m[slot], np.where(self._slopes[hour].flowing, -np.inf, rise)
        )

    def _add_tanks(self) -> None:
        """Each tank's mean level stays within its allowance."""
        outlets = np.concatenate(list(self._outlets.values()))
        shares = self._trial.seconds / self._trial.seconds.sum()
        inflows = np.hstack([shares[hour] * slopes.tanks for hour, slopes in self._slopes.items()])
        for factors, strain in zip(self._tanks.strain_of(-inflows), self._trial.tank_strain.tolist(), strict=True):
            self._at_most([*outlets, self._add_unknown(_PENALTY, low=0)], [*factors, -1], _tank_room(strain))
        if self._trial.simulator.baseline.run.duration_s:
            for tank in np.flatnonzero(np.abs(inflows).sum(axis=1) > _STIRRED_LPS).tolist():
                self._add_levels(tank, outlets)
            if self._tanks.refilled.any():
                self._add_refills(outlets)

    def _add_refills(self, outlets: Ints) -> None:
        """A tank that must be refilled ends where it does today."""
        falls = -end_level_slopes(self._trial, self._slopes) / self._tanks.end_allowance_m[:, None]
        for tank in np.flatnonzero(self._tanks.refilled).tolist():
            room = _tank_room(float(self._trial.refill_strain[tank]))
            self._at_most([*outlets, self._add_unknown(_PENALTY, low=0)], [*falls[tank], -1], room)

    def _add_levels(self, tank: int, outlets: Ints) -> None:
        """What a tank has lost by each hour keeps it above its floor, and by the end near its level before."""
        trial = self._trial
        hours = list(self._slopes)
        litres = np.concatenate([min(trial.seconds[hour], 3600) * self._slopes[hour].tanks[tank] for hour in hours])
        falls = -litres * self._tanks.m_per_litre[tank]
        reserve = _TANK_AIM * self._tanks.allowance[tank]
        above_floor = self._room_m[np.roll(hours, -1), self._tanks.nodes[tank]]  # in the hour after each
        rooms = np.where(above_floor < 0, above_floor - reserve / _RESERVE_PARTS, (above_floor - reserve).clip(0))
        end_room = trial.last_tank_head_m[tank] - self._tanks.end_head_m[tank] + self._tanks.allowance[tank]
        rooms[-1] = min(rooms[-1], max(end_room, 0))
        excess = self._add_unknown(_PENALTY, low=0)
        for hours_done, room in enumerate(rooms.tolist(), 1):
            so_far = hours_done * len(trial.sites)
            self._at_most([*outlets[:so_far], excess], [*falls[:so_far], -1], room)

    def _add_fires(self, hour: FireHour) -> None:
        """An hour's fires answer to each valve's lowest setting in the hour's slots, which is an unknown too."""
        settings = self._trial.settings_m
        limits = [limit for limit in self._trial.fires if limit.hour is hour]
        helping = np.flatnonzero(np.any([limit.slopes > FELT for limit in limits], axis=0)).tolist()
        needed = max(-limit.room_m / max(limit.slopes.sum(), _LEAST_SLOPE) for limit in limits) + _FIRE_MENDING_M
        lowest = [self._add_unknown(0, low=-np.inf) for _ in helping]
        for valve, unknown in zip(helping, lowest, strict=True):
            for slot in hour.slots.tolist():
                setting = slot * settings.shape[1] + valve
                self._at_most([unknown, setting], [1, -1], settings[slot, valve] - settings[hour.slots, valve].min())
                self._highs[setting] = max(self._highs[setting], needed)  # however short its reach has become
                if not self._costs[setting]:
                    self._costs[setting], self._lows[setting] = _SHUT_COST, 0
        excess = self._add_unknown(_PENALTY, low=0)
        for limit in limits:
            room = limit.room_m - _FIRE_MENDING_M if limit.room_m < 0 else max(limit.room_m - _FIRE_MARGIN_M, 0)
            self._at_most([*lowest, excess], [*-limit.slopes[helping], -1], room)

    def _add_constraints(self, hour: int, constraints: Ints) -> None:
        unknowns = [*self._outlets[hour], self._excess[hour]]
        for constraint in constraints.tolist():
            self._at_most(unknowns, [*-self._slopes[hour].margins[constraint], -1], self._room_m[hour, constraint])

    def _add_tightest(self, hour: int) -> None:
        """Start from the constraint that each valve would meet first."""
        slopes = self._slopes[hour]
        allowed_fall = self._room_m[hour][:, None] / slopes.margins.clip(1e-9)
        self._add_constraints(hour, np.unique(np.where(slopes.margins > FELT, allowed_fall, np.inf).argmin(axis=0)))

    def _add_broken(self, solution: Floats) -> bool:
        """Add the constraints that a solution breaks worst, and say whether there were any."""
        rows_before = len(self._rows)
        for hour, slopes in self._slopes.items():
            left = self._room_m[hour] + slopes.margins @ solution[self._outlets[hour]] + solution[self._excess[hour]]
            broken = np.flatnonzero(slopes.within_reach & (left < -_MARGIN_M / 2))
            self._add_constraints(hour, broken[np.argsort(left[broken])[:_ROWS_A_PASS]])
        return len(self._rows) > rows_before

    def solve(self, *, mend_only: bool = False) -> Floats | None:
        """The change of each setting. One that does nothing stays, and mending raises them as little as it can."""
        settings = self._trial.settings_m
        if mend_only:
            self._room_m += _OVERSHOOT * self._room_m.clip(-1, 0)
        for setting in range(settings.size):
            if not self._costs[setting]:
                self._lows[setting] = self._highs[setting] = 0
            elif mend_only:
                self._lows[setting] = 0
                self._costs[setting] = abs(self._costs[setting])
        for hour in self._slopes:
            self._add_tightest(hour)
        for _ in range(_MOST_PASSES):
            solution = self._optimum()
            if solution is None or not self._add_broken(solution):
                break
        if solution is None:
            return None
        for hour, excess in self._excess.items():
            if solution[excess] > _MARGIN_M:
                self._reopen(hour)
        return solution[: settings.size].reshape(settings.shape).clip(self._least_move_m)

    def _optimum(self) -> Floats | None:
        unknowns, factors, limits = zip(*self._rows, strict=True)
        rows = np.repeat(np.arange(len(limits)), [len(row) for row in unknowns])
        matrix = coo_array((np.concatenate(factors), (rows, np.concatenate(unknowns))), (len(limits), len(self._costs)))
        found = scipy.optimize.milp(
            self._costs,
            constraints=scipy.optimize.LinearConstraint(matrix, ub=limits),
            bounds=scipy.optimize.Bounds(self._lows, self._highs),
        )
        return np.asarray(found.x) if found.success else None
