"""Which hours of the clock share a setting."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.hydraulics.period import Run
from sectora.network.patching.valves import HOURS
from sectora.pressure.parameters import PressureParameters


@dataclass(frozen=True, eq=False)
class Timetable:
    """A slot is a set of hours with one setting. Slots are numbered as the run meets them."""

    start_clock_s: int
    hours: Ints  # the hours of the clock that the run touches, in its order
    slot_of: Ints  # the slot of each hour of the clock; -1 where the run says nothing of it

    @classmethod
    def of(cls, run: Run, parameters: PressureParameters) -> "Timetable":
        start = run.network.start_clock_s
        clock = np.arange(HOURS)
        hours = np.arange(start // 3600, (start + run.end_s) // 3600 + 1)[:HOURS] % HOURS
        night = (clock - parameters.night_start) % HOURS < (parameters.night_end - parameters.night_start) % HOURS
        labels = {"fixed": clock * 0, "hourly": clock, "day-night": night.astype(np.intp)}[parameters.schedule]
        slots = {label: slot for slot, label in enumerate(dict.fromkeys(labels[hours].tolist()))}
        return cls(start, hours, np.array([slots.get(label, -1) for label in labels.tolist()]))

    @property
    def slots(self) -> int:
        return int(self.slot_of.max()) + 1

    @property
    def no_valves(self) -> Floats:
        return np.zeros((self.slots, 0))

    def hour_at(self, time_s: int) -> int:
        return (self.start_clock_s + time_s) // 3600 % HOURS

    def by_slot(self, by_hour: Floats, reduce: np.ufunc) -> Floats:
        """Fold rows by hour of the clock into rows by slot."""
        slots = self.slot_of[self.hours]
        return np.array([reduce.reduce(by_hour[self.hours[slots == slot]]) for slot in range(self.slots)])

    def settings_m(self, by_slot: Floats) -> tuple[float, ...]:
        """One valve's settings as a design gives them. An hour that was not run gets the highest."""
        if np.ptp(by_slot) == 0:
            return (float(by_slot[0]),)
        return tuple(np.append(by_slot, by_slot.max())[self.slot_of].tolist())
