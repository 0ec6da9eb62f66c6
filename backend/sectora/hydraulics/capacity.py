"""How much demand a network can carry at one instant, and the source head that each demand calls for."""

from contextlib import suppress
from dataclasses import dataclass

from scipy.optimize import brentq

from sectora.arrays import Mask
from sectora.hydraulics.engine import Engine

_NEXT_TO_NOTHING = 0.01
_LARGEST_FACTOR = 1024.0
_LOSS_EXPONENT = 1.852  # pressure falls almost linearly in this power of the demand, so roots take few solves
_HEAD_TOLERANCE_M = 0.01
_UNSOLVABLE_M = -1000.0


@dataclass(frozen=True)
class Capacity:
    """Asks a frozen engine what it can carry. Leaves the engine's demand factor changed."""

    engine: Engine
    junctions: Mask
    min_pressure_m: float

    @classmethod
    def of(cls, engine: Engine, customers: Mask, min_pressure_m: float) -> "Capacity | None":
        """Junctions that lack the pressure even with next to no demand say nothing of capacity, and are left out."""
        engine.set_demand_factor(_NEXT_TO_NOTHING)
        state = engine.solve()
        if state is None:
            return None
        junctions = customers & (state.head_m - engine.elevation_m > min_pressure_m)
        return cls(engine, junctions, min_pressure_m) if junctions.any() else None

    def pressure_margin_m(self, factor: float) -> float:
        """What the worst junction has over the minimum pressure at this multiple of the demand."""
        self.engine.set_demand_factor(factor)
        state = self.engine.solve()
        if state is None:
            return _UNSOLVABLE_M
        return float((state.head_m - self.engine.elevation_m)[self.junctions].min()) - self.min_pressure_m

    def max_demand_factor(self) -> float | None:
        """The multiple of the demand at which the worst junction has just the minimum; None if there is no limit."""
        low, high = _NEXT_TO_NOTHING, 2.0
        while self.pressure_margin_m(high) > 0:
            if high >= _LARGEST_FACTOR:
                return None
            low, high = high, high * 2
        low, high = low**_LOSS_EXPONENT, high**_LOSS_EXPONENT
        with suppress(ValueError):  # no change of sign: EPANET does not converge at the low end
            root = brentq(lambda x: self.pressure_margin_m(x ** (1 / _LOSS_EXPONENT)), low, high, rtol=2e-5, disp=False)
            return float(root ** (1 / _LOSS_EXPONENT))
        return None

    def lift_needed_m(self, factor: float) -> float | None:
        """How far all sources must rise, or may fall, for this demand; None where a valve makes it futile."""
        lift, spare, gain = 0.0, self.pressure_margin_m(factor), 1.0
        try:
            for _ in range(6):
                if abs(spare) < _HEAD_TOLERANCE_M:
                    return lift
                step = -spare / gain
                lift += step
                self.engine.lift_sources(lift)
                before, spare = spare, self.pressure_margin_m(factor)
                gain = (spare - before) / step
                if gain < 0.05:
                    break
            return None
        finally:
            self.engine.lift_sources(0.0)
