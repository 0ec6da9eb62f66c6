"""Choosing the next upsizing by gain for the money: shortlisted by estimate, and confirmed by EPANET."""

from dataclasses import replace

import numpy as np

from sectora.arrays import Floats
from sectora.renewal.goals import IndicatorGoal, RenewalGoal
from sectora.renewal.pipe_catalogue import PipeCatalogue, Renewals
from sectora.renewal.screening import GainEstimator, Upsizing
from sectora.renewal.simulator import RenewalSimulator, Solution, keeps_limits

# How much is solved for one choice. More is slower, and misses the best upsizing less often.
_SHORTLIST = 150  # upsizings kept from one estimate
_MAX_SHORTLISTS = 8  # drawn before it is concluded that nothing gains
_MAX_LAST_SHORTLISTS = 60  # likewise where safeguards refuse all that looks best, and there would be no programme
_MAX_TRIES = {"quick": 5, "standard": 10, "thorough": 40}  # upsizings solved from one shortlist
_OPTIMISM = {"quick": 1.0, "standard": 1.1, "thorough": 1.5}  # the factor by which an estimate may be too low

# How many upsizings a shortlist lasts for. Among many pipes, one upsizing changes little for most others.
_RENEWALS_PER_REUSE = 20
_MAX_REUSES = 25
_CITY_LINKS = 5000  # above this a solve is dear, so effort is quick unless thorough was asked for
_CITY_REUSES = 3

_MISJUDGED = 0.5  # of its estimated merit: an upsizing that has less makes its pipes distrusted
_TRUST_REGAINED = 0.1  # of what was lost, after each upsizing, since the flows have changed

_SITE_M = 10  # opening a street is ranked as this much pipe, or the shortest stubs would always come first
_USUAL_OUTLAY = 0.004  # of the cost of renewing the whole network
_LARGE_OUTLAY_POWER = 0.2  # merit is divided by (outlay / usual outlay) to this power, so that steps lie close
_MIN_NET_SHARE = 0.05  # of an outlay, however much repairs save, so that merits stay finite
_PAYS_FOR_ITSELF = 1e30  # a merit above any other
_MIN_GAIN = 1e-6  # less is the solver's noise


class GreedyUpsizer:
    """Begins at `start_from`, and goes on with each `advance`. Repairs avoided within `years` count as savings."""

    def __init__(self, simulator: RenewalSimulator, catalogue: PipeCatalogue, goal: RenewalGoal, years: float) -> None:
        self.catalogue = catalogue
        self.goal = goal
        self.renewals: Renewals = {}
        self._simulator = simulator
        self._years = years
        self._rng = np.random.default_rng(catalogue.parameters.seed)
        self._site_cost = _SITE_M * float(np.median(catalogue.cost_per_metre(catalogue.sizes_mm)))
        self._usual_outlay = _USUAL_OUTLAY * catalogue.cost(dict(enumerate(catalogue.network.diameter_mm.tolist())))
        self._is_city = len(catalogue.eligible) > _CITY_LINKS and catalogue.parameters.effort != "thorough"
        self._effort = "quick" if self._is_city else catalogue.parameters.effort
        self._trust = np.ones(len(catalogue.eligible))
        self._solution: Solution = []
        self._shortlist: list[Upsizing] = []
        self._shortlist_uses = 0
        self._money_left = np.inf

    def start_from(self, renewals: Renewals) -> None:
        if renewals is not self.renewals:
            self._shortlist = []
        self.renewals = renewals
        self._solution = self._simulator.solve(renewals)

    def estimator(self) -> GainEstimator | None:
        """An estimator at the watched instant with most to gain; None if there is nothing to gain."""
        if not (self._solution and self.goal.max_gain(self._solution)):
            return None
        solved = max(self._solution, key=lambda each: self.goal.max_gain([each]))
        return GainEstimator(self.catalogue, self.renewals, solved, self._rng)

    def advance(self, budget: float, *, hasty: bool = False) -> Upsizing | None:
        """Make the best upsizing within the budget and the rules' limits, if any gains. Haste reuses estimates."""
        self._money_left = budget - self.catalogue.cost(self.renewals)
        if not (found := self._find_best(hasty)):
            return None
        best, self._solution = found
        self.renewals = best.added_to(self.renewals)
        self._trust += _TRUST_REGAINED * (1 - self._trust)
        self._shortlist = _best_first([each for each in self._shortlist if set(best.links).isdisjoint(each.links)])
        self._shortlist_uses += 1
        return best

    def narrow(self, refused: Upsizing, renewals: Renewals) -> None:
        """From now on offer only smaller sizes for the pipes of an upsizing that was refused on top of `renewals`."""
        self.catalogue = self.catalogue.narrowed(refused.links, refused.size_mm, renewals)
        limit_mm = self.catalogue.size_limit_mm
        self._shortlist = [each for each in self._shortlist if each.size_mm < limit_mm[list(each.links)].min()]

    def _find_best(self, hasty: bool) -> tuple[Upsizing, Solution] | None:
        max_uses = min(len(self.renewals) // _RENEWALS_PER_REUSE, _MAX_REUSES) if hasty else 0
        if self._is_city:
            max_uses = max(max_uses, _CITY_REUSES)
        found = self._confirm_best() if self._shortlist_uses < max_uses else None
        is_last_chance = self._simulator.is_alerted and not self.renewals and isinstance(self.goal, IndicatorGoal)
        for _ in range(_MAX_LAST_SHORTLISTS if is_last_chance else _MAX_SHORTLISTS):
            if found or not (estimator := self.estimator()):
                break
            self._shortlist = estimator.shortlist(self.goal, self._merit, self._trust, _SHORTLIST)
            self._shortlist_uses = 0
            if not self._shortlist:
                break
            found = self._confirm_best()
        return found

    def _confirm_best(self) -> tuple[Upsizing, Solution] | None:
        """Solve from the top of the shortlist, until nothing left on it looks better than the best that was solved."""
        best = None
        best_merit = 0.0
        tried: list[Upsizing] = []
        while self._shortlist and len(tried) < _MAX_TRIES[self._effort]:
            hoped = self._shortlist[0].merit
            if best_merit >= hoped * (1 if hoped >= _PAYS_FOR_ITSELF else _OPTIMISM[self._effort]):
                break
            upsizing = self._shortlist.pop(0)
            renewals = upsizing.added_to(self.renewals)
            if self._added_cost(renewals) > self._money_left:
                continue
            solution = self._simulator.solve(renewals)
            merit = self._true_merit(renewals, solution)
            if self._simulator.is_alerted and self._is_refused(renewals, solution, probe=merit > best_merit):
                self.narrow(upsizing, self.renewals)
                tried.append(replace(upsizing, merit=0.0))
                continue
            tried.append(replace(upsizing, merit=merit))
            if merit > best_merit:
                best = tried[-1], solution
                best_merit = merit
            if merit < _MISJUDGED * hoped:
                self._distrust(set(upsizing.links), merit / hoped)
        self._shortlist += [each for each in tried if each.merit]
        return best

    def _is_refused(self, renewals: Renewals, solution: Solution, *, probe: bool) -> bool:
        if not keeps_limits(solution, self._solution):
            return True
        return probe and not self._simulator.passes_probes(renewals, self.renewals)

    def _added_cost(self, renewals: Renewals) -> float:
        return self.catalogue.cost(renewals) - self.catalogue.cost(self.renewals)

    def _true_merit(self, renewals: Renewals, solution: Solution) -> float:
        """The merit that EPANET gives. A wider pipe can starve its neighbours or overload them, and then has none."""
        if not keeps_limits(solution, self._solution):
            return 0.0
        gain = self.goal.gain(solution, self._solution)
        repairs = self.catalogue.repairs_avoided(renewals) - self.catalogue.repairs_avoided(self.renewals)
        return float(self._merit(np.array([gain]), np.array([self._added_cost(renewals)]), np.array([repairs]))[0])

    def _merit(self, gain: Floats, cost: Floats, repairs: Floats) -> Floats:
        """Gain over net outlay. A pipe whose avoided repairs outweigh its cost comes first, whatever it gains."""
        outlay = cost.clip(0) + self._site_cost
        saved = repairs * self._years
        useful_gain = np.where(gain > _MIN_GAIN, np.minimum(gain, self.goal.max_gain(self._solution)), 0)
        merit = useful_gain / (outlay - saved).clip(_MIN_NET_SHARE * outlay)
        merit /= (outlay / self._usual_outlay).clip(1) ** _LARGE_OUTLAY_POWER
        merit = np.where(saved >= outlay, _PAYS_FOR_ITSELF * saved / outlay, merit)
        return np.where(cost > self._money_left, 0, merit)

    def _distrust(self, links: set[int], share: float) -> None:
        """Cut the estimates of all upsizings that have any of these pipes, since they will be too high alike."""
        self._trust[list(links)] *= share
        for place, upsizing in enumerate(self._shortlist):
            if links.intersection(upsizing.links):
                self._shortlist[place] = replace(upsizing, merit=upsizing.merit * share)
        self._shortlist = _best_first(self._shortlist)


def _best_first(upsizings: list[Upsizing]) -> list[Upsizing]:
    return sorted((each for each in upsizings if each.merit), key=lambda each: -each.merit)
