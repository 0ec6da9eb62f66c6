"""Further scenarios for a search: each is solved at a few critical instants, and put to its own probes."""

from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.rules.rule import Fault, Probe
from sectora.design.rules.scenario import Scenario, ScenarioFault
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.patcher import EnginePatcher
from sectora.network import Patch

_MOST_INSTANTS = 4  # in each scenario; each costs a solve for every candidate that passes
_MARGIN_M = 0.01  # a lone instant and a step of a run converge to slightly different heads
_UNSOLVABLE_M = 1000.0


@dataclass
class _Watched:
    """An instant, and the heads and flows that a candidate must keep there."""

    instant: Instant
    original_m: Floats
    floor_m: Floats
    ceiling_m: Floats
    max_flow_lps: Floats


class _Watch:
    """The probe of one scenario. It takes changes in the scenario's own positions."""

    def __init__(self, scenario: Scenario, stack: ExitStack) -> None:
        self._baseline = baseline = scenario.baseline
        self._engine = stack.enter_context(Engine(baseline.network, baseline.demand_factor))
        self._patcher = EnginePatcher(self._engine)
        self._probes = stack.enter_context(baseline.probes())
        self._solves = 0
        self._watched: dict[int, _Watched] = {}
        self._watch(baseline.run.instants[baseline.run.peak_step])

    @property
    def solves(self) -> float:
        return self._solves + sum(probe.solves for probe in self._probes.values())

    def _solve(self, instant: Instant, patch: Patch) -> State | None:
        self._solves += 1
        self._patcher.apply(Patch())  # freezing sets each controlled link as it was in the original
        self._engine.freeze(instant)
        self._patcher.apply(patch)
        return self._engine.solve()

    def _watch(self, instant: Instant) -> _Watched | None:
        """Watch this instant too, if there is room. Its limits are widened so that the original keeps them."""
        is_new = instant.time_s not in self._watched and len(self._watched) < _MOST_INSTANTS
        if is_new and (original := self._solve(instant, Patch())):
            run, limits = self._baseline.run, self._baseline.limits(time_s=instant.time_s)
            floor = np.minimum(limits.min_pressure_m + run.elevation_m + _MARGIN_M, original.head_m - 1e-6)
            ceiling = np.maximum(limits.max_pressure_m + run.elevation_m - _MARGIN_M, original.head_m + 1e-6)
            max_flow = np.maximum(limits.max_flow_lps(run.network.diameter_mm), np.abs(original.flow_lps) + 1e-6)
            floor[~run.supplied] = -np.inf
            self._watched[instant.time_s] = _Watched(instant, original.head_m, floor, ceiling, max_flow)
        return self._watched.get(instant.time_s)

    def _excess(self, watched: _Watched, changes: Changes) -> float:
        state = self._solve(watched.instant, changes.patch(self._baseline.network))
        if state is None:
            return _UNSOLVABLE_M
        too_fast = np.abs(state.flow_lps) / watched.max_flow_lps - 1
        too_fast[list(changes.diameters_mm)] = 0  # the limit on their flow is that of their old size
        heads = np.maximum(watched.floor_m - state.head_m, state.head_m - watched.ceiling_m)
        return float(max(heads.max(), too_fast.max(), 0))

    def shortfall(self, changes: Changes, *, sweep: bool) -> float:
        for watched in self._watched.values():
            if excess := self._excess(watched, changes):
                return excess
        return next(filter(None, (probe.shortfall(changes, sweep=sweep) for probe in self._probes.values())), 0.0)

    def learn(self, changes: Changes, fault: Fault) -> None:
        """Watch the instant of the fault. If the candidate passes there, the tanks had drifted, so ask for more."""
        if fault.rule in self._probes:
            self._probes[fault.rule].learn(changes, fault)
            return
        network = self._baseline.network
        watched = None if fault.time_s is None else self._watch(self._baseline.run.instant_near(fault.time_s))
        if watched is None or fault.on_links or self._excess(watched, changes):
            return
        if state := self._solve(watched.instant, changes.patch(network)):
            nodes = [network.node_index[name] for name in fault.elements]
            taken = (watched.original_m - state.head_m)[nodes]
            raised = state.head_m[nodes] + np.minimum(fault.severity + _MARGIN_M, taken / 2)
            watched.floor_m[nodes] = np.where(taken > _MARGIN_M, raised, watched.floor_m[nodes])


class ScenarioProbe(Probe):
    """Tries candidates in each scenario, with the tanks and controls as they are in that scenario's original."""

    def __init__(self, scenarios: list[Scenario]) -> None:
        self._stack = ExitStack()
        self._watches = [(scenario, _Watch(scenario, self._stack)) for scenario in scenarios]

    @property
    def solves(self) -> float:
        return sum(watch.solves for _, watch in self._watches)

    def shortfall(self, changes: Changes, *, sweep: bool) -> float:
        for scenario, watch in self._watches:
            if lack := watch.shortfall(scenario.changes(changes), sweep=sweep):
                return lack
        return 0.0

    def learn(self, changes: Changes, fault: Fault) -> None:
        if isinstance(fault, ScenarioFault):
            scenario, watch = self._watches[fault.number]
            watch.learn(scenario.changes(changes), fault.cause)

    def close(self) -> None:
        self._stack.close()
