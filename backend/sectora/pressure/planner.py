"""Choosing valves: the best set found for each number of them."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats
from sectora.graph import components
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


def _flows(trial: Trial, places: Sequence[Place]) -> Floats:
    return np.abs(trial.most_flow_lps + trial.least_flow_lps)[[place.link for place in places]] / 2


def _weakest(trial: Trial) -> list[Place]:
    """The new valves, from the one that takes least power."""
    places = trial.bench.places
    order = np.argsort(_flows(trial, places) * trial.throttling_m, kind="stable").tolist()
    return [places[at] for at in order if places[at].kind != "existing"]


def _promise(trial: Trial, group: Group) -> float:
    """The mean flow that a group's valves would throttle, times the spare pressure at their outlets."""
    new = [place for place in group if place not in trial.bench.places]
    spare = trial.spare_m[:, [place.outlet for place in new]].clip(0, 100).min()
    return float(_flows(trial, new).mean() * spare)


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
        self._misses: Counter[Group] = Counter()
        self._saved: dict[Place, float] = {}
        self._trust: dict[int, float] = {}
        self._least = LEAST_SAVING * untouched.leakage_m3_per_day
        self.tried: dict[Place, None] = {}

    def plan(self, menu: Menu, most: int) -> Iterator[Trial]:
        """Each design that saves more than any before it with no more new valves."""
        self._try(self._untouched, menu.free)
        base = self._best[0]
        for group in menu.groups:
            if len(group) > 1:
                found = self._try(base, group)
                self._misses[group] += not (found and self._saves(found, base))
                self._thin(found, most, deep=group is menu.groups[0])
        shown, front = self._untouched, {0: self._untouched.leakage_m3_per_day}
        for count in range(most + 1):
            trial = self._best.pop(count, None)
            if trial and self._saves(trial, shown):
                shown = self._polished(trial)
                front[count] = shown.leakage_m3_per_day
                yield shown
                self._extend(shown, menu, most)
            elif trial and (count == 0 or menu.in_order):
                self._extend(trial, menu, most)
        if not menu.in_order:
            yield from self._thinned(shown, front)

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
            areas = [self._sites.places(links, "screened") for links in screen.groups() if len(links) <= room]
            self._try_groups(trial, areas)
            screened = self._sites.places(screen.shortlist(self._effort.shortlist), "screened")
            self._try_singles(trial, screen, [place for place in (*screened, *self._saved) if place not in singles])
        lacking = [group for group in menu.groups if 1 < len(set(group) - set(have)) <= room]
        self._try_groups(trial, sorted(lacking, key=lambda group: -_promise(trial, group)))

    def _try_groups(self, trial: Trial, groups: list[Group]) -> None:
        for group in [group for group in groups if self._patient(group)][: self._effort.tries]:
            found = self._try(trial, group)
            self._misses[group] += not (found and self._saves(found, trial))

    def _patient(self, places: Group) -> bool:
        return self._misses[places] < self._effort.tries

    def _try_singles(self, trial: Trial, screen: Screen, places: list[Place]) -> None:
        """In the order of their estimates, each discounted by how far it fell short when it was last tried.

        A try also discounts the pipes along the same main, and rules out those that would do just the same.
        """
        places = [place for place in dict.fromkeys(places) if screen.free[place.link] and self._patient((place,))]
        if not places:
            return
        estimates = screen.savings([place.link for place in places]).clip(1e-9) * CUBIC_METRES_A_DAY
        expected = estimates * [self._trust.get(place.link, 1) for place in places]
        expected = np.maximum(expected, [self._saved.get(place, 0) / 2 for place in places])
        ends = self._sites.network.ends[[place.link for place in places]]
        main = components(len(self._sites.network.node_ids), ends)[ends[:, 0]]
        screened = np.array([place.kind == "screened" for place in places])
        tries, helped = float(self._effort.tries), False
        while tries > 0 and expected.max() > 0:
            at = int(expected.argmax())
            place, found = places[at], self._try(trial, [places[at]])
            self._saved[place] = saved = trial.leakage_m3_per_day - found.leakage_m3_per_day if found else 0
            self._trust[place.link] = trust = min(max(saved / estimates[at], 0.01), 1)
            self._misses[(place,)] += saved <= self._least
            helped |= saved > self._least
            tries -= 1 if trust > 0.5 or estimates[at] < self._least else 0.6 if helped else 0.3
            expected[screened & (main == main[at])] *= trust / 2
            expected[screened & (np.abs(estimates / estimates[at] - 1) < 0.01)] = expected[at] = 0

    def _thin(self, trial: Trial | None, most: int, *, deep: bool) -> None:
        while trial and self._saves(trial, self._best[0]) and bought(trial.bench.places) > (1 if deep else most):
            excess = bought(trial.bench.places) - most
            trial = self._try(trial, (), without=_weakest(trial)[: max(excess // 2, 1)])

    def _thinned(self, trial: Trial, front: dict[int, float]) -> Iterator[Trial]:
        """Valves that complete a boundary can make earlier ones needless, so the last design is taken apart again."""
        while bought(trial.bench.places) > 1:
            found = [self._try(trial, (), [place]) for place in _weakest(trial)[: self._effort.tries]]
            if not any(found):
                return
            trial = min(filter(None, found), key=lambda each: each.leakage_m3_per_day)
            rival = min(leakage for count, leakage in front.items() if count <= bought(trial.bench.places))
            if trial.leakage_m3_per_day > rival - self._least:
                return
            trial = self._polished(trial)
            yield trial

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
        if not self._effort.polishes or trial.bench.evaluations <= self._effort.rough_rounds:
            return trial
        better = self._settled(trial.bench.places, trial.settings_m, self._effort.rounds)
        return better if better and better.throttling_m.min() >= IDLE_M else trial
