"""The fires that a timetable of settings must be able to fight, hour by hour.

The rule tries fires at the peak and at night. A timetable could pass that and take the fire flow away in every other
hour, so the search also holds the hydrants that pass at the peak in the hardest step of each other slot.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.baseline import Baseline
from sectora.design.rules.fire import FireFlow
from sectora.design.rules.fire_probe import Protected
from sectora.design.rules.hydrants import Fires
from sectora.pressure.timetable import Timetable


@dataclass(eq=False)
class FireHour:
    """An instant at which fires are tried, with each valve at its lowest setting of some slots. Arrays are by node.

    It keeps what the trials so far have taught, whatever their valves were.
    """

    fires: Fires
    slots: Ints
    hydrants: Ints
    floors_m: Floats
    """The margin that each hydrant must keep."""
    is_judged: bool
    """The rule itself tries this instant. At any other, floors are lowered as hydrants prove weak without valves."""
    offsets_m: Floats
    """Each hydrant's last margin, less its pressure without a fire; and in a second row, less its bound, if any."""
    critical: list[int] = field(default_factory=list)
    """The hydrants that limited the last trial."""
    are_sound: set[int] = field(default_factory=set)
    """The hydrants that have been found to pass with ease here, without valves."""

    def expected_m(self, pressure_m: Floats, bounds_m: Floats) -> Floats:
        """Each margin, if it has moved since its last fire as its pressure or its bound has, whichever is worse."""
        by_bound = np.where(np.isfinite(bounds_m), bounds_m + self.offsets_m[1], np.nan)
        return np.asarray(np.fmin(pressure_m + self.offsets_m[0], by_bound))

    def learn(self, hydrants: Ints | int, margins_m: Floats | float, pressure_m: Floats, bounds_m: Floats) -> None:
        self.offsets_m[0, hydrants] = margins_m - pressure_m[hydrants]
        self.offsets_m[1, hydrants] = margins_m - np.where(np.isfinite(bounds_m[hydrants]), bounds_m[hydrants], np.nan)


class FireDuty:
    """What the safeguard on fire flow asks of a timetable."""

    def __init__(self, rule: FireFlow, timetable: Timetable) -> None:
        self._run = run = rule.before
        self._slot_at: Ints = timetable.slot_of[[timetable.hour_at(each.time_s) for each in run.instants]]
        self._steps = [run.instants.index(each.fires.instant) for each in rule.protected]
        self._judged = [self._hour(each, step) for each, step in zip(rule.protected, self._steps, strict=True)]

    @classmethod
    def of(cls, baseline: Baseline, timetable: Timetable) -> "FireDuty | None":
        rule = next((rule for rule in baseline.rules(throttled=True) if isinstance(rule, FireFlow)), None)
        return cls(rule, timetable) if rule and any(len(each.hydrants) for each in rule.protected) else None

    def _hour(self, protected: Protected, step: int) -> FireHour:
        hydrants, nodes = protected.hydrants, len(self._run.supplied)
        floors, bounds = np.zeros((2, nodes))
        floors[hydrants], bounds[hydrants] = protected.floors_m, protected.bounds_m
        hour = FireHour(protected.fires, self._slot_at[[step]], hydrants, floors, True, np.zeros((2, nodes)))
        hour.learn(hydrants, protected.margins_m, self._run.pressure_at_m(protected.fires.instant.time_s), bounds)
        return hour

    def suspect(self, hydrants: Sequence[int], time_s: int | None) -> None:
        """Verification has found these hydrants wanting at this instant, the worst first."""
        for hour in self._judged:
            if hour.fires.instant.time_s == time_s:
                hour.critical = list(dict.fromkeys([*hour.critical, hydrants[0]]))
                hour.offsets_m[1, hydrants] = 0  # so that only their bounds clear them

    def hours(self, most_others: int, like: Sequence[FireHour] = ()) -> list[FireHour]:
        """The rule's instants, and up to so many more. Slots of like demand share one, that of their greatest.

        Each starts from what was learnt at the peak, and from the critical hydrants of the hours that it is `like`.
        """
        run, peak = self._run, self._judged[0]
        by_demand = np.argsort(np.negative(run.total_demand_lps), kind="stable")
        hardest = by_demand[np.sort(np.unique(self._slot_at[by_demand], return_index=True)[1])]
        hardest = hardest[(self._slot_at[hardest] != peak.slots[0]) & ~np.isin(hardest, self._steps)]
        hours = list(self._judged)
        for steps in np.array_split(hardest, min(most_others, len(hardest))) if len(hardest) else ():
            instant, slots = run.instants[steps[0]], self._slot_at[steps]
            watched = run.customers & (run.pressure_at_m(instant.time_s) > 0)
            fires = replace(peak.fires, instant=instant, watched=watched)
            known = [each for hour in like if not hour.is_judged and slots[0] in hour.slots for each in hour.critical]
            floors = np.zeros(len(watched))
            hours.append(FireHour(fires, slots, peak.hydrants, floors, False, peak.offsets_m.copy(), known))
        return [hour for hour in hours if len(hour.hydrants)]
