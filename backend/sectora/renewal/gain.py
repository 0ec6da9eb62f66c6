"""Torres's method: at each step the pipe that does most one size up, whatever it costs."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.messages import Message
from sectora.renewal.goals import IndicatorGoal
from sectora.renewal.pipe_catalogue import Renewals
from sectora.renewal.programme import RenewalProgramme
from sectora.renewal.screening import GainEstimator

_STEEPNESS = 350  # Torres's p
_MAX_PIPES_TRIED = {"quick": 1500, "standard": 3000, "thorough": np.inf}  # a solve each; more are screened first
_BEST_KEPT = 40  # pipes that screening keeps for each indicator
_WORST_KEPT = 3  # likewise, since normalising depends on the worst
_MAX_REFUSALS_IN_A_ROW = 30  # each costs a whole run


def torres_scores(resilience: Floats, uniformity: Floats, weight: float, *, normalise: bool) -> Floats:
    """The logarithm of the exponential weighted sum. Normalised, each indicator spans 0 to 1 over the candidates."""
    terms = []
    for values, share in ((resilience, weight), (uniformity, 1 - weight)):
        if normalise:
            values = (values - values.min()) / (np.ptp(values) or 1)
        if share:
            terms.append(np.log(np.expm1(_STEEPNESS * share)) + _STEEPNESS * values)
    return np.asarray(np.logaddexp.reduce(terms))


class GainStrategy:
    """Tries each pipe at the instant of minimum pressure."""

    def __init__(self, programme: RenewalProgramme, weight: float) -> None:
        self._programme = programme
        self._weight = weight
        self._screens = programme.catalogue.eligible.sum() > _MAX_PIPES_TRIED[programme.parameters.effort]
        self._passed_over: list[int] = []

    def plan(self) -> None:
        if self._screens:
            self._programme.notes.append(Message("renewal.gain_is_screened"))
        while self._programme.steps_left and self._add_step():
            pass
        self._programme.note_passed_over(self._passed_over)

    def _add_step(self) -> bool:
        programme, original = self._programme, self._programme.baseline.run
        instant = programme.current.run.instant_near(original.instants[original.lowest_step].time_s)
        programme.simulator.watch([instant], programme.current.drop_m)
        max_refusals = programme.refusals + _MAX_REFUSALS_IN_A_ROW
        for link, size in self._ranked():
            renewals = {**programme.current.renewals, link: size}
            if self._is_worth_a_run(renewals) and (verified := programme.verify(renewals)):
                programme.add(verified)
                return True
            self._passed_over.append(link)
            if programme.refusals >= max_refusals:
                break
        return False

    def _is_worth_a_run(self, renewals: Renewals) -> bool:
        """Once a run has given the user a reason, pipes that break a limit are passed over without one."""
        if not self._programme.last_fault:
            return True
        return self._programme.simulator.allows(renewals, self._programme.current.renewals)

    def _ranked(self) -> list[tuple[int, float]]:
        """Each pipe whose next size the budget pays for, and that size, best first."""
        programme, renewals = self._programme, self._programme.current.renewals
        catalogue = programme.catalogue.without(self._passed_over)
        pipes = catalogue.in_place(renewals)
        sizes = catalogue.next_size_mm(pipes.diameter_mm)
        links = np.flatnonzero(catalogue.eligible & np.isfinite(sizes))
        added_costs = catalogue.pipe_costs(links, sizes[links]) - pipes.paid[links]
        links = links[added_costs <= programme.budget - programme.spent]
        if self._screens:
            links = self._screened(links)
        goal = IndicatorGoal(programme.baseline)
        before = programme.simulator.solve(renewals) if goal.withholding else []
        tried = []
        indicators = []
        for link, size in zip(links.tolist(), sizes[links].tolist(), strict=True):
            if solution := programme.simulator.solve({**renewals, link: size}):
                tried.append((link, size))
                indicators.append(goal.credited(solution, before))
        if not tried:
            return []
        resilience, uniformity = np.array(indicators).T
        scores = torres_scores(resilience, uniformity, self._weight, normalise=not programme.parameters.raw_scores)
        return [tried[place] for place in np.argsort(-scores, kind="stable").tolist()]

    def _screened(self, links: Ints) -> Ints:
        """The pipes that look best for each indicator, and the few that look worst."""
        programme, baseline = self._programme, self._programme.baseline
        if not (solution := programme.simulator.solve(programme.current.renewals)):
            return links[:0]
        rng = np.random.default_rng(programme.parameters.seed)
        estimator = GainEstimator(programme.catalogue, programme.current.renewals, solution[0], rng)
        kept = []
        for goal in (IndicatorGoal(baseline, resilience_weight=1), IndicatorGoal(baseline, uniformity_weight=1)):
            order = np.argsort(-estimator.gains_one_size_up(goal, links), kind="stable")
            kept += [order[:_BEST_KEPT], order[-_WORST_KEPT:]]
        return links[np.unique(np.concatenate(kept))]
