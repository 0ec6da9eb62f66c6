"""How much demand a network can carry at one instant, and the source head that each demand calls for."""

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import Option

_MIN_FACTOR = 0.01  # of the demand: so little that the pipes lose next to no head
_MAX_FACTOR = 1024.0  # a network that carries this much has no limit worth stating
_LOSS_EXPONENT = 1.852  # pressure falls almost linearly in this power of the demand, so roots take few solves
_FIRST_GUESS = 1.5  # times the demand, for a network that carries its own
_MAX_GROWTH = 4.0  # of the demand in one step: pumps and valves bend the line, so a far guess is a poor one
_FACTOR_TOLERANCE = 1e-3  # as a share: once a step is this small, the next would be under EPANET's own accuracy
_NEAR_M = 0.5  # ...if the worst junction is then this near the minimum, and the step is not small for a steep fall
_JUMP_TOLERANCE = 1e-4  # as a share, where the pressure jumps past the minimum as a valve or a pump gives way
_SECANT_STEPS = 8  # three or four usually do; after so many, every other step halves the range
_MAX_STEPS = 50
_HEAD_TOLERANCE_M = 0.01  # heads are reported to the centimetre
_LEAST_ACCURACY = 0.02  # EPANET stops once a step changes the flows by this share; the next would be its square
_UNSOLVABLE_M = -1000.0  # stands for the margins at a demand that EPANET cannot solve
_MAX_LIFTS = 6  # secant steps; pressure follows the sources almost one to one, so two usually do
_MIN_GAIN = 0.05  # metres of pressure for a metre of lift; under this a valve holds the pressure


class Capacity:
    """Asks a frozen engine what it can carry. Leaves the engine's demand factor changed, and its backflow off.

    Solves start from the last, in an order that depends on the network alone, so the figures repeat.
    """

    def __init__(self, engine: Engine, customers: Mask, min_pressure_m: float) -> None:
        self._engine = engine
        self._floor_m = engine.elevation_m + min_pressure_m
        self._junctions = customers
        self._accuracy = engine.project.number("getoption", Option.ACCURACY)
        engine.stop_backflow()
        engine.set_demand_factor(1.0)
        self._last_factor, self._lift_m = 1.0, 0.0
        self._last_fall_m = 0.0
        self.state = engine.solve()
        """At the model's own demand."""
        self._fresh_iterations = engine.iterations()
        self._valves_hunt = False
        self.demand_lps = float(engine.requested_lps().clip(0).sum())
        self._heads_m = {1.0: self.state.head_m if self.state else None}
        if not self.carries(1.0):  # junctions that lack the pressure with next to no demand say nothing of capacity
            has_pressure = self._margins_m(_MIN_FACTOR) > 0
            self._junctions = customers.copy()
            self._junctions[customers] = has_pressure

    def _solve(self, factor: float, lift_m: float = 0.0) -> Floats | None:
        engine = self._engine
        is_far = factor > _MAX_GROWTH * self._last_factor
        sources_are_low = lift_m < 0
        starts_from_last = engine.can_solve_again and not is_far and not (self._valves_hunt and sources_are_low)
        engine.set_demand_factor(factor)
        if lift_m != self._lift_m:
            engine.lift_sources(lift_m)
        self._last_factor, self._lift_m = factor, lift_m
        state = engine.solve_again() if starts_from_last else engine.solve()
        # A valve that has to switch can make the last flows a far worse start than fresh ones.
        self._valves_hunt |= starts_from_last and engine.iterations() > self._fresh_iterations
        return state.head_m if state else None

    def _margins_m(self, factor: float) -> Floats:
        """What each junction has over the minimum pressure at this multiple of the demand."""
        if factor not in self._heads_m:
            self._heads_m[factor] = self._solve(factor)
        return self._over_floor_m(self._heads_m[factor])

    def _over_floor_m(self, head_m: Floats | None) -> Floats:
        if head_m is None:
            return np.full(np.count_nonzero(self._junctions), _UNSOLVABLE_M)
        return np.asarray((head_m - self._floor_m)[self._junctions])

    def carries(self, factor: float) -> bool:
        """Whether every junction has the minimum pressure at this multiple of the demand."""
        return bool((self._margins_m(factor) > 0).all())

    def max_demand_factor(self) -> float | None:
        """The multiple of the demand at which the worst junction has just the minimum; None if there is no limit."""
        if not self._junctions.any():
            return None
        if self.carries(1.0):
            low, high, factor = 1.0, np.inf, _FIRST_GUESS
        else:
            low, high, factor = _MIN_FACTOR, 1.0, self._first_to_fail(_MIN_FACTOR, 1.0)
        last = 1.0
        for step in range(_MAX_STEPS):
            if not low < factor < high or (step > _SECANT_STEPS and step % 2):
                factor = (low + high) / 2
            factor = min(factor, _MAX_GROWTH * max(low, 1.0))
            low, high = (factor, high) if self.carries(factor) else (low, factor)
            if low >= _MAX_FACTOR:
                return None
            last, factor = factor, self._first_to_fail(last, factor)
            is_near = abs(self._margins_m(last).min()) < _NEAR_M
            if is_near and abs(factor - last) < _FACTOR_TOLERANCE * last:
                return factor
            if high - low < _JUMP_TOLERANCE * low:
                break
        return low

    def _first_to_fail(self, one: float, other: float) -> float:
        """The secant through two demands, for every junction at once, since the worst changes with the demand."""
        at_one, at_other = self._margins_m(one), self._margins_m(other)
        slope = (at_other - at_one) / (other**_LOSS_EXPONENT - one**_LOSS_EXPONENT)
        falling = slope < 0
        load = other**_LOSS_EXPONENT - (at_other[falling] / slope[falling]).max(initial=-np.inf)
        return float(max(load, 0) ** (1 / _LOSS_EXPONENT))

    def lift_needed_m(self, factor: float, share: float) -> float | None:
        """How far all sources must rise, or may fall, for a share of this demand; None where a valve makes it futile.

        Head loss falls with the square of demand, so a small share needs less accuracy, which is slow to reach there.
        """
        self._set_accuracy(max(min(self._accuracy / share**2, _LEAST_ACCURACY), self._accuracy))
        factor *= share
        lift = -self._last_fall_m  # a smaller share allows that fall too, and valves need not switch back and forth
        gain = 1.0
        margin = float(self._over_floor_m(self._solve(factor, lift)).min())
        for _ in range(_MAX_LIFTS):
            if abs(margin) < _HEAD_TOLERANCE_M:
                self._last_fall_m = max(-lift, 0)
                return lift
            step = -margin / gain
            lift += step
            before, margin = margin, float(self._over_floor_m(self._solve(factor, lift)).min())
            gain = (margin - before) / step
            if gain < _MIN_GAIN:
                break
        return None

    def _set_accuracy(self, accuracy: float) -> None:
        self._engine.project.call("setoption", Option.ACCURACY, accuracy)

    def close(self) -> None:
        """Put back the sources and the accuracy."""
        self._set_accuracy(self._accuracy)
        if self._lift_m:
            self._engine.lift_sources(0.0)
