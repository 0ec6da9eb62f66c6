"""The programme by value: the most gain for the money, up to a budget or a number of steps."""

from sectora.renewal.catalogue import Works
from sectora.renewal.climbing import Climber
from sectora.renewal.goals import Blend
from sectora.renewal.programme import Programme, Proof
from sectora.renewal.screening import Move

_MOST_PIPES = 3000
_LEAST_SCALE = 0.02  # of the other indicator's: what hardly moves is not blown up to match
_PATIENCE_LINK_STEPS = {"quick": 1e6, "standard": 5e6, "thorough": 3e7}

_Trail = list[tuple[Move, Works]]


class ByValue:
    """A step gathers moves until one brings in a new pipe; with a budget alone, until it has spent its share."""

    def __init__(self, programme: Programme, weight: float) -> None:
        self._programme, self._parameters, baseline = programme, programme.parameters, programme.baseline
        self._gathers = bool(self._parameters.budget and not self._parameters.steps)
        self._goal = Blend(baseline, weight, 1 - weight)
        self._climber = Climber(programme.bench, programme.catalogue, self._goal, self._parameters)
        affordable = _PATIENCE_LINK_STEPS[self._parameters.effort] / len(baseline.network.link_ids)
        self._patience = int(min(3 * programme.most_steps, 3 + affordable / len(baseline.run.instants)))
        self._unsafe: list[int] = []

    def plan(self) -> None:
        programme = self._programme
        self._stand()
        if not self._parameters.raw_scores:
            self._normalise()
        while programme.steps_left and programme.refusals < 10 + 2 * programme.most_steps and (trail := self._walk()):
            self._settle(trail)
            self._stand()
        programme.note_unsafe(self._unsafe)
        if len(programme.works) >= _MOST_PIPES:
            programme.notes.append(f"The programme stops at {_MOST_PIPES:,} pipes. Continue from its last design.")
        elif programme.works and (programme.spent < 0.9 * programme.budget if self._gathers else programme.steps_left):
            within = " that the budget pays for" * bool(self._parameters.budget)
            programme.notes.append(f"The programme ends here: no further renewal{within} was found to gain anything.")

    def _stand(self) -> None:
        """At the peak of demand, with the tanks as the last step leaves them."""
        programme = self._programme
        programme.bench.watch([programme.run.instants[programme.run.peak_step]], programme.drop_m)
        self._climber.stand_at(programme.works)

    def _normalise(self) -> None:
        """Scale each indicator by the most that one pipe can do for it, keeping the units of resilience."""
        goal, screened = self._goal, self._climber.screen()
        if screened is None or not (goal.of_resilience and goal.of_uniformity):
            return
        screen, solved = screened
        resilience, uniformity = (
            screen.greatest_gain(Blend(goal.baseline, *only).gradient(solved.state)) for only in ((1, 0), (0, 1))
        )
        if resilience and uniformity:
            scale = min(max(uniformity / resilience, _LEAST_SCALE), 1 / _LEAST_SCALE)
            self._goal = self._climber.goal = Blend(goal.baseline, goal.of_resilience, goal.of_uniformity / scale)

    def _walk(self) -> _Trail:
        programme, climber = self._programme, self._climber
        share = programme.spent + (programme.budget - programme.spent) / programme.steps_left
        before = len(programme.works)
        trail: _Trail = []
        while len(climber.works) < _MOST_PIPES and (move := climber.advance(programme.budget, hasty=self._gathers)):
            trail.append((move, climber.works))
            if programme.catalogue.cost(climber.works) >= share if self._gathers else len(climber.works) > before:
                break
        return trail

    def _settle(self, trail: _Trail) -> None:
        """Add the trail as a step; or as much of it as holds, and never try the move after that again."""
        programme = self._programme
        proof = programme.prove(trail[-1][1])
        if proof and self._disappoints(proof):
            self._patience -= 1
            self._shun(max(trail, key=lambda pair: pair[0].merit)[0])
            return
        if not proof:
            good, bad = 0, len(trail)
            while bad - good > 1:
                middle = (good + bad) // 2
                found = programme.prove(trail[middle - 1][1])
                good, bad, proof = (middle, bad, found) if found else (good, middle, proof)
            self._unsafe += trail[good][0].links
            self._shun(trail[good][0])
        if proof and (proof.works is trail[-1][1] or programme.steps_left > 1 or self._patience <= 0):
            programme.add(proof)
        elif proof:
            self._patience -= 1  # the last step is kept for the design at the budget

    def _disappoints(self, proof: Proof) -> bool:
        """A gain at one instant can be a loss once tanks and controls have answered to it."""
        programme, catalogue = self._programme, self._programme.catalogue
        if self._patience <= 0 or self._parameters.lower_sources:
            return False
        before, after = (
            self._goal.of(each.resilience, each.pressure_uniformity)
            for each in (programme.metrics, proof.report.metrics)
        )
        return after <= before and catalogue.repairs_avoided(proof.works) <= catalogue.repairs_avoided(programme.works)

    def _shun(self, move: Move) -> None:
        self._climber.catalogue = self._climber.catalogue.without(move.links)
