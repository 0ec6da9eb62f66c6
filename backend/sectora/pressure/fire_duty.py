"""The fires that a timetable of settings must be able to fight, hour by hour.

The rule tries fires at the peak and at night. A timetable could pass that and take the fire flow away in every other
hour, so the search also holds the hydrants that pass at the peak in the hardest step of each other slot.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.baseline import Baseline
from sectora.design.rules.fire import FireFlow
from sectora.design.rules.fire_probe import Protected
from sectora.design.rules.hydrants import Fires
from sectora.pressure.timetable import Timetable

_MOST_FALL_M = 100.0  # a bound that puts a fire's fall beyond this says nothing of how hydrants rank


@dataclass(frozen=True, eq=False)
class FireHour:
    """An instant at which fires are tried, with each valve at its lowest setting of some slots. Arrays are by node."""

    fires: Fires
    slots: Ints
    hydrants: Ints
    floors_m: Floats
    """The margin that each hydrant must keep."""
    is_judged: bool
    """The rule itself tries this instant. At any other, floors are lowered as hydrants prove weak without valves."""
    are_sound: set[int] = field(default_factory=set)
    """The hydrants that have been found to pass with ease here, without valves."""


def guide_m(bounds_m: Floats, pressure_m: Floats, residual_m: float) -> Floats:
    """A figure that rises and falls with each hydrant's margin, and takes no fire to find."""
    return np.maximum(bounds_m, pressure_m - residual_m - _MOST_FALL_M)


class FireDuty:
    """What the safeguard asks, and what the fires of all trials so far have taught."""

    def __init__(self, rule: FireFlow, timetable: Timetable) -> None:
        self._run = run = rule.before
        self._protected = rule.protected
        self._slot_at: Ints = timetable.slot_of[[timetable.hour_at(each.time_s) for each in run.instants]]
        self.slack_m: Floats = np.zeros(len(run.supplied))
        """By how much each hydrant's margin beat its guide, when it was last tried."""
        for protected in reversed(self._protected):
            pressure = run.pressure_at_m(protected.fires.instant.time_s)[protected.hydrants]
            guide = guide_m(protected.bounds_m, pressure, protected.fires.residual_m)
            self.slack_m[protected.hydrants] = protected.margins_m - guide

    @classmethod
    def of(cls, baseline: Baseline, timetable: Timetable) -> "FireDuty | None":
        rule = next((rule for rule in baseline.rules(throttled=True) if isinstance(rule, FireFlow)), None)
        return cls(rule, timetable) if rule and any(len(each.hydrants) for each in rule.protected) else None

    def suspect(self, hydrants: list[int]) -> None:
        """Have these hydrants tried again, as verification has found them wanting."""
        self.slack_m[hydrants] = 0

    def hours(self, most_others: int) -> list[FireHour]:
        """The rule's instants, and up to so many more. Slots of like demand share one, that of their greatest."""
        run, peak = self._run, self._protected[0]
        judged = [run.instants.index(each.fires.instant) for each in self._protected]
        hours = [self._judged(each, step) for each, step in zip(self._protected, judged, strict=True)]
        by_demand = np.argsort(np.negative(run.total_demand_lps), kind="stable")
        firsts = np.sort(np.unique(self._slot_at[by_demand], return_index=True)[1])
        hardest = by_demand[firsts][self._slot_at[by_demand[firsts]] != self._slot_at[judged[0]]]
        hardest = hardest[~np.isin(hardest, judged)]
        for steps in np.array_split(hardest, min(most_others, len(hardest))) if len(hardest) else ():
            instant = run.instants[steps[0]]
            watched = run.customers & (run.pressure_at_m(instant.time_s) > 0)
            fires = replace(peak.fires, instant=instant, watched=watched)
            hours.append(FireHour(fires, self._slot_at[steps], peak.hydrants, np.zeros(len(watched)), is_judged=False))
        return [hour for hour in hours if len(hour.hydrants)]

    def _judged(self, protected: Protected, step: int) -> FireHour:
        floors = np.zeros(len(self.slack_m))
        floors[protected.hydrants] = protected.floors_m
        return FireHour(protected.fires, self._slot_at[[step]], protected.hydrants, floors, is_judged=True)
