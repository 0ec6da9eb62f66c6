"""Choosing valves: the best set found for each number of them."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from sectora.arrays import Floats
from sectora.graph import components
from sectora.pressure.candidates import CandidateSites
from sectora.pressure.direct import best_settings
from sectora.pressure.effort import PressureEffort
from sectora.pressure.exchanges import Proposal
from sectora.pressure.screening import SavingEstimator
from sectora.pressure.sites import SiteFinder
from sectora.pressure.trial import IDLE_M, PrvTrial, SiteGroup, ValveSite, new_valves

LEAST_SAVING = 0.001  # of the leakage: a valve that saves less is not worth showing

_ROUGH_ROUNDS = 3  # of linear programming: enough to rank candidates, of which only the best is refined
_CONTENDERS = 3  # sets of valves kept for each number of them, in case the best cannot be proven
_NEARLY_AS_GOOD = 0.96  # of the best estimate: the sketch is too rough to rank sets that are nearer
_AS_ESTIMATED = 0.9  # a set that saves this share of its estimate bears the sketch out
_MOST_SPARE_M = 100  # counted at an outlet, which may have no floor
_LEAST_TRUST = 0.01  # of its estimate, so that a pipe which once saved nothing can still be tried
_FAIR_TRUST = 0.5  # a valve that saves this share of its estimate uses up a whole try
_MISS_AFTER_SAVING = 0.6  # tries used by one that saves less, once another has saved something
_MISS_BEFORE_SAVING = 0.3  # and until then, so that the search goes on longer where estimates mislead
_EARLIER_SAVING = 0.5  # the share of what a valve saved in an earlier design that is still expected of it
_SAME_MAIN = 0.5  # the share of its promise that a pipe keeps once another on its main has been tried
_SAME_ESTIMATE = 0.01  # pipes whose estimates differ by less than this share are taken to be in series


def _weakest_first(trial: PrvTrial) -> list[ValveSite]:
    """The new valves, from the one that takes least power."""
    order = np.argsort(trial.power, kind="stable").tolist()
    return [trial.sites[valve] for valve in order if trial.sites[valve].kind != "existing"]


def _promise(trial: PrvTrial, group: SiteGroup) -> float:
    """The mean flow that a group's valves would throttle, times the spare pressure at their outlets."""
    new = [site for site in group if site not in trial.sites]
    spare = trial.margins_m[:, [site.outlet for site in new]].clip(0, _MOST_SPARE_M).min()
    return float(trial.typical_flows_lps[[site.link for site in new]].mean() * spare)


def _saving(before: PrvTrial, after: PrvTrial | None) -> float:
    return before.score - after.score if after else 0


class ValvePlanner:
    """Sets whole groups and thins them, and runs the sets that are proposed for each size.

    Where none is proposed, or none saves what it promised, it adds valves to the best design of the size before.

    It gives `accept` each design that saves more than any before it with no more new valves. That returns the trial to
    build on, which may have gentler settings, or None if the design cannot be proven.
    """

    def __init__(
        self,
        untouched: PrvTrial,
        finder: SiteFinder,
        effort: PressureEffort,
        tick: Callable[[], None],
        accept: Callable[[PrvTrial], PrvTrial | None],
    ) -> None:
        self._untouched = untouched
        self._finder = finder
        self._effort = effort
        self._tick = tick
        self._accept = accept
        self._least_saving = LEAST_SAVING * untouched.score
        self._best = {0: [untouched]}  # by number of new valves, the best first
        self._misses: Counter[SiteGroup] = Counter()  # how often each addition saved too little
        self._last_saving: dict[ValveSite, float] = {}
        self._trust: dict[ValveSite, float] = {}  # that saving, as a share of its estimate
        self._vain_estimate = 0.0  # of the last proposals that added nothing: larger ones must promise clearly more
        self.boldest = untouched  # the trial with the least score, of any size
        self.tried: dict[SiteGroup, None] = {}  # every set of valves, in order

    def plan(self, candidates: CandidateSites, max_valves: int, proposals: Mapping[int, list[Proposal]]) -> None:
        self._try(self._untouched, add=candidates.existing)
        retuned = self._best[0][0]
        for group in candidates.groups:
            if len(group) > 1:
                fewest = 1 if group is candidates.groups[0] else max_valves
                self._thin_group(self._try_adding(retuned, group), max_valves, fewest)
        front = [self._untouched]
        for count in range(max_valves + 1):
            contenders = self._best.pop(count, [])
            better = (trial for trial in contenders if _saving(front[-1], trial) > self._least_saving)
            accepted = next(filter(None, (self._accept(self._refined(trial)) for trial in better)), None)
            if accepted and _saving(front[-1], accepted) > self._least_saving:
                front.append(accepted)
            else:
                accepted = contenders[0] if contenders and (count == 0 or candidates.in_order) else None
            borne_out = self._try_proposals(proposals.get(count + 1, []), front[-1])
            if accepted and not borne_out:
                self._extend(accepted, candidates, max_valves)
        if not (candidates.in_order or proposals):
            self._thin_largest(front)

    def _try_proposals(self, proposals: list[Proposal], smaller: PrvTrial) -> bool:
        """Run those that may beat the best so far. Says whether one beats `smaller` about as estimated."""
        if not proposals or _AS_ESTIMATED * proposals[0].saving < self._vain_estimate:
            return False
        whole, best, borne_out = self._untouched.score, 0.0, False
        for sites, start_m, estimate in proposals[: self._effort.finalists]:
            if estimate < _NEARLY_AS_GOOD * proposals[0].saving and best > _AS_ESTIMATED * estimate:
                break
            adds_little = _saving(self._untouched, smaller) > _AS_ESTIMATED * estimate * whole
            if adds_little and set(smaller.sites) < set(sites) and not self._effort.is_small:
                trial = self._try(smaller, add=sites)  # a slight addition settles sooner from that design's settings
            else:
                self.tried[sites] = None
                trial = self._kept(self._best_settings(sites, start_m, self._effort.finalist_rounds))
            saved = _saving(self._untouched, trial) / whole
            borne_out |= saved > _AS_ESTIMATED * estimate and _saving(smaller, trial) > self._least_saving
            best = max(best, saved)
        if best * whole < _saving(self._untouched, smaller) + self._least_saving:
            self._vain_estimate = proposals[0].saving
        return borne_out

    def _extend(self, trial: PrvTrial, candidates: CandidateSites, max_valves: int) -> None:
        """Try the likeliest additions to a design."""
        room = max_valves - new_valves(trial.sites)
        if not room:
            return
        singles = [site for site in candidates.singles if site not in trial.sites]
        if candidates.in_order:
            any(self._try(trial, add=[site]) for site in singles)  # up to the first that gives a valid design
            return
        estimator = SavingEstimator(trial, self._finder)
        self._try_singles(trial, estimator, singles)
        if candidates.anywhere:
            zones = [zone for zone in estimator.zone_inlets() if len(zone) <= room]
            self._try_groups(trial, zones)
            screened = self._finder.on(estimator.shortlist(self._effort.shortlist), "screened")
            self._try_singles(
                trial, estimator, [site for site in (*screened, *self._last_saving) if site not in singles]
            )
        incomplete = [group for group in candidates.groups if 1 < len(set(group) - set(trial.sites)) <= room]
        self._try_groups(trial, sorted(incomplete, key=lambda group: -_promise(trial, group)))

    def _worth_trying(self, group: SiteGroup) -> bool:
        return self._misses[group] < self._effort.tries

    def _try_groups(self, trial: PrvTrial, groups: list[SiteGroup]) -> None:
        for group in list(filter(self._worth_trying, groups))[: self._effort.tries]:
            self._try_adding(trial, group)

    def _try_singles(self, trial: PrvTrial, estimator: SavingEstimator, sites: list[ValveSite]) -> None:
        """Try single valves in the order of their expected savings, which each try corrects."""
        sites = [site for site in dict.fromkeys(sites) if estimator.free[site.link] and self._worth_trying((site,))]
        if not sites:
            return
        links = [site.link for site in sites]
        estimates = estimator.savings(links).clip(1e-9)
        expected = estimates * [self._trust.get(site, 1) for site in sites]
        expected = np.maximum(expected, [_EARLIER_SAVING * self._last_saving.get(site, 0) for site in sites])
        ends = self._finder.network.ends[links]
        main = components(len(self._finder.network.node_ids), ends)[ends[:, 0]]  # candidates that touch share one
        screened = np.array([site.kind == "screened" for site in sites])
        tries_left = float(self._effort.tries)
        miss = _MISS_BEFORE_SAVING
        while tries_left > 0 and expected.max() > 0:
            best = int(expected.argmax())
            site = sites[best]
            self._last_saving[site] = saving = _saving(trial, self._try_adding(trial, (site,)))
            self._trust[site] = trust = np.clip(saving / estimates[best], _LEAST_TRUST, 1)
            if saving > self._least_saving:
                miss = _MISS_AFTER_SAVING
            tries_left -= 1 if trust > _FAIR_TRUST or estimates[best] < self._least_saving else miss
            expected[screened & (main == main[best])] *= _SAME_MAIN * trust
            expected[screened & (np.abs(estimates / estimates[best] - 1) < _SAME_ESTIMATE)] = 0
            expected[best] = 0

    def _thin_group(self, trial: PrvTrial | None, max_valves: int, fewest: int) -> None:
        """Take out the weakest valves while the rest still save: half of those over the maximum, then one by one."""
        while trial and _saving(self._best[0][0], trial) > self._least_saving and new_valves(trial.sites) > fewest:
            excess = new_valves(trial.sites) - max_valves
            trial = self._try(trial, remove=_weakest_first(trial)[: max(excess // 2, 1)])

    def _thin_largest(self, front: list[PrvTrial]) -> None:
        """Valves that complete a boundary can make earlier ones needless, so the last design is taken apart again."""
        trial = front[-1]
        while new_valves(trial.sites) > 1:
            thinner = [self._try(trial, remove=[site]) for site in _weakest_first(trial)[: self._effort.tries]]
            if not any(thinner):
                return
            trial = min(filter(None, thinner), key=lambda each: each.score)
            rivals = [rival for rival in front if new_valves(rival.sites) <= new_valves(trial.sites)]
            if _saving(rivals[-1], trial) < self._least_saving:
                return
            trial = self._refined(trial)
            self._accept(trial)

    def _try_adding(self, parent: PrvTrial, group: SiteGroup) -> PrvTrial | None:
        trial = self._try(parent, add=group)
        self._misses[group] += _saving(parent, trial) <= self._least_saving
        return trial

    def _try(
        self, parent: PrvTrial, add: Sequence[ValveSite] = (), remove: Sequence[ValveSite] = ()
    ) -> PrvTrial | None:
        """Set a new set of valves roughly, drop the idle ones, and keep the outcome if it is the best of its size."""
        start_m = dict(zip(add, parent.neutral_settings_m(add).T, strict=True))
        start_m |= zip(parent.sites, parent.settings_m.T, strict=True)
        sites = tuple(sorted(site for site in start_m if site not in remove))
        if not sites or sites in self.tried:
            return None
        self.tried[sites] = None
        return self._kept(self._best_settings(sites, np.column_stack([start_m[site] for site in sites]), _ROUGH_ROUNDS))

    def _kept(self, trial: PrvTrial | None) -> PrvTrial | None:
        if trial is None:
            return None
        sites = trial.sites
        if idle := [site for site, taken in zip(sites, trial.throttling_m, strict=True) if taken < IDLE_M]:
            return self._try(trial, remove=idle)
        count = new_valves(sites)
        self.boldest = min(self.boldest, trial, key=lambda each: each.score)
        contenders = sorted([*self._best.get(count, ()), trial], key=lambda each: each.score)
        self._best[count] = contenders[:_CONTENDERS]
        return trial

    def _best_settings(self, sites: SiteGroup, start_m: Floats, rounds: int) -> PrvTrial | None:
        with self._untouched.simulator.with_valves(sites) as simulator:
            return best_settings(simulator, start_m, rounds, self._tick)

    def _refined(self, trial: PrvTrial) -> PrvTrial:
        """The trial after more rounds, unless it had settled within the rough ones."""
        if not self._effort.refines or trial.simulator.evaluations <= _ROUGH_ROUNDS:
            return trial
        better = self._best_settings(trial.sites, trial.settings_m, self._effort.rounds)
        return better if better and better.throttling_m.min() >= IDLE_M else trial
