"""The peer of the search for valve sites: trying every set of them."""

from itertools import combinations

import numpy as np

from sectora import Network, PressureParameters
from sectora.pressure import STUDY
from sectora.pressure.constraints import PrvConstraints
from sectora.pressure.direct import best_settings
from sectora.pressure.estimates import Estimate, SetEstimator
from sectora.pressure.objective import pressure_weights
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.sites import SiteFinder
from sectora.pressure.sketch import NetworkSketch
from sectora.pressure.timetable import Timetable
from sectora.pressure.trial import SiteGroup, ValveSite

_HOURS = 6
_FINALISTS = 25
_ROUNDS = 30


class Enumeration:
    """A valve may go on any pipe, in each direction that its water ever takes.

    Every single valve is set over the whole day in EPANET. That would take a quarter of an hour for the larger sets,
    so each of those is set on the study's sketch of the network, and the best of them in EPANET.
    """

    def __init__(self, network: Network, parameters: PressureParameters) -> None:
        baseline = STUDY.evaluator(network, parameters).baseline
        constraints = PrvConstraints(baseline, pressure_weights=pressure_weights(parameters, baseline.run))
        timetable = Timetable.of(baseline.run, parameters)
        with PrvSimulator(constraints, timetable) as simulator:
            self._untouched = untouched = simulator.run(timetable.no_valves)
        flows_to = np.column_stack([untouched.least_flow_lps < 0, untouched.most_flow_lps > 0])
        places = np.argwhere(SiteFinder(untouched, parameters).fits & flows_to).tolist()
        self._sites = [ValveSite(link, int(network.ends[link, end]), "picked") for link, end in places]
        self._estimator = SetEstimator(NetworkSketch(untouched, np.zeros(len(flows_to), bool), _HOURS))

    def sets(self, count: int) -> list[SiteGroup]:
        return [sites for sites in combinations(self._sites, count) if len({site.link for site in sites}) == count]

    def least_score(self, count: int) -> float:
        if count == 1:
            starts = {sites: self._untouched.neutral_settings_m(sites) for sites in self.sets(1)}
        else:
            starts = {each.sites: self._estimator.settings_m(each) for each in self._finalists(count)}
        least = self._untouched.score
        for sites, start_m in starts.items():
            with self._untouched.simulator.with_valves(sites) as simulator:
                if trial := best_settings(simulator, start_m, _ROUNDS, lambda: None):
                    least = min(least, trial.score)
        return least

    def _finalists(self, count: int) -> list[Estimate]:
        best: list[Estimate] = []
        for sites in self.sets(count):
            to_beat = best[-1].saving if len(best) == _FINALISTS else -np.inf
            if found := self._estimator.settle(sites, self._estimator.nothing, to_beat):
                best = sorted([*best, found], key=lambda each: -each.saving)[:_FINALISTS]
        return best
