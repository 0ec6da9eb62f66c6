"""Trying renewals in EPANET's memory: quicker than verifying them, and never shown to the user.

Wider pipes seldom break a safeguard, and probes are dear. So pipes are chosen by the published rules until a safeguard
has refused a step, which also shows what that safeguard costs. From then on its limits and its probe steer the choice.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.design.baseline import Baseline
from sectora.design.rules import Fault, Probe
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.period import Run
from sectora.hydraulics.toolkit import EpanetError
from sectora.renewal.pipe_catalogue import PipeCatalogue, Renewals

_SOLVES_A_HEARTBEAT = 200  # often enough that a cancelled study stops soon
_SOLVER_NOISE = 1e-4  # m or L/s: a smaller change for the worse is none
_MAX_LEARNED_INSTANTS = 3  # each costs a solve for every try


@dataclass(frozen=True)
class SolvedInstant:
    """One instant, with all that it takes to linearise it, and how far it is beyond each limit of the rules."""

    state: State
    is_open: Mask
    leakage_lps: Floats
    excess: Floats


Solution = Sequence[SolvedInstant]
"""One set of renewals, at each instant that is watched."""


def keeps_limits(solution: Solution, before: Solution) -> bool:
    """Whether a change breaks no limit, and worsens none that was broken before it. False if either is unsolved."""
    if not (solution and before):
        return False
    pairs = zip(solution, before, strict=True)
    return all((new.excess <= (old.excess + _SOLVER_NOISE).clip(0)).all() for new, old in pairs)


class RenewalSimulator:
    """Takes two engines on the baseline's network: one to freeze at instants, and one to run whole periods."""

    def __init__(
        self,
        catalogue: PipeCatalogue,
        frozen: Engine,
        running: Engine,
        probes: Mapping[str, Probe],
        heartbeat: Callable[[], None],
    ) -> None:
        self.probes = probes
        self.solves = 0
        self._catalogue = catalogue
        self._baseline = catalogue.baseline
        self._frozen, self._running = frozen, running
        self._patchers = {engine: EnginePatcher(engine) for engine in (frozen, running)}
        self._heartbeat = heartbeat
        self._steering = self._baseline.without_safeguards()
        self._alerted: dict[str, Probe] = {}
        self._learned: list[Instant] = []
        self._asked: Sequence[Instant] = ()
        self._instants: Sequence[Instant] = ()
        self._drop_m = 0.0

    @property
    def is_alerted(self) -> bool:
        """Whether a safeguard has refused a design, so that the safeguards now steer."""
        return self._steering is self._baseline

    def watch(self, instants: Sequence[Instant], drop_m: float = 0.0) -> None:
        """From now on solve these instants, then those where a limit is tightest, with the sources lowered."""
        times = {instant.time_s for instant in instants}
        others = {each.time_s: each for each in (*_tightest(self._baseline), *self._learned)}
        self._asked = instants
        self._instants = [*instants, *(each for time, each in others.items() if time not in times)]
        self._drop_m = drop_m
        self._frozen.freeze(instants[0])

    def learn(self, renewals: Renewals, drop_m: float, faults: Sequence[Fault]) -> bool:
        """Steer by the safeguards that have refused a design. Returns whether any has. Earlier solutions are void."""
        safeguards = {rule.name for rule in self._baseline.safeguards()}
        broken = [fault for fault in faults if fault.rule in safeguards]
        for fault in broken:
            self._steering = self._baseline
            if probe := self.probes.get(fault.rule):
                self._alerted[fault.rule] = probe
                probe.learn(self._catalogue.changes(renewals, drop_m), fault)
            elif fault.time_s is not None:
                self._learned = [*self._learned, self._baseline.run.instant_near(fault.time_s)][-_MAX_LEARNED_INSTANTS:]
        if broken and self._asked:
            self.watch(self._asked, self._drop_m)
        return bool(broken)

    def passes_probes(self, renewals: Renewals, before: Renewals) -> bool:
        """Whether the probes find no more lacking than before. Lowered sources are left out: they are set anew."""
        for probe in self._alerted.values():
            lack = probe.shortfall(self._catalogue.changes(renewals), sweep=False)
            if lack and lack > probe.shortfall(self._catalogue.changes(before), sweep=False) + _SOLVER_NOISE:
                return False
        return True

    def allows(self, renewals: Renewals, before: Renewals) -> bool:
        """Whether going from one set of renewals to another keeps the limits, and passes the probes."""
        standard = self.solve(before)
        return keeps_limits(self.solve(renewals), standard) and self.passes_probes(renewals, before)

    def solve(self, renewals: Renewals) -> Solution:
        """The network at each instant that is watched; empty if EPANET cannot solve one."""
        engine = self._patched(self._frozen, renewals, self._drop_m)
        solution = []
        for instant in self._instants:
            if len(self._instants) > 1:
                engine.freeze(instant)
            self.solves += 1
            if not self.solves % _SOLVES_A_HEARTBEAT:
                self._heartbeat()
            if (state := engine.solve()) is None:
                return []
            excess = self._excess(state, renewals, instant.time_s)
            solution.append(SolvedInstant(state, engine.open_links(), engine.leakage_lps(), excess))
        return solution

    def _patched(self, engine: Engine, renewals: Renewals, drop_m: float) -> Engine:
        self._patchers[engine].apply(self._catalogue.changes(renewals, drop_m).patch(engine.network))
        return engine

    def _excess(self, state: State, renewals: Renewals, time_s: int) -> Floats:
        """How far an instant is beyond each limit. Limits over the whole period are left to verification."""
        limits = self._steering.limits(time_s=time_s)
        pressure = state.head_m - self._baseline.run.elevation_m
        too_high = pressure - limits.max_pressure_m
        too_fast = np.abs(state.flow_lps) - limits.max_flow_lps(self._catalogue.diameters_mm(renewals))
        stalled = np.zeros_like(limits.may_stall)
        stalled[self._frozen.stalled_pumps()] = True
        excesses = [too_high, too_fast, stalled & ~limits.may_stall]
        if not self._catalogue.parameters.lower_sources:  # else they are set anew after each step, to suit the floors
            excesses.append(limits.min_pressure_m - pressure)
        return np.concatenate(excesses)

    def run(self, renewals: Renewals, drop_m: float = 0.0) -> Run | None:
        """The whole period; None if EPANET cannot run it."""
        try:
            run = self._baseline.simulate(self._patched(self._running, renewals, drop_m))
        except EpanetError:
            return None
        self.solves += len(run.instants)
        run.network = replace(run.network, diameter_mm=self._catalogue.diameters_mm(renewals))
        return run


def _tightest(baseline: Baseline) -> list[Instant]:
    """When the original comes nearest to each kind of upper limit. Lower limits bind at the strategies' instants."""
    run = baseline.run
    limits = baseline.limits()
    upper = (run.max_pressure, limits.max_pressure_m), (run.max_flow, limits.max_flow_lps(run.network.diameter_mm))
    steps = {peak.step[(peak.value / limit).argmax()] for peak, limit in upper if np.isfinite(limit).any()}
    return [run.instants[step] for step in sorted(steps)]
