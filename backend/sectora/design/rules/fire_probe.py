"""Fire flow for a search, which cannot afford every hydrant for every candidate.

A few critical hydrants stand in for the rest: those that have failed of late, and those whose bound the candidate
lowers most. Now and then a sweep tries all that the bound does not clear, and so finds the next critical one.

In a city that is too dear for each candidate. There the search closes what pressure allows, and one sweep then opens
again what each failing hydrant needs.
"""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.changes import Changes
from sectora.design.rules.hydrants import UNSOLVABLE_M, Fires, FireSolver
from sectora.design.rules.rule import Fault, RelievingProbe
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.patcher import EnginePatcher
from sectora.network import Network, Patch

_MOST_CRITICAL = 16  # at each instant; each costs a solve for every candidate that passes
_SUSPECTS = 3
_LEARNED_PER_FAULT = 3  # a failure mostly takes a cluster of neighbours, which one of them can stand for
_MARGIN_M = 0.03  # a lone instant and a step of a run converge to slightly different heads
_BOUND_SOLVES = 2.5  # what the state without a fire and Dijkstra take, in solves from fresh flows
_DIJKSTRA_SOLVES = 0.5  # what one more run of it takes
_FIRE_SOLVES = 0.7  # what a fire takes, starting from the last
_MOST_OPENED = 12  # one by one, for a hydrant; if it still fails, links are opened in ever larger groups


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
        lack = self._first_lack_m(self.critical[1:] + others[:_SUSPECTS], least, tightens=sweep)
        if lack or not sweep:
            return lack
        self._tighten(least)
        return self._first_lack_m(others[_SUSPECTS:], least, tightens=True)

    def _first_lack_m(self, ranks: list[int], least_m: Floats, *, tightens: bool) -> float:
        """Of those hydrants that the bounds do not clear."""
        for rank in ranks:
            is_doubtful = least_m[self.protected.hydrants[rank]] < self.floors_m[rank]
            if is_doubtful and (lack := self.lack_m(rank, least_m if tightens else None)) > 0:
                self.promote(rank)
                return lack
        return 0.0

    def _tighten(self, least_m: Floats) -> None:
        solves = self.solver.tighten_together(least_m, self.protected.hydrants, self.floors_m)
        self.solves += solves * (_FIRE_SOLVES + _DIJKSTRA_SOLVES)

    def relieved(self, closed: frozenset[int]) -> frozenset[int] | None:
        """Those of these closures that may stay. Opening a link seldom harms a hydrant, so none is tried twice."""
        self.patcher.apply(Patch())
        original = self.solver.engine.solve()
        self.patcher.apply(Patch(close=closed))
        self.solves += 1 + _BOUND_SOLVES
        least, hydrants = self.solver.least_margins_m(), self.protected.hydrants
        self._tighten(least)
        for rank in self._suspects(least[hydrants]):
            hydrant, tries = int(hydrants[rank]), 0
            while closed and least[hydrant] < self.floors_m[rank]:
                self.solves += _FIRE_SOLVES + _DIJKSTRA_SOLVES
                fire = self.solver.draw(hydrant)
                if self.solver.margin_in_m(fire, hydrant, least) >= self.floors_m[rank]:
                    break
                if not (fire and original):
                    return None
                self.promote(rank)
                tries += 1
                closed -= set(self._most_missed(closed, original, fire)[: 2 ** max(tries - _MOST_OPENED, 0)])
                self.patcher.apply(Patch(close=closed))
        return closed

    def _most_missed(self, closed: frozenset[int], original: State, fire: State) -> list[int]:
        """The closed links, first those that would bring most water to where a fire has drawn the heads down."""
        network, links = self.solver.engine.network, np.array(sorted(closed))
        heads = fire.head_m[network.ends[links]]
        lower = network.ends[links, heads.argmin(axis=1)]
        fall_m = (original.head_m - fire.head_m)[lower].clip(0)
        flow = np.sqrt(np.ptp(heads, axis=1)) * network.diameter_mm[links]  # roughly, since other pipes limit it too
        return list(links[np.argsort(-fall_m * flow, kind="stable")].tolist())

    def _suspects(self, bounds_m: Floats) -> list[int]:
        """The hydrants that these bounds do not clear, the likeliest to fail first."""
        protected = self.protected
        doubtful = np.flatnonzero(bounds_m < self.floors_m)
        before, after = (each[doubtful].clip(UNSOLVABLE_M) for each in (protected.bounds_m, bounds_m))
        expected = protected.margins_m[doubtful] - self.floors_m[doubtful] + after - before
        return list(doubtful[np.argsort(expected, kind="stable")].tolist())


class FireProbe(RelievingProbe):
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

    def relief(self, changes: Changes) -> frozenset[int] | None:
        closed = changes.closed
        for watch in self._watches:
            if watch.critical or watch is self._watches[0]:
                if (fewer := watch.relieved(closed)) is None:
                    return None
                closed = fewer
        return changes.closed - closed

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
