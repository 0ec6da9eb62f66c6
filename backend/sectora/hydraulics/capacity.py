"""How much demand a network can carry at one instant, and the source head that each demand calls for."""

from contextlib import suppress
from dataclasses import dataclass

from scipy.optimize import brentq

from sectora.arrays import Mask
from sectora.hydraulics.engine import Engine

_MIN_FACTOR = 0.01  # of the demand: so little that the pipes lose next to no head
_MAX_FACTOR = 1024.0  # a network that carries this much has no limit worth stating
_LOSS_EXPONENT = 1.852  # pressure falls almost linearly in this power of the demand, so roots take few solves
_HEAD_TOLERANCE_M = 0.01  # heads are reported to the centimetre
_UNSOLVABLE_M = -1000.0  # stands for the margin of a demand that EPANET cannot solve
_MAX_LIFTS = 6  # secant steps; pressure follows the sources almost one to one, so two usually do
_MIN_GAIN = 0.05  # metres of pressure for a metre of lift; under this a valve holds the pressure


@dataclass(frozen=True)
class Capacity:
    """Asks a frozen engine what it can carry. Leaves the engine's demand factor changed, and its backflow off."""

    engine: Engine
    junctions: Mask
    min_pressure_m: float

    @classmethod
    def of(cls, engine: Engine, customers: Mask, min_pressure_m: float) -> "Capacity | None":
        """Junctions that lack the pressure even with next to no demand say nothing of capacity, and are left out."""
        engine.stop_backflow()
        engine.set_demand_factor(_MIN_FACTOR)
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
        low, high = _MIN_FACTOR, 2.0
        while self.pressure_margin_m(high) > 0:
            if high >= _MAX_FACTOR:
                return None
            low, high = high, high * 2
        low, high = low**_LOSS_EXPONENT, high**_LOSS_EXPONENT
        with suppress(ValueError):  # no change of sign: EPANET does not converge at the low end
            root = brentq(lambda x: self.pressure_margin_m(x ** (1 / _LOSS_EXPONENT)), low, high, rtol=2e-5, disp=False)
            return float(root ** (1 / _LOSS_EXPONENT))
        return None

    def lift_needed_m(self, factor: float) -> float | None:
        """How far all sources must rise, or may fall, for this demand; None where a valve makes it futile."""
        lift = 0.0
        gain = 1.0
        margin = self.pressure_margin_m(factor)
        try:
            for _ in range(_MAX_LIFTS):
                if abs(margin) < _HEAD_TOLERANCE_M:
                    return lift
                step = -margin / gain
                lift += step
                self.engine.lift_sources(lift)
                before, margin = margin, self.pressure_margin_m(factor)
                gain = (margin - before) / step
                if gain < _MIN_GAIN:
                    break
            return None
        finally:
            self.engine.lift_sources(0.0)
