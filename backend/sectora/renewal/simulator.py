"""Trying renewals in EPANET's memory: quicker than verifying them, and never shown to the user."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.design.baseline import Baseline
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.period import Run
from sectora.hydraulics.toolkit import EpanetError
from sectora.renewal.pipe_catalogue import PipeCatalogue, Renewals

_SOLVES_A_HEARTBEAT = 200  # often enough that a cancelled study stops soon
_SOLVER_NOISE = 1e-4  # m or L/s: a smaller change for the worse is none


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
        self, catalogue: PipeCatalogue, frozen: Engine, running: Engine, heartbeat: Callable[[], None]
    ) -> None:
        self.solves = 0
        self._catalogue = catalogue
        self._baseline = catalogue.baseline
        self._frozen, self._running = frozen, running
        self._patchers = {engine: EnginePatcher(engine) for engine in (frozen, running)}
        self._heartbeat = heartbeat
        self._instants: Sequence[Instant] = ()
        self._drop_m = 0.0

    def watch(self, instants: Sequence[Instant], drop_m: float = 0.0) -> None:
        """From now on solve these instants, then those where an upper limit is tightest, with the sources lowered."""
        times = {instant.time_s for instant in instants}
        self._instants = [*instants, *(each for each in _tightest(self._baseline) if each.time_s not in times)]
        self._drop_m = drop_m
        self._frozen.freeze(instants[0])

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
            excess = self._excess(state, renewals)
            solution.append(SolvedInstant(state, engine.open_links(), engine.leakage_lps(), excess))
        return solution

    def _patched(self, engine: Engine, renewals: Renewals, drop_m: float) -> Engine:
        self._patchers[engine].apply(self._catalogue.changes(renewals, drop_m).patch(engine.network))
        return engine

    def _excess(self, state: State, renewals: Renewals) -> Floats:
        """The one place where the search meets the rules. Limits over the whole period are left to verification."""
        limits = self._baseline.limits()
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
