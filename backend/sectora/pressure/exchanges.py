"""A search among whole sets of valves, on the sketch of the network."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from sectora.arrays import Floats
from sectora.pressure.candidates import CandidateSites
from sectora.pressure.effort import PressureEffort
from sectora.pressure.estimates import Estimate, SetEstimator
from sectora.pressure.sites import SiteFinder
from sectora.pressure.sketch import LOSS_POWER, NetworkSketch
from sectora.pressure.trial import IDLE_M, PrvTrial, SiteGroup, ValveSite, new_valves
from sectora.pressure.zone_cuts import zone_cuts

_BEAM = 4  # sets of each size that are built on
_SPARE_VALVES = 6  # a set may have so many too many, since a whole boundary may pay and then do without some
_ADDITIONS = 6  # single valves tried on each set
_ZONES = 4  # and enclosed zones
_REMOVALS = 2  # tried on a set that is too large, the weakest first
_TWINS = 2e-5  # of the score: sets that differ by less are taken as the same, as with valves in series
_LEAD = 0.002  # of the score: what a set that is too large must gain to be worth thinning
_CELLS = 300_000  # links times candidates that are priced for one set, which bounds the time and the memory


class SetSearch:
    """Keeps the best sets of each size, and builds on them by adding a valve, enclosing a zone or taking a valve out.

    What is left of a best set without one valve is built on too, so one valve is exchanged for another, or for a zone.
    """

    def __init__(self, estimator: SetEstimator, finder: SiteFinder, max_valves: int, tick: Callable[[], None]) -> None:
        self._estimator = estimator
        self._finder = finder
        self._max_valves = max_valves
        self._tick = tick
        self._best: dict[int, list[Estimate]] = defaultdict(list)
        self._seen: dict[SiteGroup, Estimate | None] = {}
        self._grown: set[SiteGroup] = set()
        self._thinned: dict[SiteGroup, list[Estimate]] = {}

    def run(self, existing: SiteGroup, groups: Iterable[SiteGroup], rounds: int) -> dict[int, list[Estimate]]:
        """The best sets for each number of new valves, found in about so many rounds of linear programming."""
        nothing = self._estimator.nothing
        root = (self._weigh(existing, nothing) if existing else None) or nothing
        for group in groups:
            self._weigh((*root.sites, *group), root)
        self._grow(root)
        while self._estimator.rounds < rounds and self._step():
            self._tick()
        return {count: self._best[count] for count in range(1, self._max_valves + 1)}

    def _step(self) -> bool:
        """Do the most promising thing that is left, if any is."""
        sizes = sorted(count for count in self._best if count)
        for rank in range(_BEAM):
            ranked = [(count, self._best[count][rank]) for count in sizes if rank < len(self._best[count])]
            ranked = [(count, each) for count, each in ranked if count <= self._max_valves or self._leads(each)]
            for count, each in reversed(ranked):
                if each.sites not in self._thinned and (count <= self._max_valves or not rank):
                    self._thin(each)
                    return True
            ranked = [(count, each) for count, each in ranked if count <= self._max_valves]
            exchanged = [] if rank > 1 else [rest for _, each in ranked for rest in self._thinned[each.sites]]
            for each in (*(each for _, each in ranked), *exchanged):
                if each.sites not in self._grown:
                    self._grow(each)
                    return True
        return False

    def _leads(self, estimate: Estimate) -> bool:
        """It saves clearly more than any smaller set."""
        smaller = (best[0].saving for count, best in self._best.items() if best and count < new_valves(estimate.sites))
        return estimate.saving > max(smaller, default=0) + _LEAD

    def _thin(self, estimate: Estimate) -> None:
        """A valve is weak if little water would pass it wide open, at little head."""
        resistance = self._estimator.sketch.resistance[[site.link for site in estimate.sites]]
        loss = np.abs(estimate.loss_m).mean(axis=0)
        strength = loss * (loss / resistance.clip(1e-9)) ** (1 / LOSS_POWER)
        weakest = [estimate.sites[valve] for valve in np.argsort(strength, kind="stable")]
        weakest = [site for site in weakest if site.kind != "existing"]
        if len(weakest) > self._max_valves:
            weakest = weakest[:_REMOVALS]
        rests = (self._weigh(set(estimate.sites) - {site}, estimate, keep=True) for site in weakest)
        self._thinned[estimate.sites] = sorted(filter(None, rests), key=lambda rest: -rest.saving)

    def _grow(self, estimate: Estimate) -> None:
        self._grown.add(estimate.sites)
        for site in self._additions(estimate):
            self._weigh((*estimate.sites, site), estimate)
        room = self._max_valves + _SPARE_VALVES - new_valves(estimate.sites)
        zones = [zone for zone in self._zones(estimate) if len(zone) <= room]
        for zone in zones[:_ZONES]:
            self._weigh((*estimate.sites, *zone), estimate)

    def _additions(self, estimate: Estimate) -> list[ValveSite]:
        """The most promising pipes, each in the direction that its water takes with these valves."""
        sketch = self._estimator.sketch
        flow = sketch.shares @ estimate.flow_lps
        side = (flow > 0).astype(np.intp)
        links = np.arange(len(flow))
        outlets = sketch.network.ends[links, side]
        free = self._finder.fits[links, side]
        free[[site.link for site in estimate.sites]] = False
        links = links[free][np.argsort(-np.abs(flow[free]), kind="stable")[: _CELLS // len(flow)]]
        others = tuple(ValveSite(link, int(outlets[link]), "screened") for link in links.tolist())
        if not others:
            return []
        self._estimator.rounds += 1 + len(others) // 20
        promises = self._estimator.promises(estimate, others)
        return [others[at] for at in np.argsort(-promises, kind="stable")[:_ADDITIONS] if promises[at] > _TWINS]

    def _zones(self, estimate: Estimate) -> list[SiteGroup]:
        sketch = self._estimator.sketch
        joins = np.asarray(sketch.is_open.any(axis=0))
        joins[[site.link for site in estimate.sites]] = False
        spare = estimate.margins_m[:, : sketch.worth.shape[1]].clip(0)
        self._estimator.rounds += 4
        run = sketch.untouched.simulator.baseline.run
        return zone_cuts(run, joins, self._finder.fits, sketch.worth.sum(axis=0), spare)

    def _weigh(self, valves: Iterable[ValveSite], start: Estimate, *, keep: bool = False) -> Estimate | None:
        """Estimate a set, less any idle valves, and rank it. Unless it is to be kept, give up once it cannot rank."""
        sites = tuple(sorted(set(valves)))
        if not sites or (sites in self._seen and (self._seen[sites] or not keep)):
            return self._seen.get(sites)
        rivals = self._best[new_valves(sites)]
        to_beat = rivals[-1].saving if len(rivals) == _BEAM and not keep else -np.inf
        self._seen[sites] = found = self._estimator.settle(sites, start, to_beat)
        if found is None:
            return None
        taken = np.abs(found.loss_m).max(axis=0)
        acting = [site for site, loss in zip(sites, taken, strict=True) if loss >= IDLE_M or site.kind == "existing"]
        if len(acting) < len(sites):
            return self._weigh(acting, found, keep=keep)
        if all(abs(found.saving - rival.saving) > _TWINS for rival in rivals):
            rivals[:] = sorted([*rivals, found], key=lambda each: -each.saving)[:_BEAM]
        return found


class Proposal(NamedTuple):
    """A set of valves that is worth a trial."""

    sites: SiteGroup
    settings_m: Floats
    saving: float  # estimated, as a share of the score


def propose(
    untouched: PrvTrial,
    finder: SiteFinder,
    candidates: CandidateSites,
    max_valves: int,
    effort: PressureEffort,
    tick: Callable[[], None],
) -> dict[int, list[Proposal]]:
    """For each number of new valves, the best first. There are none unless valves may go anywhere."""
    if not (candidates.anywhere and max_valves and effort.sketch_rounds) or untouched.broken or untouched.score <= 0:
        return {}
    retuned = np.isin(np.arange(len(finder.fits)), [site.link for site in candidates.existing])
    estimator = SetEstimator(NetworkSketch(untouched, retuned, effort.sketch_hours))
    search = SetSearch(estimator, finder, max_valves, tick)
    found = search.run(candidates.existing, candidates.groups, effort.sketch_rounds)
    named = {site: site for site in candidates.all}  # a site keeps the kind under which it is a candidate
    return {
        count: [
            Proposal(tuple(named.get(site, site) for site in each.sites), estimator.settings_m(each), each.saving)
            for each in estimates
        ]
        for count, estimates in found.items()
    }
