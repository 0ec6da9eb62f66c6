"""The few fires that limit a trial's settings, and how their margins answer to those settings."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.rules.hydrants import UNSOLVABLE_M, FireSolver
from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M
from sectora.graph import components
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.export_positions import ExportPositions
from sectora.hydraulics.linear import Linearised, throttling
from sectora.hydraulics.patcher import EnginePatcher
from sectora.network import LinkKind
from sectora.pressure.constraints import PrvConstraints
from sectora.pressure.fire_duty import FireHour

_SURE_M = 0.02  # kept over each floor: fires that start from other flows converge to slightly different heads
_TIGHT_M = 0.4  # a fire with less room limits the settings; one that merely has its allowance left does not
_SOUND_M = 2.0  # a margin without valves that no drift of the tanks will use up
_HOLDING_M = 0.02  # a valve regulates if its outlet is this near its setting
_LEAST_HELP = 0.03  # m of margin for a metre at every valve: with less, settings cannot mend a fire


@dataclass(frozen=True)
class FireLimit:
    """One fire's room over its floor, and what it gains for a metre more at each valve."""

    hour: FireHour
    hydrant: int
    room_m: float
    slopes: Floats

    @property
    def is_beyond_help(self) -> bool:
        """It fails with the valves wide open, as where one of them blocks the way that its water came."""
        return bool(self.room_m < 0 and self.slopes.sum() < _LEAST_HELP)


class FireTrials:
    """Tries fires on a network with valves. Hydrants are in the positions of the network without them.

    A bound, corrected by each hydrant's last fire, ranks the hydrants. The weakest of each zone go to EPANET, and those
    that prove tight are tried in every later trial.
    """

    def __init__(
        self, constraints: PrvConstraints, engine: Engine, valves: Ints, without_valves: Callable[[], Engine]
    ) -> None:
        """`engine` holds the network with its valves, and is of no other use afterwards."""
        self._hours = constraints.fire_hours
        self._most_fires = constraints.most_fires
        self._plain = constraints.baseline.network
        self._engine = engine
        self._valves = valves
        self._without_valves = without_valves
        fitted = engine.network
        self._nodes = ExportPositions.of(fitted, self._plain).nodes
        self._patcher = EnginePatcher(engine)
        zone = components(len(fitted.node_ids), fitted.ends[~np.isin(fitted.link_kind, (LinkKind.PRV, LinkKind.PUMP))])
        self._zone: Ints = zone[self._nodes]
        # As many fires can bind in a zone as there are valves to trade against each other.
        self._quota: Ints = 1 + np.bincount(zone[fitted.ends[valves]].ravel(), minlength=zone.max() + 1)
        self._responses: dict[tuple[int, bytes], Floats] = {}

    def test(self, settings_m: Floats, instants: Sequence[Instant]) -> tuple[list[FireLimit], dict[FireHour, Floats]]:
        """The fires that limit a run of these settings; and by hour and node, the room that each hydrant may have."""
        self._responses.clear()
        limits: list[FireLimit] = []
        rooms = {}
        for hour in self._hours:
            instant = min(instants, key=lambda each: abs(each.time_s - hour.fires.instant.time_s))
            found, rooms[hour] = self._test(hour, instant, settings_m[hour.slots].min(axis=0))
            limits += found
            if any(limit.is_beyond_help for limit in found):
                break
        return limits, rooms

    def _solver(self, hour: FireHour, instant: Instant, settings_m: Floats) -> FireSolver:
        count = len(self._engine.network.node_ids)
        flow, watched = np.zeros(count), np.zeros(count, bool)
        flow[self._nodes], watched[self._nodes] = hour.fires.flow_lps, hour.fires.watched
        solver = FireSolver(self._engine, replace(hour.fires, flow_lps=flow, watched=watched), instant)
        self._patcher.set_schedules(dict(zip(self._valves.tolist(), settings_m[:, None].tolist(), strict=True)))
        return solver

    def _test(self, hour: FireHour, instant: Instant, settings_m: Floats) -> tuple[list[FireLimit], Floats]:
        engine, nodes = self._engine, self._nodes
        solver = self._solver(hour, instant, settings_m)
        least = solver.least_margins_m()
        pressure, bounds = (engine.state().head_m - engine.elevation_m)[nodes], least[nodes]
        rooms = np.full(len(nodes), np.inf)
        rooms[hour.hydrants] = (np.maximum(hour.expected_m(pressure, bounds), bounds) - hour.floors_m)[hour.hydrants]
        critical = hour.critical
        doubtful = np.union1d(np.flatnonzero(rooms < _TIGHT_M), np.array(critical, np.intp))
        tight: Counter[int] = Counter()  # by zone
        misses: Counter[int] = Counter()
        limits = []
        for hydrant in doubtful[np.argsort(rooms[doubtful], kind="stable")].tolist():
            zone, is_new = int(self._zone[hydrant]), hydrant not in critical
            is_cleared = least[nodes[hydrant]] - hour.floors_m[hydrant] >= _TIGHT_M
            if is_new and (is_cleared or tight[zone] >= self._quota[zone] or misses[zone] >= self._most_fires):
                rooms[hydrant] = max(rooms[hydrant], least[nodes[hydrant]] - hour.floors_m[hydrant])
                continue
            margin = solver.margin_m(int(nodes[hydrant]), least if is_new else None)
            if margin != UNSOLVABLE_M:
                hour.learn(hydrant, margin, pressure, bounds)
            rooms[hydrant] = room = self._room_m(hour, instant, hydrant, margin)
            if room < _TIGHT_M or (not is_new and np.isfinite(room)):
                slopes = (
                    np.zeros(len(settings_m)) if margin == UNSOLVABLE_M else self._slopes(solver, hydrant, settings_m)
                )
                limits.append(FireLimit(hour, hydrant, room, slopes))
            (tight if room < _TIGHT_M else misses)[zone] += 1
        hour.critical = self._weakest(limits)
        return limits, rooms

    def _weakest(self, limits: list[FireLimit]) -> list[int]:
        """The hydrants with least room, up to each zone's quota. One that is far from any valve must fail to count."""
        taken: Counter[int] = Counter()
        hydrants = []
        for limit in sorted(limits, key=lambda limit: limit.room_m):
            zone = int(self._zone[limit.hydrant])
            taken[zone] += 1
            if taken[zone] <= self._quota[zone] and (self._quota[zone] > 1 or limit.room_m < _TIGHT_M):
                hydrants.append(limit.hydrant)
        return hydrants

    def _room_m(self, hour: FireHour, instant: Instant, hydrant: int, margin_m: float) -> float:
        """Outside the rule's instants, a hydrant is held to what it would give without the valves."""
        if not hour.is_judged and margin_m - _SURE_M < hour.floors_m[hydrant] and hydrant not in hour.are_sound:
            unthrottled = FireSolver(self._without_valves(), hour.fires, instant).margin_m(hydrant)
            hour.floors_m[hydrant] = min(0, unthrottled - PRESSURE_ALLOWANCE_M) if unthrottled >= 0 else -np.inf
            if unthrottled > _SOUND_M:
                hour.are_sound.add(hydrant)
        if margin_m == UNSOLVABLE_M and not hour.is_judged:
            return np.inf  # which says more of the solver than of the settings
        return float(margin_m - _SURE_M - hour.floors_m[hydrant])

    def _slopes(self, solver: FireSolver, hydrant: int, settings_m: Floats) -> Floats:
        """For the fire just solved. Hours in which the same valves regulate share one factorisation."""
        engine = self._engine
        state = engine.state()
        pressure = state.head_m - engine.elevation_m
        outlets = engine.network.ends[self._valves, 1]
        holding = (state.flow_lps[self._valves] > 0) & (np.abs(pressure[outlets] - settings_m) < _HOLDING_M)
        slopes = np.zeros(len(settings_m))
        if holding.any():
            key = hydrant, holding.tobytes() + engine.open_links().tobytes()
            if key not in self._responses:
                self._responses[key] = self._response(state, self._valves[holding])
            spare = np.where(solver.fires.watched, pressure, np.inf)
            spare[self._nodes[hydrant]] = pressure[self._nodes[hydrant]] - solver.fires.residual_m
            slopes[holding] = self._responses[key][spare.argmin()].clip(0)
        return slopes

    def _response(self, state: State, holding: Ints) -> Floats:
        """Each node's head for a metre more at each of these valves."""
        engine, network = self._engine, self._engine.network
        others = throttling(network, state) & (network.link_kind == LinkKind.PRV)
        others[self._valves] = False
        linear = Linearised(
            network,
            state,
            is_open=engine.open_links(),
            leakage_lps=engine.leakage_lps(),
            leak_exponent=self._plain.leaks.exponent,
            regulating=[*holding, *np.flatnonzero(others)],
        )
        return linear.to_settings().head_m[:, : len(holding)]
