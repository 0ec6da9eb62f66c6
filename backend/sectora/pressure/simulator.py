"""Trial runs of PRV settings over the whole period. They steer the search, and no user sees their figures."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from sectora.arrays import Floats, sums
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.export_positions import ExportPositions
from sectora.hydraulics.linear import Linearised
from sectora.hydraulics.patcher import EnginePatcher
from sectora.network import Network, Patch, Prv
from sectora.pressure.constraints import PrvConstraints
from sectora.pressure.fire_trials import FireTrials
from sectora.pressure.timetable import Timetable
from sectora.pressure.trial import PrvTrial, SolvedStep, ValveSite

_SLOWDOWN = 3  # times the baseline's steps or iterations: beyond it the valves hunt, and are nothing to build
_SPARE_STEPS = 100  # on top of that, so that a short run is not cut off
_SPARE_ITERATIONS = 8  # for each regular step, since valves add changes of status


class PrvSimulator:
    """The baseline's network with valves at some sites, held open in EPANET."""

    def __init__(self, constraints: PrvConstraints, timetable: Timetable, sites: Sequence[ValveSite] = ()) -> None:
        self.constraints = constraints
        self.baseline = constraints.baseline
        self.timetable = timetable
        self.sites = tuple(sites)
        plain = self.baseline.network
        before = self.baseline.run
        patch = Patch(prvs={site.link: Prv(site.outlet, (1.0,)) for site in sites})
        self.network = Network.from_bytes(plain.patched(patch), plain.name) if sites else plain
        self.positions = ExportPositions.of(self.network, plain)
        self.valves = self.positions.valves[[site.link for site in sites]]
        self._inlets, self._outlets = self.network.ends[self.valves].T
        self.tanks = self.positions.nodes[constraints.tanks.nodes]
        self._customers = self.positions.nodes[before.customers]
        self._pressure_weights = None
        if constraints.pressure_weights is not None:
            self._pressure_weights = sums(
                self.positions.nodes, constraints.pressure_weights, len(self.network.node_ids)
            )
        at_tank = self.network.ends[None] == self.tanks[:, None, None]
        self.into_tanks = csr_array(at_tank[..., 1].astype(np.int8) - at_tank[..., 0])  # turns flows into inflows
        self.may_stall = np.zeros(len(self.network.link_ids), bool)
        self.may_stall[self.positions.links] = self.baseline.limits(throttled=True).may_stall
        self.most_steps = _SLOWDOWN * max(len(before.instants), before.duration_s // 3600) + _SPARE_STEPS
        self.most_iterations = _SLOWDOWN * before.iterations + _SPARE_ITERATIONS * self.most_steps // _SLOWDOWN
        self._engines = ExitStack()
        self.engine = self._engines.enter_context(Engine(self.network))
        self.patcher = EnginePatcher(self.engine)
        self.evaluations = 0  # whole-period runs so far
        no_least = np.zeros(timetable.slots)
        least = [constraints.least_settings_m.get(site.link, no_least) for site in sites]
        self.least_settings_m: Floats = np.column_stack(least) if sites else timetable.no_valves
        self._fires = None
        if constraints.fire_duty:
            fitted = self._engines.enter_context(Engine(self.network))
            self._fires = FireTrials(constraints, fitted, self.valves, lambda: self.without_valves)

    @cached_property
    def without_valves(self) -> Engine:
        """The baseline's network, to solve a trial's instants as if the valves were not there."""
        return self._engines.enter_context(Engine(self.baseline.network))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._engines.close()

    def with_valves(self, sites: Sequence[ValveSite]) -> "PrvSimulator":
        return PrvSimulator(self.constraints, self.timetable, sites)

    def keep_at_least(self, valve: int, settings_m: Floats) -> None:
        """From now on no trial sets this valve lower, here or among other valves."""
        self.least_settings_m[:, valve] = self.constraints.least_settings_m[self.sites[valve].link] = settings_m

    def set(self, settings_m: Floats) -> None:
        schedules = map(self.timetable.settings_m, settings_m.T)
        self.patcher.set_schedules(dict(zip(self.valves.tolist(), schedules, strict=True)))

    def begin(self, settings_m: Floats) -> PrvTrial:
        self.evaluations += 1
        self.set(settings_m)
        self.engine.start(self.baseline.run.duration_s)
        return PrvTrial(self, settings_m)

    def run(self, settings_m: Floats) -> PrvTrial:
        """Run the whole period, with the settings rounded up to the centimetre."""
        settings_m = np.ceil(settings_m.clip(self.least_settings_m) * 100 - 1e-6) / 100
        trial = self._whole_period(np.where([site.closed for site in self.sites], 0, settings_m))
        if trial.stuck.any():
            at_stuck = (trial.settings_m[:, None] == trial.settings_m) & trial.stuck  # other slots would stick next
            trial = self._whole_period((trial.settings_m + 0.01 * at_stuck.any(axis=1)).round(2))
        if self.constraints.tanks.refilled.any() and not trial.broken:
            trial.measure_refills()
        if self._fires and not trial.broken:
            trial.fires, trial.fire_rooms_m = self._fires.test(trial.settings_m, trial.instants)
        return trial

    def _whole_period(self, settings_m: Floats) -> PrvTrial:
        trial = self.begin(settings_m)
        while not trial.ended:
            trial.step()
        return trial

    def read_step(self) -> SolvedStep:
        state = self.engine.state()
        demand = float(state.outflow_lps[self._customers].sum())
        leakage, weights = self.engine.leakage_lps(), self._pressure_weights
        score = leakage.sum() if weights is None else weights @ (state.head_m - self.engine.elevation_m)
        return SolvedStep(state, self.engine.open_links(), leakage, float(score), demand)

    def score_slope(self, linear: Linearised) -> Floats:
        """What a metre more at each node adds to a step's score."""
        return linear.leak_slope if self._pressure_weights is None else self._pressure_weights

    def measure(self, state: State) -> Floats:
        pressure = state.head_m - self.engine.elevation_m
        return self.constraints.measure(pressure[self.positions.nodes], state.flow_lps[self.positions.links])

    def valve_loss_m(self, head_m: Floats) -> Floats:
        return np.asarray(head_m[self._inlets] - head_m[self._outlets])

    def outlet_pressure_m(self, state: State) -> Floats:
        return np.asarray(state.head_m[self._outlets] - self.engine.elevation_m[self._outlets])

    def linearised(self, step: SolvedStep, regulating: Sequence[int] | None = None) -> Linearised:
        return Linearised(
            self.network,
            step.state,
            is_open=step.is_open,
            leakage_lps=step.leakage_lps,
            leak_exponent=self.baseline.network.leaks.exponent,
            regulating=regulating,
        )
