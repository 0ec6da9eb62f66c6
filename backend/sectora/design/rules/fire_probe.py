"""Fire flow for a search, which cannot afford every hydrant for every candidate.

A few critical hydrants stand in for the rest: those that have failed of late, and those whose bound the candidate
lowers most. Now and then a sweep tries all that the bound does not clear, and so finds the next critical one.
"""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.changes import Changes
from sectora.design.rules.hydrants import UNSOLVABLE_M, Fires, FireSolver
from sectora.design.rules.rule import Fault, Probe
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.patcher import EnginePatcher
from sectora.network import Network, Patch

_MOST_CRITICAL = 16  # at each instant; each costs a solve for every candidate that passes
_SUSPECTS = 3
_LEARNED_PER_FAULT = 3  # a failure mostly takes a cluster of neighbours, which one of them can stand for
_MARGIN_M = 0.03  # a lone instant and a step of a run converge to slightly different heads
_BOUND_SOLVES = 2.5  # what the state without a fire and Dijkstra take, in solves from fresh flows
_DIJKSTRA_SOLVES = 0.5  # what one more run of it takes
_FIRE_SOLVES = 0.7  # what a fire takes, starting from the last


@dataclass(frozen=True)
class Protected:
    """The hydrants that pass today at one instant. The other arrays line up with `hydrants`."""

    fires: Fires
    hydrants: Ints
    floors_m: Floats
    """The margin that each must keep."""
    margins_m: Floats
    """Today's: EPANET's where it is narrow, and else the bound."""
    bounds_m: Floats


class _Watch:
    """The probe at one instant. Hydrants are known by their rank among the protected ones."""

    def __init__(self, engine: Engine, protected: Protected) -> None:
        self.protected = protected
        self.patcher = EnginePatcher(engine)
        self.solver = FireSolver(engine, protected.fires)
        self.floors_m = protected.floors_m + _MARGIN_M
        self.critical: list[int] = []
        self.solves = 0.0

    def lack_m(self, rank: int, least_m: Floats | None = None) -> float:
        self.solves += _FIRE_SOLVES + (0 if least_m is None else _DIJKSTRA_SOLVES)
        return float(self.floors_m[rank]) - self.solver.margin_m(int(self.protected.hydrants[rank]), least_m)

    def promote(self, rank: int) -> None:
        self.critical = [rank, *(other for other in self.critical if other != rank)][:_MOST_CRITICAL]

    def shortfall_m(self, *, sweep: bool) -> float:
        """What the first hydrant to fail lacks; 0 if none that is tried does."""
        if self.critical and (lack := self.lack_m(self.critical[0])) > 0:
            return lack
        self.solves += _BOUND_SOLVES
        least, hydrants = self.solver.least_margins_m(), self.protected.hydrants
        others = [rank for rank in self._suspects(least[hydrants]) if rank not in self.critical]
        for rank in self.critical[1:] + (others if sweep else others[:_SUSPECTS]):
            if (
                least[hydrants[rank]] < self.floors_m[rank]
                and (lack := self.lack_m(rank, least if sweep else None)) > 0
            ):
                self.promote(rank)
                return lack
        return 0.0

    def _suspects(self, bounds_m: Floats) -> list[int]:
        """The hydrants that these bounds do not clear, the likeliest to fail first."""
        protected = self.protected
        doubtful = np.flatnonzero(bounds_m < self.floors_m)
        before, after = (each[doubtful].clip(UNSOLVABLE_M) for each in (protected.bounds_m, bounds_m))
        expected = protected.margins_m[doubtful] - self.floors_m[doubtful] + after - before
        return list(doubtful[np.argsort(expected, kind="stable")].tolist())


class FireProbe(Probe):
    """Tries fires on candidates, with the tanks and controls as they are in the original."""

    def __init__(self, network: Network, demand_factor: float, protected: list[Protected]) -> None:
        self._network = network
        self._watches = [_Watch(Engine(network, demand_factor), each) for each in protected if len(each.hydrants)]

    @property
    def solves(self) -> float:
        return sum(watch.solves for watch in self._watches)

    def shortfall(self, changes: Changes, *, sweep: bool) -> float:
        for watch in self._watches:
            if watch.critical or watch is self._watches[0]:  # the night seldom binds, so it is left until it has
                watch.patcher.apply(changes.patch(self._network))
                if lack := watch.shortfall_m(sweep=sweep):
                    return lack
        return 0.0

    def learn(self, changes: Changes, fault: Fault) -> None:
        """If a hydrant failed in the run and passes here, the tanks had drifted, so it is asked for that much more."""
        watch = next(each for each in self._watches if each.protected.fires.instant.time_s == fault.time_s)
        ranks = np.searchsorted(
            watch.protected.hydrants, [self._network.node_index[name] for name in fault.elements]
        ).tolist()
        for rank in reversed(ranks[:: len(ranks) // _LEARNED_PER_FAULT + 1]):
            watch.promote(rank)
        watch.patcher.apply(changes.patch(self._network))
        if (spare := -watch.lack_m(ranks[0])) >= 0:
            watch.patcher.apply(Patch())
            taken = -watch.lack_m(ranks[0]) - spare
            if taken > _MARGIN_M:  # else the candidate does nothing to it at this instant
                watch.floors_m[ranks[0]] += spare + min(fault.severity, taken / 2)

    def close(self) -> None:
        for watch in self._watches:
            watch.solver.engine.close()
