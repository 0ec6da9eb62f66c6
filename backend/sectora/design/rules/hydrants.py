"""The fires that a design must still be able to fight: where, how large, and with what margin today."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.fire_bound import least_margins_m
from sectora.hydraulics.fire_flow import Hydrants

UNSOLVABLE_M = -1000.0
"""The margin of a fire that EPANET cannot solve."""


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

    def least_margins_m(self) -> Floats:
        """By node: the margin that its fire has at least, for one solve. Minus infinity where nothing can be said."""
        fires, calm = self.fires, self.engine.solve()
        least = np.full(len(fires.flow_lps), -np.inf)
        if calm:
            for flow in np.unique(fires.flow_lps[fires.flow_lps > 0]).tolist():
                margins = least_margins_m(self.engine, calm, flow, fires.residual_m, fires.watched)
                least = np.where(fires.flow_lps == flow, margins, least)
        return least

    def draw(self, hydrant: int) -> State | None:
        return self._hydrants.draw(hydrant, float(self.fires.flow_lps[hydrant]), warm=True)

    def margin_m(self, hydrant: int) -> float:
        """By EPANET: the lesser of the hydrant's pressure over the residual, and any watched customer's pressure."""
        state = self.draw(hydrant)
        if state is None:
            return UNSOLVABLE_M
        pressure = state.head_m - self.engine.elevation_m
        return float(min(pressure[hydrant] - self.fires.residual_m, pressure[self.fires.watched].min(initial=np.inf)))

    def margins_m(self, hydrants: Ints, enough_m: Floats | float, most_extra: int = 0) -> tuple[Floats, Mask]:
        """These hydrants' margins, and which of them are EPANET's. The others are bounds, of at least `enough_m`.

        Up to `most_extra` more go to EPANET, so that the least margin of all is exact where that is affordable.
        """
        margins = self.least_margins_m()[hydrants]
        exact = margins < enough_m
        for rank in np.flatnonzero(exact).tolist():
            margins[rank] = self.margin_m(int(hydrants[rank]))
        for _ in range(most_extra if len(hydrants) else 0):
            rank = int(margins.argmin())
            if exact[rank]:
                break
            margins[rank] = self.margin_m(int(hydrants[rank]))
            exact[rank] = True
        return margins, exact
