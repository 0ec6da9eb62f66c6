"""The search's view of hydraulics: a few critical instants stand in for the whole period."""

import math
from collections import OrderedDict
from dataclasses import dataclass, field

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.design.guarded_resilience import GuardedResilience
from sectora.design.indicators import todini_index
from sectora.design.rules import Fault
from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M
from sectora.districts.blocks import Layout, Physical
from sectora.districts.effort import Budget
from sectora.districts.instant_solver import InstantSolver
from sectora.districts.probing import Probing
from sectora.districts.tank_inflows import TankInflows
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.period import Run
from sectora.network import NodeKind

UNSOLVABLE = 30.0
"""The shortfall of a layout that EPANET cannot solve. Shortfalls are logarithms, so no other comes near."""
_MOST_INSTANTS = 8  # each costs a solve for every layout that enters the archive
_SELDOM = 0.1  # an instant that refuses under this share of layouts is skipped while annealing
_MEMORY = 20  # layouts over which that share is averaged
_MARGIN_M = 0.004  # a lone instant and a step of a run converge to slightly different heads
_WARM_MARGIN_M = 0.016  # and more so when the solve starts from the last
_FLOW_MARGIN = 0.999  # the same, as a share of a limit on flow
_SURGE_M = 60.0  # a rise beyond this is a pump or an inflow working against closed valves
_TANK_CAUTION = 0.1
"""Starving a tank raises the index at a frozen instant, and lowers it once the level has fallen."""
_LASTING_SHARE = 0.25  # of what a tank lacks at the peak is lacking on average: as its level falls, it draws more
_LINKS_CACHED = 2_000_000  # about 50 MB of solved states


@dataclass
class _Watched:
    """An instant, the original's state at it, and the heads that a layout must keep there."""

    instant: Instant
    original: State
    floor_m: Floats
    ceiling_m: Floats
    refusing: float = 2 * _SELDOM
    shortfalls: dict[Physical, float] = field(default_factory=dict)


class CriticalInstants:
    """Holds layouts to the rules' limits. Heads, not pressures, are compared. The first instant is the peak."""

    def __init__(
        self, baseline: Baseline, engine: Engine, effort: Budget, probing: Probing, *, lenient_on_tanks: bool
    ) -> None:
        self._baseline = baseline
        self._solver = InstantSolver(engine)
        self._effort = effort
        self.probing = probing
        self._probes_refusing = 2 * _SELDOM
        self._guarded = None if baseline.criteria.no_safeguards else GuardedResilience(baseline)
        self._limits = baseline.limits()
        self._limits_flow = bool(np.isfinite(self._limits.max_velocity_m_per_s).any())
        self._tanks = TankInflows(baseline, lenient=lenient_on_tanks)
        self._peak_demand_lps = max(baseline.run.total_demand_lps)
        self._peak_states: OrderedDict[Physical, State | None] = OrderedDict()
        self._losses: dict[Physical, float] = {}
        self._watched: list[_Watched] = []
        for step in baseline.critical_steps():
            self._watch(baseline.run.instants[step])

    def _watch(self, instant: Instant) -> _Watched:
        """Watch this instant if there is room. Returns it, or else the nearest in time."""
        nearest = min(self._watched, key=lambda each: abs(each.instant.time_s - instant.time_s), default=None)
        if nearest and (nearest.instant.time_s == instant.time_s or len(self._watched) >= _MOST_INSTANTS):
            return nearest
        self._effort.searched += self._effort.solve
        original = self._solver.solve_original(instant)
        if original is None and nearest:
            return nearest
        original = original or self._baseline.run.peak
        self._watched.append(_Watched(instant, original, *self._head_limits(instant, original.head_m)))
        return self._watched[-1]

    def _head_limits(self, instant: Instant, head_m: Floats) -> tuple[Floats, Floats]:
        """The floor and the ceiling of each junction's head, widened so that the original, at `head_m`, keeps both."""
        run, ground = self._baseline.run, self._baseline.run.elevation_m
        limits = self._baseline.limits(time_s=instant.time_s)
        no_suction = np.where(run.has_demand, -np.inf, np.minimum(0, run.lowest_m - PRESSURE_ALLOWANCE_M))
        floor = np.maximum(limits.min_pressure_m, no_suction) + ground
        floor -= (run.lowest_m + ground - head_m).clip(0)  # where the frozen instant is lower than the run ever was
        raised = floor + (_WARM_MARGIN_M if self._solver.is_large else _MARGIN_M)
        floor = np.where(floor <= head_m, np.minimum(raised, head_m - 1e-6), raised)
        ceiling = np.minimum(limits.max_pressure_m - _MARGIN_M, run.highest_m + _SURGE_M) + ground
        judged = run.supplied & (run.network.node_kind == NodeKind.JUNCTION)
        return np.where(judged, floor, -np.inf), np.where(judged, np.maximum(ceiling, head_m + 1e-6), np.inf)

    def _solve(self, instant: Instant, physical: Physical) -> State | None:
        self._effort.searched += self._effort.solve
        return self._solver.solve(instant, physical)

    def state(self, layout: Layout) -> State | None:
        """The layout's state at the peak; None if EPANET finds none."""
        key, peak, cache = layout.physical, self._watched[0], self._peak_states
        if key in cache:
            cache.move_to_end(key)
            return cache[key]
        state = cache[key] = self._solve(peak.instant, key) if any(key) else peak.original
        if len(cache) > max(_LINKS_CACHED // len(peak.original.flow_lps), 8):
            cache.popitem(last=False)
        return state

    def loss(self, layout: Layout) -> float:
        """The resilience loss that the peak leads one to expect."""
        key = layout.physical
        if key not in self._losses:
            state = self.state(layout)
            self._losses[key] = self._loss(layout, state) if state else 1.0
        return self._losses[key]

    def _loss(self, layout: Layout, state: State) -> float:
        baseline, original = self._baseline, self._watched[0].original
        withheld = self._tanks.withheld_lps(original, state)
        if self._guarded:
            lasting = withheld.clip(0).sum() * (_LASTING_SHARE if baseline.run.duration_s else 1)
            return 1 - self._guarded.after(state.head_m - original.head_m, lasting, gains_count=bool(layout.diameters))
        resilience = todini_index(baseline.network, state, baseline.required_head_m)
        return float(1 + (_TANK_CAUTION * (np.abs(withheld).sum() / self._peak_demand_lps) - resilience))

    def peak_shortfall(self, layout: Layout) -> float:
        return self._shortfall(self._watched[0], layout)

    def shortfall(self, layout: Layout, *, surely: bool = True) -> float:
        """How far the limits are broken, at the first instant that breaks any; 0 when they hold.

        Unless `surely`, instants that have seldom refused a layout of late are passed over.
        """
        for rank, watched in enumerate(self._watched):
            if rank and not surely and watched.refusing < _SELDOM:
                continue
            shortfall = self._shortfall(watched, layout)
            watched.refusing += (bool(shortfall) - watched.refusing) / _MEMORY
            if shortfall:
                if rank > 1:  # what has just failed is the likeliest to fail next
                    self._watched.insert(1, self._watched.pop(rank))
                return shortfall
        if not surely and self._probes_refusing < _SELDOM:
            return 0.0
        shortfall = self.probing.shortfall(layout, may_sweep=surely)
        self._probes_refusing += (bool(shortfall) - self._probes_refusing) / _MEMORY
        return shortfall

    def total_shortfall(self, layout: Layout) -> float:
        return sum(self._shortfall(watched, layout) for watched in self._watched) + self.probing.shortfall(layout)

    def _state_at(self, watched: _Watched, layout: Layout) -> State | None:
        return self.state(layout) if watched is self._watched[0] else self._solve(watched.instant, layout.physical)

    def _shortfall(self, watched: _Watched, layout: Layout) -> float:
        key = layout.physical
        if key not in watched.shortfalls:
            state = self._state_at(watched, layout)
            watched.shortfalls[key] = self._measure(watched, layout, state) if state else UNSOLVABLE
        return watched.shortfalls[key]

    def _measure(self, watched: _Watched, layout: Layout, state: State) -> float:
        """The logarithm of all excesses added up: heads in metres, and the others as shares of their limits."""
        total = np.maximum(np.maximum(watched.floor_m - state.head_m, state.head_m - watched.ceiling_m), 0).sum()
        total += self._tanks.excess(watched.original, state)
        if self._limits_flow:
            diameter = self._baseline.network.diameter_mm.copy()
            for link, size in layout.diameters:
                diameter[link] = size
            most = np.maximum(_FLOW_MARGIN * self._limits.max_flow_lps(diameter), np.abs(watched.original.flow_lps))
            total += np.maximum(np.abs(state.flow_lps) / most - 1, 0).sum()
        return min(math.log1p(total), UNSOLVABLE) if math.isfinite(total) else UNSOLVABLE

    def worst_node(self, layout: Layout) -> tuple[int, State] | None:
        """The junction farthest under its floor at the first instant that has one, and the state then."""
        for watched in self._watched:
            if self._shortfall(watched, layout) and (state := self._state_at(watched, layout)):
                lack = watched.floor_m - state.head_m
                if lack.max() > 0:
                    return int(lack.argmax()), state
        return None

    def learn(self, layout: Layout, faults: tuple[Fault, ...], failed: Run) -> bool:
        """Tighten the limits after a whole run has failed. Returns whether they now refuse or mend that layout."""
        run, index = self._baseline.run, self._baseline.network.node_index
        under_floor = failed.lowest_m < self._limits.min_pressure_m
        for fault in faults:
            if self.probing.learn(layout, fault):
                continue
            if fault.rule == "tanks" and run.duration_s:
                self._guard_tank(layout, index[fault.elements[0]], fault.severity)
            elif fault.time_s is not None:
                watched = self._watch(run.instant_near(fault.time_s))
                if fault.rule == "completion" and self._solver.fails_to_converge(watched.instant, layout.physical):
                    watched.shortfalls.clear()
                    return True  # the run's other faults come from heads that mean nothing
                lacks_head = fault.elements and not fault.on_links and under_floor[index[fault.elements[0]]]
                if lacks_head and not self.shortfall(layout):
                    self._explain_drift(watched, layout, fault, failed.instant_near(fault.time_s))
        return any(map(self.probing.will_relieve, faults)) or self.shortfall(layout) > 0

    def _explain_drift(self, watched: _Watched, layout: Layout, fault: Fault, failed: Instant) -> None:
        """Pressure failed in the run and holds at the instant, so the tanks or controls had drifted by then."""
        falls = np.subtract(watched.instant.tank_head_m, failed.tank_head_m)
        for rank in np.flatnonzero(falls > max(fault.severity, falls.max(initial=0) / 2)).tolist():
            self._guard_tank(layout, int(self._tanks.nodes[rank]), falls[rank] / (falls[rank] - fault.severity))
        if not self.shortfall(layout):
            index = self._baseline.network.node_index
            self._raise_floor(watched, layout, [index[name] for name in fault.elements], fault.severity)

    def _guard_tank(self, layout: Layout, tank: int, times_allowed: float) -> None:
        """Watch the instant at which a tank fills fastest, and let less be withheld from it than this layout does."""
        run = self._baseline.run
        self._watch(run.instants[run.max_inflow.step[tank]])
        states = ((watched.original, self._state_at(watched, layout)) for watched in self._watched)
        withheld = [before.outflow_lps[tank] - after.outflow_lps[tank] for before, after in states if after]
        if self._tanks.tighten(tank, max(withheld, default=0), times_allowed):
            for watched in self._watched:
                watched.shortfalls.clear()

    def _raise_floor(self, watched: _Watched, layout: Layout, nodes: list[int], lack_m: float) -> None:
        """Ask for what the run lacked and 2 cm more, but at most half of what the layout took from the original."""
        if state := self._state_at(watched, layout):
            taken = watched.original.head_m[nodes] - state.head_m[nodes]
            raised = state.head_m[nodes] + np.minimum(lack_m + 0.02, taken / 2)
            watched.floor_m[nodes] = np.where(taken > 0.01, raised, watched.floor_m[nodes])
            watched.shortfalls.clear()
