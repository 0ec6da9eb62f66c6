"""Trying works at a few instants of the period, in EPANET's memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sectora.arrays import Floats, Mask
from sectora.design.baseline import Baseline
from sectora.design.verification import run_design
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.period import Run
from sectora.hydraulics.toolkit import EpanetError
from sectora.renewal.catalogue import Catalogue, Works

_SOLVES_A_BEAT = 200


@dataclass(frozen=True)
class Solved:
    """One instant, with all that it takes to linearise it."""

    state: State
    is_open: Mask
    leakage_lps: Floats


class Bench:
    """Takes two engines on the baseline's network: one to hold at instants, and one to run whole periods.

    `beat` is called every so many solves, so that a long step still shows life and can be cancelled.
    """

    def __init__(
        self, baseline: Baseline, catalogue: Catalogue, held: Engine, running: Engine, beat: Callable[[], None]
    ) -> None:
        self.baseline, self._catalogue, self._held, self._running = baseline, catalogue, held, running
        self._adjust_held, self._adjust_running = EnginePatcher(held), EnginePatcher(running)
        self._instants: Sequence[Instant] = ()
        self._drop_m = 0.0
        self.solves, self._beat = 0, beat

    def watch(self, instants: Sequence[Instant], drop_m: float = 0.0) -> None:
        """From now on solve these instants, with the reservoirs this much lower."""
        self._instants, self._drop_m = instants, drop_m
        self._held.freeze(instants[0])

    def solve(self, works: Works) -> list[Solved] | None:
        """At each instant that is watched; None if EPANET cannot."""
        engine, found = self._held, []
        self._adjust_held.apply(self._catalogue.changes(works, self._drop_m).patch(engine.network))
        for instant in self._instants:
            if len(self._instants) > 1:
                engine.freeze(instant)
            self.solves += 1
            if not self.solves % _SOLVES_A_BEAT:
                self._beat()
            if (state := engine.solve()) is None:
                return None
            found.append(Solved(state, engine.open_links(), engine.leakage_lps()))
        return found

    def run(self, works: Works, drop_m: float = 0.0) -> Run | None:
        """The whole period: quicker than a proof, and never shown."""
        self._adjust_running.apply(self._catalogue.changes(works, drop_m).patch(self._running.network))
        try:
            run = run_design(self.baseline, self._running)
        except EpanetError:
            return None
        self.solves += len(run.instants)
        return run


def states(solved: Sequence[Solved]) -> list[State]:
    return [each.state for each in solved]
