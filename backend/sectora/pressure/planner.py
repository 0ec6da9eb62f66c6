"""Choosing valves: the best set found for each number of them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats
from sectora.hydraulics.period import CUBIC_METRES_A_DAY
from sectora.pressure.bench import Bench, Place, Trial
from sectora.pressure.branches import Branches
from sectora.pressure.direct import Record, descend
from sectora.pressure.effort import Effort
from sectora.pressure.screening import Screen
from sectora.pressure.sites import Group, Sites

LEAST_SAVING = 0.001
"""The share of the leakage that a valve must save to be worth showing."""
IDLE_M = 0.05
"""A valve that never takes this much head does not act."""


def bought(places: Iterable[Place]) -> int:
    return sum(place.kind != "existing" for place in places)


@dataclass(frozen=True)
class Menu:
    """What may be added to a design."""

    free: Group = ()
    """The model's own PRVs, which every design may retune."""
    groups: tuple[Group, ...] = ()
    """Valves that save little unless they act together."""
    singles: Group = ()
    anywhere: bool = False
    """Screen all pipes for more singles."""
    in_order: bool = False
    """The singles are taken as they come."""

    @property
    def places(self) -> Group:
        return tuple(dict.fromkeys([*self.free, *(place for group in self.groups for place in group), *self.singles]))


class Planner:
    """Groups are set first and then thinned. After that each number of valves is built on the best of those before."""

    def __init__(self, untouched: Trial, sites: Sites, effort: Effort, tick: Callable[[], None]) -> None:
        self._untouched, self._sites, self._effort, self._tick = untouched, sites, effort, tick
        self._branches = Branches(untouched.bench.limits.baseline.run)
        self._best: dict[int, Trial] = {0: untouched}
        self._seen: set[frozenset[Place]] = set()
        self._trust: dict[int, float] = {}
        self._least = LEAST_SAVING * untouched.leakage_m3_per_day
        self.tried: dict[Place, None] = {}

    def plan(self, menu: Menu, most: int) -> Iterator[Trial]:
        """Each design that saves more than any with fewer new valves."""
        self._try(self._untouched, menu.free)
        base = self._best[0]
        for group in menu.groups:
            if len(group) > 1:
                self._thin(self._try(base, group), most, deep=group is menu.groups[0])
        shown = self._untouched
        for count in range(most + 1):
            trial = self._best.get(count)
            if trial and self._saves(trial, shown):
                self._best[count] = shown = self._polished(trial)
                yield shown
                self._extend(shown, menu, most)
            elif trial and (count == 0 or menu.in_order):
                self._extend(trial, menu, most)

    def _saves(self, trial: Trial, other: Trial) -> bool:
        return other.leakage_m3_per_day - trial.leakage_m3_per_day > self._least

    def _extend(self, trial: Trial, menu: Menu, most: int) -> None:
        have, room = trial.bench.places, most - bought(trial.bench.places)
        if not room:
            return
        singles = [place for place in menu.singles if place not in have]
        if menu.in_order:
            any(self._try(trial, [place]) for place in singles)
            return
        screen = Screen(trial, self._sites, self._branches)
        self._try_singles(trial, screen, singles)
        if menu.anywhere:
            screened = self._sites.places(screen.shortlist(self._effort.shortlist), "screened")
            self._try_singles(trial, screen, [place for place in screened if place not in singles])
        lacking = [group for group in menu.groups if 1 < len(set(group) - set(have)) <= room]
        for group in sorted(lacking, key=lambda group: -self._promise(trial, group))[: self._effort.tries]:
            self._try(trial, group)

    def _try_singles(self, trial: Trial, screen: Screen, places: list[Place]) -> None:
        """In the order of their estimates, each discounted by how far it fell short when it was last tried."""
        places = [place for place in places if screen.free[place.link]]
        if not places:
            return
        estimates = screen.savings([place.link for place in places]).clip(1e-9) * CUBIC_METRES_A_DAY
        expected = estimates * [self._trust.get(place.link, 1) for place in places]
        tries, tried = float(self._effort.tries), np.full(len(places), False)
        for at in np.argsort(-expected, kind="stable").tolist():
            in_series = places[at].kind == "screened" and (np.abs(estimates[tried] / estimates[at] - 1) < 0.01).any()
            if tries <= 0 or in_series:
                continue
            found, tried[at] = self._try(trial, [places[at]]), True
            saved = trial.leakage_m3_per_day - found.leakage_m3_per_day if found else 0
            self._trust[places[at].link] = min(max(saved / estimates[at], 0.01), 1)
            tries -= 1 if saved > estimates[at] / 2 or estimates[at] < self._least else 0.34

    def _promise(self, trial: Trial, group: Group) -> float:
        """The water that a group would throttle, times the spare pressure at its outlets, for each valve."""
        new = [place for place in group if place not in trial.bench.places]
        flow = np.abs(trial.most_flow_lps + trial.least_flow_lps)[[place.link for place in new]]
        return float(
            flow.sum() * trial.spare_m.min(axis=0)[[place.outlet for place in new]].clip(0, 100).min() / len(new)
        )

    def _thin(self, trial: Trial | None, most: int, *, deep: bool) -> None:
        """Leave out the valve that takes least power, again and again."""
        while trial and bought(trial.bench.places) > (1 if deep else most):
            places = trial.bench.places
            flow = np.abs(trial.most_flow_lps + trial.least_flow_lps)[[place.link for place in places]]
            power = np.where([place.kind == "existing" for place in places], np.inf, flow * trial.throttling_m)
            excess = bought(places) - most
            trial = self._try(trial, (), without=[places[at] for at in np.argsort(power)[: max(excess // 2, 1)]])

    def _try(self, parent: Trial, more: Sequence[Place], without: Sequence[Place] = ()) -> Trial | None:
        """Set the parent's valves and some more, and keep the outcome if it is the best of its size."""
        known = dict(zip(parent.bench.places, parent.settings_m.T, strict=True))
        known = dict(zip(more, parent.as_they_are_m(more).T, strict=True)) | known
        places = sorted(place for place in known if place not in without)
        if not places or frozenset(places) in self._seen:
            return None
        self._seen.add(frozenset(places))
        self.tried |= dict.fromkeys(places)
        trial = self._settled(places, np.column_stack([known[place] for place in places]), self._effort.rough_rounds)
        if trial is None:
            return None
        idle = [place for place, taken in zip(places, trial.throttling_m, strict=True) if taken < IDLE_M]
        if idle:
            return self._try(trial, (), without=idle)
        count = bought(places)
        if count not in self._best or trial.leakage_m3_per_day < self._best[count].leakage_m3_per_day:
            self._best[count] = trial
        return trial

    def _settled(self, places: Sequence[Place], start_m: Floats, rounds: int) -> Trial | None:
        with Bench(self._untouched.bench.limits, self._untouched.bench.timetable, places) as bench:
            record = Record(bench, self._tick)
            descend(record, start_m, rounds)
        return record.best

    def _polished(self, trial: Trial) -> Trial:
        if not self._effort.polishes:
            return trial
        better = self._settled(trial.bench.places, trial.settings_m, self._effort.rounds)
        return better if better and better.throttling_m.min() >= IDLE_M else trial
