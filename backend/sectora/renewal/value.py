"""The programme by value: the most gain for the money, up to a budget or a number of steps."""

from dataclasses import replace

from sectora.messages import Message
from sectora.renewal.goals import IndicatorGoal
from sectora.renewal.greedy_upsizing import GreedyUpsizer
from sectora.renewal.pipe_catalogue import Renewals
from sectora.renewal.programme import RenewalProgramme, RenewedNetwork
from sectora.renewal.screening import Upsizing
from sectora.renewal.withholding import Indicators

_MAX_PIPES = 3000  # bounds the time, and the size of the result
_MIN_SCALE = 0.02  # of the other indicator's: one that hardly moves is not blown up to match
_BUDGET_SPENT = 0.9  # the share of the budget from which a programme has not ended early
_MAX_REFUSALS = 10  # each costs a whole run, so the search gives up after these, and some more for each step
_REFUSALS_PER_STEP = 2

# A valid step may be set aside in the hope of a better one. That wastes a whole run, so it is rationed.
_MIN_RETRIES = 3
_MAX_RETRIES_PER_STEP = 3
_RETRY_LINK_STEPS = {"quick": 1e6, "standard": 5e6, "thorough": 3e7}  # the work allowed for further retries


class ValueStrategy:
    """A step gathers upsizings until one brings in a new pipe; with a budget alone, until it has spent its share."""

    def __init__(self, programme: RenewalProgramme, weight: float, *, guarded: bool) -> None:
        self._programme = programme
        self._parameters = parameters = programme.parameters
        self._shares_budget = bool(parameters.budget and not parameters.steps)
        self._goal = IndicatorGoal(programme.baseline, weight, 1 - weight, guarded)
        self._upsizer = GreedyUpsizer(programme.simulator, programme.catalogue, self._goal, parameters.horizon)
        run = programme.baseline.run
        affordable = _RETRY_LINK_STEPS[parameters.effort] / len(run.network.link_ids) / len(run.instants)
        self._retries = int(min(_MAX_RETRIES_PER_STEP * programme.max_steps, _MIN_RETRIES + affordable))
        self._passed_over: list[int] = []
        self._was_disappointed = False

    def plan(self) -> None:
        programme = self._programme
        self._start_from_last_step()
        if not self._parameters.raw_scores:
            self._normalise()
        max_refusals = _MAX_REFUSALS + _REFUSALS_PER_STEP * programme.max_steps
        while programme.steps_left and programme.refusals < max_refusals and (trail := self._gather()):
            self._take(trail)
            self._start_from_last_step()
        programme.note_passed_over(self._passed_over)
        ends_early = programme.spent < _BUDGET_SPENT * programme.budget if self._shares_budget else programme.steps_left
        if len(programme.current.renewals) >= _MAX_PIPES:
            programme.notes.append(Message("renewal.too_many_pipes", count=_MAX_PIPES))
        elif programme.current.renewals and ends_early:
            programme.notes.append(Message("renewal.ends_in_budget" if self._parameters.budget else "renewal.ends"))

    def _start_from_last_step(self) -> None:
        """The search looks at the peak of demand, with the tanks as the last step leaves them."""
        current = self._programme.current
        self._programme.simulator.watch([current.run.instants[current.run.peak_step]], current.drop_m)
        self._upsizer.start_from(current.renewals)

    def _normalise(self) -> None:
        """Scale each indicator by the most that one pipe can do for it, keeping the units of resilience."""
        goal = self._goal
        estimator = self._upsizer.estimator()
        if not (estimator and goal.resilience_weight and goal.uniformity_weight):
            return
        resilience = estimator.max_gain(replace(goal, resilience_weight=1, uniformity_weight=0))
        uniformity = estimator.max_gain(replace(goal, resilience_weight=0, uniformity_weight=1))
        if resilience and uniformity:
            scale = min(max(uniformity / resilience, _MIN_SCALE), 1 / _MIN_SCALE)
            self._goal = replace(goal, uniformity_weight=goal.uniformity_weight / scale)
            self._upsizer.goal = self._goal

    def _gather(self) -> list[tuple[Upsizing, Renewals]]:
        """The trail of one step: each upsizing, with all the renewals up to it."""
        programme, upsizer = self._programme, self._upsizer
        share = programme.spent + (programme.budget - programme.spent) / programme.steps_left
        trail = []
        while len(upsizer.renewals) < _MAX_PIPES:
            if not (upsizing := upsizer.advance(programme.budget, hasty=self._shares_budget)):
                break
            trail.append((upsizing, upsizer.renewals))
            has_new_pipe = len(upsizer.renewals) > len(programme.current.renewals)
            if programme.catalogue.cost(upsizer.renewals) >= share if self._shares_budget else has_new_pipe:
                break
        return trail

    def _take(self, trail: list[tuple[Upsizing, Renewals]]) -> None:
        """Add the trail as a step, unless it disappoints or only a part of it is valid."""
        programme = self._programme
        whole = self._foreseen_to_disappoint(trail[-1][1]) or programme.verify(trail[-1][1])
        if whole and self._disappoints(whole):
            self._was_disappointed = True
            self._retries -= 1
            self._rule_out(max((upsizing for upsizing, _ in trail), key=lambda each: each.merit))
        elif whole:
            programme.add(whole)
        elif part := self._valid_part(trail):
            if programme.steps_left == 1 and self._retries > 0:
                self._retries -= 1  # the last step is kept for the design at the budget
            else:
                programme.add(part)

    def _valid_part(self, trail: list[tuple[Upsizing, Renewals]]) -> RenewedNetwork | None:
        """The longest valid start of an invalid trail, found by halving.

        The upsizing after it is ruled out. If it was a safeguard that refused it, smaller sizes may still do.
        """
        programme = self._programme
        part = None
        good, bad = 0, len(trail)
        while bad - good > 1:
            middle = (good + bad) // 2
            verified = programme.verify(trail[middle - 1][1])
            good, bad = (middle, bad) if verified else (good, middle)
            part = verified or part
        culprit, renewals = trail[good]
        if programme.safeguard_refused(renewals):
            self._upsizer.narrow(culprit, (part or programme.current).renewals)
        else:
            self._passed_over += culprit.links
            self._rule_out(culprit)
        return part

    def _foreseen_to_disappoint(self, renewals: Renewals) -> RenewedNetwork | None:
        """The unproven network if it disappoints. Once a step has, that is worth a run to spare the safeguards."""
        if not (self._was_disappointed and self._retries > 0 and self._programme.baseline.safeguards()):
            return None
        measured = self._programme.measure(renewals)
        return measured if measured and self._disappoints(measured) else None

    def _disappoints(self, after: RenewedNetwork) -> bool:
        """Whether a gain at one instant has become a loss, now that tanks and controls have answered to it."""
        if self._retries <= 0 or self._parameters.lower_sources:
            return False
        before = self._programme.current
        was, now = (Indicators(each.metrics.resilience, each.metrics.pressure_uniformity) for each in (before, after))
        if withholding := self._goal.withholding:
            now = withholding.over_period(after.run, before.run).credit(now, was)
        gains = self._goal.weighted(now) > self._goal.weighted(was)
        repairs_avoided = self._programme.catalogue.repairs_avoided
        return not gains and repairs_avoided(after.renewals) <= repairs_avoided(before.renewals)

    def _rule_out(self, upsizing: Upsizing) -> None:
        self._upsizer.catalogue = self._upsizer.catalogue.without(upsizing.links)
