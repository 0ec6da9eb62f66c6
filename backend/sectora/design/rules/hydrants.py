"""The fires that a design must still be able to fight: where, how large, and with what margin today."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.fire_bound import FireBound
from sectora.hydraulics.fire_flow import Hydrants

UNSOLVABLE_M = -1000.0
"""The margin of a fire that EPANET cannot solve."""
_LINKS_A_FIRE = 1000  # of those drawn together: fires this far apart hardly feel each other
_FEWEST_TOGETHER = 5  # fewer save less than their looser bound costs
_MOST_EXTRA_FIRES = 20  # to find the least margin exactly: in a town, a few do
_STAND_IN_TRIES = 10  # nearly any fire stops the hunting, and with no bound every hydrant needs its own solve


@dataclass(frozen=True)
class Fires:
    """One fire at a time, at one instant. Arrays are by node."""

    instant: Instant
    flow_lps: Floats
    """0 where there is no hydrant."""
    residual_m: float
    watched: Mask
    """The customers who have some pressure today, and must not lose it all."""


class FireSolver:
    """Draws fires from an engine, which it freezes at their instant."""

    def __init__(self, engine: Engine, fires: Fires, instant: Instant | None = None) -> None:
        """`instant` is the design's own, with its tank levels; by default the original's."""
        engine.freeze(instant or fires.instant, keep_pressure_controls=True)
        self.engine = engine
        self.fires = fires
        self._hydrants = Hydrants(engine)
        self._bound: FireBound | None = None

    def least_margins_m(self) -> Floats:
        """By node: the margin that its fire has at least, for one solve. Minus infinity where nothing can be said."""
        fires, calm = self.fires, self.engine.solve() or self._mild_fire()
        least = np.full(len(fires.flow_lps), -np.inf)
        self._bound = FireBound(self.engine, calm, fires.residual_m, fires.watched) if calm else None
        if calm and self._bound:
            for flow in np.unique(fires.flow_lps[fires.flow_lps > 0]).tolist():
                least = np.where(fires.flow_lps == flow, self._bound.least_margins_m(calm, flow), least)
        return least

    def _mild_fire(self) -> State | None:
        """Stands in for the calm where a valve hunts without a fire. Its heads are lower, so its bounds hold too."""
        hydrants = np.flatnonzero(self.fires.flow_lps)
        for hydrant in hydrants[:: len(hydrants) // _STAND_IN_TRIES + 1].tolist():
            state = self.draw(hydrant)
            if self.margin_in_m(state, hydrant) > 0:
                return state
        return None

    def tighten_together(self, least_m: Floats, hydrants: Ints, enough_m: Floats) -> int:
        """In a city, raise the bounds of `least_margins_m` by many fires at once. Returns how many solves that took."""
        flows, solves = self.fires.flow_lps, 0
        untried = np.ones(len(hydrants), bool)
        most = len(self.engine.network.link_ids) // _LINKS_A_FIRE
        while self._bound and self.engine.can_solve_again:  # else so many fires might trip a control that one does not
            doubtful = np.flatnonzero(untried & (least_m[hydrants] < enough_m))
            count = min(most, len(doubtful) // 2)
            if count < _FEWEST_TOGETHER:
                break
            flow = float(flows[hydrants[doubtful]].min())
            alike = doubtful[flows[hydrants[doubtful]] == flow]
            ranks = alike[:: len(doubtful) // count]  # neighbours mostly stand together in the file
            untried[ranks] = False
            burning = hydrants[ranks].tolist()
            solves += 1
            if state := self._hydrants.draw_at_all(burning, flow, warm=True):
                tighter = self._bound.least_margins_beside_m(state, flow, burning)
                np.maximum(least_m, tighter, out=least_m, where=flows == flow)
        return solves

    def draw(self, hydrant: int) -> State | None:
        return self._hydrants.draw(hydrant, float(self.fires.flow_lps[hydrant]), warm=True)

    def margin_m(self, hydrant: int, least_m: Floats | None = None) -> float:
        """By EPANET: the lesser of the hydrant's pressure over the residual, and any watched customer's pressure.

        Given what `least_margins_m` returned for the engine as it stands, it raises those bounds by what it finds.
        """
        return self.margin_in_m(self.draw(hydrant), hydrant, least_m)

    def margin_in_m(self, state: State | None, hydrant: int, least_m: Floats | None = None) -> float:
        """The same, of a fire that has been drawn."""
        fires = self.fires
        if state is None:
            return UNSOLVABLE_M
        if least_m is not None and self._bound:
            flow = float(fires.flow_lps[hydrant])
            tighter = self._bound.least_margins_m(state, flow, hydrant)
            np.maximum(least_m, tighter, out=least_m, where=fires.flow_lps == flow)
        pressure = state.head_m - self.engine.elevation_m
        return float(min(pressure[hydrant] - fires.residual_m, pressure[fires.watched].min(initial=np.inf)))

    def margins_m(
        self, hydrants: Ints, enough_m: Floats | float, exact_under_m: float = -np.inf
    ) -> tuple[Floats, Mask]:
        """These hydrants' margins, and which of them are EPANET's. The others are bounds, of at least `enough_m`.

        A few more go to EPANET to make the least margin of all exact, unless it is known to reach `exact_under_m`.
        """
        least = self.least_margins_m()
        enough = np.broadcast_to(enough_m, len(hydrants))
        self.tighten_together(least, hydrants, enough)
        solved = np.full(len(hydrants), np.nan)
        for rank in np.flatnonzero(least[hydrants] < enough).tolist():
            if least[hydrants[rank]] < enough[rank]:
                solved[rank] = self.margin_m(int(hydrants[rank]), least)
        for _ in range(_MOST_EXTRA_FIRES if len(hydrants) else 0):
            rank = int(np.where(np.isnan(solved), least[hydrants], solved).argmin())
            if not np.isnan(solved[rank]) or least[hydrants[rank]] >= exact_under_m:
                break
            solved[rank] = self.margin_m(int(hydrants[rank]), least)
        return np.where(np.isnan(solved), least[hydrants], solved), ~np.isnan(solved)
