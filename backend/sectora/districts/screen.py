"""The search's view of hydraulics: a few critical instants stand in for the whole period."""

import math
from collections import OrderedDict
from dataclasses import dataclass, field

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import FILLING_LPS, PRESSURE_ALLOWANCE_M, Baseline
from sectora.design.indicators import todini_index
from sectora.design.validity import Fault
from sectora.districts.blocks import Layout
from sectora.districts.effort import Effort
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.period import Run
from sectora.network import NodeKind

UNSOLVABLE = 30.0
LARGE_LINKS = 5000
"""Above this, each solve starts from the last. Below, the time saved is not worth the last digits."""
_MOST_MOMENTS = 8
_SELDOM = 0.1
_MARGIN_M = 0.004  # a lone instant and a step of a run converge to slightly different heads
_SURGE_M = 60.0  # a rise beyond this is a pump or an inflow working against closed valves
_TANK_SLACK = 0.25
"""The share of a tank's greatest flow by which its inflow may fall, until a run shows that to be too much."""
_TANK_CAUTION = 0.1
"""Starving a tank raises the index at a frozen instant, and lowers it once the level has fallen."""
_LINKS_CACHED = 2_000_000

_Key = tuple[frozenset[int], tuple[tuple[int, float], ...]]


@dataclass
class _Moment:
    """An instant, the original's state at it, and the limits that a layout must keep there."""

    instant: Instant
    original: State
    floor_m: Floats
    ceiling_m: Floats
    refusing: float = 0.2
    shortfalls: dict[_Key, float] = field(default_factory=dict)


class Screen:
    """Heads, not pressures, are compared throughout. The first moment is the peak of demand."""

    def __init__(self, baseline: Baseline, engine: Engine, effort: Effort, *, bold: bool) -> None:
        """A `bold` screen starts out lenient on tanks, as isolating districts must change their flows."""
        self._baseline, self._engine, self._effort = baseline, engine, effort
        run, network = baseline.run, baseline.network
        self._is_large = len(network.link_ids) > LARGE_LINKS
        self._frozen: Instant | None = None
        self._states: OrderedDict[_Key, State | None] = OrderedDict()
        self._losses: dict[_Key, float] = {}
        self._tanks = np.flatnonzero(network.node_kind == NodeKind.TANK)
        self._peak_demand_lps = max(run.total_demand_lps)
        self._tank_slack_lps = self._first_tank_slack(4 * _TANK_SLACK if bold else _TANK_SLACK)
        self._tank_noise_lps = self._first_tank_slack(_TANK_SLACK) / 30  # too little to explain a failure
        self._speed_limit = baseline.speed_limit_m_per_s if baseline.criteria.max_velocity else None
        self._moments: list[_Moment] = []
        steps = [run.peak_step, run.lowest_step]
        if len(self._tanks):
            steps.append(int(run.max_inflow.step[self._tanks[run.max_inflow.value[self._tanks].argmax()]]))
        if baseline.criteria.max_pressure:
            steps.append(int(np.argmin(run.total_demand_lps)))
        for step in steps:
            self._moment(run.instants[step])

    def _first_tank_slack(self, share: float) -> Floats:
        run = self._baseline.run
        inflow = run.peak.outflow_lps[self._tanks]
        if not run.duration_s:
            return np.where(inflow > FILLING_LPS, 0.9 * inflow, np.inf)
        return np.asarray(share * np.maximum(run.max_inflow.value[self._tanks], np.abs(inflow)) + FILLING_LPS)

    def _moment(self, instant: Instant) -> _Moment | None:
        """The moment at this instant, added if there is room; else the nearest in time."""
        nearest = min(self._moments, key=lambda moment: abs(moment.instant.time_s - instant.time_s), default=None)
        if nearest and (nearest.instant.time_s == instant.time_s or len(self._moments) >= _MOST_MOMENTS):
            return nearest
        baseline, run = self._baseline, self._baseline.run
        original = self._solve(instant, (frozenset(), ()))
        if original is None and nearest:
            return nearest
        original = original or run.peak
        head, ground = original.head_m, run.elevation_m
        floor = np.where(run.has_demand, baseline.floor_m, np.minimum(0, run.lowest_m - PRESSURE_ALLOWANCE_M)) + ground
        floor -= (run.lowest_m + ground - head).clip(0)
        margin = _MARGIN_M * (4 if self._is_large else 1)
        floor = np.where(floor <= head, np.minimum(floor + margin, head - 1e-6), floor + margin)
        ceiling = np.minimum(baseline.ceiling_m - _MARGIN_M, run.highest_m + _SURGE_M) + ground
        judged = run.supplied & (baseline.network.node_kind == NodeKind.JUNCTION)
        moment = _Moment(
            instant,
            original,
            np.where(judged, floor, -np.inf),
            np.where(judged, np.maximum(ceiling, head + 1e-6), np.inf),
        )
        self._moments.append(moment)
        return moment

    def _solve(self, instant: Instant, key: _Key) -> State | None:
        if instant is not self._frozen:
            self._engine.freeze(instant)
            self._frozen = instant
        self._engine.set_closed(key[0])
        self._engine.set_diameters(dict(key[1]))
        self._effort.searched += self._effort.solve
        return self._engine.solve_from_last() if self._is_large else self._engine.solve()

    def state(self, layout: Layout) -> State | None:
        """At the peak; None if EPANET finds none."""
        key, peak = (layout.closed, layout.diameters), self._moments[0]
        if key in self._states:
            self._states.move_to_end(key)
            return self._states[key]
        untouched = not (layout.closed or layout.diameters)
        state = self._states[key] = peak.original if untouched else self._solve(peak.instant, key)
        if len(self._states) > max(_LINKS_CACHED // len(peak.original.flow_lps), 8):
            self._states.popitem(last=False)
        return state

    def loss(self, layout: Layout) -> float:
        """Resilience loss at the peak, and a charge for changing what flows to and from the tanks."""
        key, baseline = (layout.closed, layout.diameters), self._baseline
        if key not in self._losses:
            state = self.state(layout)
            self._losses[key] = 1.0
            if state:
                unsettled = np.abs(self._starving(self._moments[0], state)).sum() / self._peak_demand_lps
                self._losses[key] += _TANK_CAUTION * unsettled - todini_index(
                    baseline.network, state, baseline.required_head_m
                )
        return self._losses[key]

    def peak_shortfall(self, layout: Layout) -> float:
        return self._shortfall(self._moments[0], layout)

    def shortfall(self, layout: Layout, *, surely: bool = True) -> float:
        """How far the limits are broken, at the first moment that breaks any; 0 when they hold.

        Unless `surely`, moments that have seldom refused a layout of late are passed over.
        """
        for rank, moment in enumerate(self._moments):
            if rank and not surely and moment.refusing < _SELDOM:
                continue
            shortfall = self._shortfall(moment, layout)
            moment.refusing += (bool(shortfall) - moment.refusing) / 20
            if shortfall:
                if rank > 1:  # what has just failed is the likeliest to fail next
                    self._moments.insert(1, self._moments.pop(rank))
                return shortfall
        return 0.0

    def total_shortfall(self, layout: Layout) -> float:
        return sum(self._shortfall(moment, layout) for moment in self._moments)

    def _at(self, moment: _Moment, layout: Layout) -> State | None:
        if moment is self._moments[0]:
            return self.state(layout)
        return self._solve(moment.instant, (layout.closed, layout.diameters))

    def _shortfall(self, moment: _Moment, layout: Layout) -> float:
        key = layout.closed, layout.diameters
        if key not in moment.shortfalls:
            state = self._at(moment, layout)
            moment.shortfalls[key] = self._measure(moment, layout, state) if state else UNSOLVABLE
        return moment.shortfalls[key]

    def _measure(self, moment: _Moment, layout: Layout, state: State) -> float:
        head = state.head_m
        total = np.maximum(np.maximum(moment.floor_m - head, head - moment.ceiling_m), 0).sum()
        if len(self._tanks):
            total += np.maximum(self._starving(moment, state) / self._tank_slack_lps - 1, 0).sum()
        if self._speed_limit is not None:
            diameter = self._baseline.network.diameter_mm.copy()
            for link, size in layout.diameters:
                diameter[link] = size
            most = np.maximum(self._speed_limit * (np.pi / 4000 * diameter**2 + 1e-9) * 0.999, 1e-9)
            total += np.maximum(
                np.abs(state.flow_lps) / np.maximum(most, np.abs(moment.original.flow_lps)) - 1, 0
            ).sum()
        return min(math.log1p(total), UNSOLVABLE) if math.isfinite(total) else UNSOLVABLE

    def _starving(self, moment: _Moment, state: State) -> Floats:
        return np.asarray(moment.original.outflow_lps[self._tanks] - state.outflow_lps[self._tanks])

    def worst_node(self, layout: Layout) -> tuple[int, State] | None:
        """The junction farthest under its floor at the first moment that has one, and the state then."""
        for moment in self._moments:
            if self._shortfall(moment, layout) and (state := self._at(moment, layout)):
                lack = moment.floor_m - state.head_m
                if lack.max() > 0:
                    return int(lack.argmax()), state
        return None

    def learn(self, layout: Layout, faults: tuple[Fault, ...], failed: Run) -> bool:
        """Tighten the screen after a whole run has failed. Returns whether it now refuses that layout."""
        run, index = self._baseline.run, self._baseline.network.node_index
        for fault in faults:
            if fault.rule == "tanks" and run.duration_s:
                self._guard_tank(layout, index[fault.elements[0]], fault.severity)
            elif fault.time_s is not None:
                moment = self._moment(run.instant_near(fault.time_s))
                if moment and fault.rule == "pressure" and not self.shortfall(layout):
                    self._explain_drift(moment, layout, fault, failed.instant_near(fault.time_s))
        return self.shortfall(layout) > 0

    def _explain_drift(self, moment: _Moment, layout: Layout, fault: Fault, failed: Instant) -> None:
        """Pressure failed in the run and holds at the instant, so the tanks or controls had drifted by then."""
        falls = np.subtract(moment.instant.tank_head_m, failed.tank_head_m)
        for rank in np.flatnonzero(falls > max(fault.severity, falls.max(initial=0) / 2)).tolist():
            self._guard_tank(layout, int(self._tanks[rank]), falls[rank] / (falls[rank] - fault.severity))
        if not self.shortfall(layout):
            index = self._baseline.network.node_index
            self._raise_floor(moment, layout, [index[name] for name in fault.elements], fault.severity)

    def _guard_tank(self, layout: Layout, tank: int, times_allowed: float) -> None:
        run, rank = self._baseline.run, int(np.searchsorted(self._tanks, tank))
        self._moment(run.instants[run.max_inflow.step[tank]])
        states = ((moment, self._at(moment, layout)) for moment in self._moments)
        starved = max((self._starving(moment, state)[rank] for moment, state in states if state), default=0)
        if starved > self._tank_noise_lps[rank]:
            slack = starved * min(max(0.9 / times_allowed, 0.25), 0.85)
            self._tank_slack_lps[rank] = min(self._tank_slack_lps[rank], slack)
            for moment in self._moments:
                moment.shortfalls.clear()

    def _raise_floor(self, moment: _Moment, layout: Layout, nodes: list[int], lack_m: float) -> None:
        """Ask for more head where the run lacked it."""
        if state := self._at(moment, layout):
            head, before = state.head_m[nodes], moment.original.head_m[nodes]
            raised = head + np.minimum(lack_m + 0.02, (before - head) / 2)
            moment.floor_m[nodes] = np.where(before - head > 0.01, raised, moment.floor_m[nodes])
            moment.shortfalls.clear()
