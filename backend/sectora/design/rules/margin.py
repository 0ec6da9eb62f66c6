"""The margin over the minimum pressure, for designs with reducing valves."""

from functools import cached_property

import numpy as np

from sectora.arrays import Floats
from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M, PressureFloor
from sectora.messages import Message


class PressureMargin(PressureFloor):
    """Customers keep a margin for a valve's own error. One who lacks it today loses little more."""

    name = "pressure_margin"
    broken = "rules.margin_lost"

    def applies(self, *, throttled: bool) -> bool:
        return throttled and self.criteria.valve_margin_m > 0

    def claim(self) -> Message:
        return Message("rules.claim_margin", margin=self.criteria.valve_margin_m, allowance=PRESSURE_ALLOWANCE_M)

    @cached_property
    def floor_m(self) -> Floats:
        minimum, lowest = self.baseline.min_pressure_m, self.before.lowest_m
        wanted = minimum + self.criteria.valve_margin_m
        floor = np.where(lowest >= wanted, wanted, lowest - PRESSURE_ALLOWANCE_M)
        return np.where(self.before.customers & (floor > minimum), floor, -np.inf)  # else the minimum's own rule holds
