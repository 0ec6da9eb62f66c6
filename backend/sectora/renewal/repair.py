"""Repair of a pressure deficit: the cheapest upsizing found that lifts junctions to the minimum, or to their own."""

from collections.abc import Iterator, Sequence

import numpy as np

from sectora.arrays import Mask
from sectora.design.rules.pressure import MinimumPressure
from sectora.design.rules.rule import Fault, named
from sectora.hydraulics.engine import Instant
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.renewal.goals import DeficitGoal
from sectora.renewal.greedy_upsizing import GreedyUpsizer
from sectora.renewal.pipe_catalogue import PipeCatalogue, Renewals
from sectora.renewal.programme import RenewalProgramme
from sectora.renewal.screening import GainEstimator
from sectora.renewal.sifting import first_culprit, valid_part
from sectora.renewal.simulator import Solution, keeps_limits

_MARGIN_M = 0.005  # aimed for over the minimum, since a whole run differs a little from a frozen instant
_MAX_ROUNDS = 8  # each takes a whole run, and may find a further instant with a deficit
_MAX_INSTANTS = 4  # watched at once; every try solves them all
_MAX_UPSIZINGS = 1000  # bounds the time of one lift
_EXCHANGES = {"quick": 3, "standard": 25, "thorough": 150}  # dear pipes to seek a substitute for, with a lift each
_EXCHANGE_LINKS = 2000  # a larger network has fewer exchanges in proportion
_EXCHANGE_OVERSPEND = 1.5  # of the cost to beat: what a substitute may cost before it is trimmed


class RepairStrategy:
    """Lifts by value at the worst instants, takes back spare sizes, exchanges dear pipes, and then runs the period."""

    def __init__(self, programme: RenewalProgramme) -> None:
        self._programme = programme
        self._simulator = programme.simulator
        self._baseline = programme.baseline
        self._catalogue = programme.catalogue
        self._wanted_head_m = self._baseline.run.elevation_m + programme.wanted_m + _MARGIN_M
        self._liftable = np.isfinite(programme.wanted_m)

    def plan(self) -> None:
        programme, minimum = self._programme, self._baseline.min_pressure_m
        if not self._under(self._baseline.run).any():
            programme.notes.append(Message("renewal.nothing_to_repair", minimum=minimum))
            return
        self._add_in_steps(self._search())
        programme.notes += self._left_short(self._under(programme.current.run))

    def _left_short(self, under: Mask) -> Iterator[Message]:
        baseline, ids = self._baseline, self._baseline.network.node_ids
        has_own = ~baseline.run.customers | (self._programme.wanted_m > baseline.min_pressure_m)
        budget = self._programme.parameters.budget
        hindered = "renewal.not_lifted_in_budget" if budget else "renewal.not_lifted_in_rules"
        for code, nodes in (("renewal.not_liftable", ~self._liftable), (hindered, self._liftable)):
            if names := named(ids, under & nodes & ~has_own):
                yield Message(code, nodes=names, minimum=baseline.min_pressure_m)
        if names := named(ids, under & has_own):
            yield Message("renewal.not_lifted_to_own", nodes=names)

    def _under(self, run: Run) -> Mask:
        """The junctions that fall under the pressure wanted for them."""
        return run.lowest_m < self._programme.wanted_m

    @property
    def _goal(self) -> DeficitGoal:
        return DeficitGoal(np.where(self._liftable, self._wanted_head_m, -np.inf))

    def _search(self) -> Renewals:
        """The cheapest valid renewals that leave the fewest junctions short; or else the last tried."""
        run: Run | None = self._baseline.run
        renewals: Renewals = {}
        tried = renewals
        instants: list[Instant] = []
        valid: dict[tuple[int, float], Renewals] = {}
        for _ in range(_MAX_ROUNDS):
            if run is None or not (to_lift := self._under(run) & self._liftable).any():
                break
            deficit_m = np.where(to_lift, self._programme.wanted_m - run.lowest_m, 0)
            worst = run.instants[int(np.bincount(run.min_pressure.step, deficit_m).argmax())]
            instants = [*(each for each in instants if each.time_s != worst.time_s), worst][-_MAX_INSTANTS:]
            self._give_up_unliftable(worst)
            self._simulator.watch(instants)
            renewals = self._cheapened(self._lifted(renewals, self._catalogue))
            tried = renewals or tried
            run = self._simulator.run(renewals)
            faults = self._baseline.faults(self._catalogue.changes(renewals), run) if run else ()
            if run and not faults:
                valid.setdefault((int(self._under(run).sum()), self._catalogue.cost(renewals)), renewals)
            elif run and self._steers_away(renewals, run, faults):
                renewals = {}
                run = self._baseline.run
        if valid:
            return valid[min(valid)]
        return tried if self._programme.backs_off else renewals

    def _steers_away(self, renewals: Renewals, run: Run, faults: Sequence[Fault]) -> bool:
        """Learn from an invalid repair. Returns whether a fresh start would now choose other pipes."""
        programme = self._programme
        programme.record_refusal(renewals, 0.0, run, faults)
        if self._simulator.learn(renewals, 0.0, faults) and not self._simulator.allows(renewals, {}):
            return True
        if not (renewals and programme.backs_off) or any(fault.rule == MinimumPressure.name for fault in faults):
            return False  # the next round lifts the junctions that have fallen
        culprit = first_culprit(programme, renewals)
        self._catalogue = self._catalogue.narrowed([culprit], renewals[culprit], {})
        return True

    def _give_up_unliftable(self, instant: Instant) -> None:
        """Give up the junctions that stay under with every pipe at the largest size, and with only the helpful ones.

        The first alone would wrong a junction that wide pipes drain towards a lower source.
        """
        catalogue, diameters = self._catalogue, self._catalogue.network.diameter_mm
        largest = float(catalogue.sizes_mm[-1])
        links = np.flatnonzero(catalogue.eligible & (diameters <= largest))
        self._simulator.watch([instant])
        today = self._simulator.solve({})
        all_widened = self._simulator.solve(dict.fromkeys(links.tolist(), largest))
        if not (today and all_widened):
            return
        best_head_m = np.maximum(today[0].state.head_m, all_widened[0].state.head_m)
        if (under := self._liftable & (best_head_m < self._wanted_head_m)).any():
            links = links[np.isfinite(catalogue.next_size_mm(diameters[links]))]
            goal = DeficitGoal(np.where(under, self._wanted_head_m, -np.inf))
            estimator = GainEstimator(catalogue, {}, today[0], np.random.default_rng(catalogue.parameters.seed))
            helpful = links[estimator.gains_one_size_up(goal, links) > 0]
            if some_widened := self._simulator.solve(dict.fromkeys(helpful.tolist(), largest)):
                best_head_m = np.maximum(best_head_m, some_widened[0].state.head_m)
        self._liftable &= best_head_m >= self._wanted_head_m - _MARGIN_M

    def _lifted(self, renewals: Renewals, catalogue: PipeCatalogue, budget: float = np.inf) -> Renewals:
        upsizer = GreedyUpsizer(self._simulator, catalogue, self._goal, years=0)
        upsizer.start_from(renewals)
        for _ in range(_MAX_UPSIZINGS):
            if not upsizer.advance(budget, hasty=True):
                break
        return upsizer.renewals

    def _cheapened(self, renewals: Renewals) -> Renewals:
        """Renewals that do as well for less: trimmed, and with other pipes tried in place of the dearest."""
        catalogue = self._catalogue
        if not (standard := self._simulator.solve(renewals)):
            return {}
        renewals = self._trimmed(renewals, standard)
        tried: set[tuple[int, float]] = set()
        scale = min(_EXCHANGE_LINKS / len(catalogue.eligible), 1)
        for _ in range(round(_EXCHANGES[catalogue.parameters.effort] * scale)):
            link = next((link for link in self._dearest_first(renewals) if (link, renewals[link]) not in tried), None)
            if link is None:
                break
            tried.add((link, renewals[link]))
            budget = _EXCHANGE_OVERSPEND * catalogue.cost(renewals)
            substitute = self._lifted(self._one_size_down(renewals, link), catalogue.without([link]), budget)
            if self._does_as_well(substitute, standard):
                renewals = min(renewals, self._trimmed(substitute, standard), key=catalogue.cost)
        return renewals

    def _trimmed(self, renewals: Renewals, standard: Solution) -> Renewals:
        for link in self._dearest_first(renewals):
            while link in renewals and self._does_as_well(smaller := self._one_size_down(renewals, link), standard):
                renewals = smaller
        return renewals

    def _does_as_well(self, renewals: Renewals, standard: Solution) -> bool:
        solution = self._simulator.solve(renewals)
        lifts_as_well = keeps_limits(solution, standard) and self._goal.gain(solution, standard) >= 0
        return lifts_as_well and self._simulator.passes_probes(renewals, {})

    def _one_size_down(self, renewals: Renewals, link: int) -> Renewals:
        """The renewals with one pipe a size smaller, or without that pipe if it has no smaller size."""
        sizes = self._catalogue.sizes_mm
        like_for_like = self._catalogue.rounded_up_mm(self._catalogue.network.diameter_mm[[link]])[0]
        if len(between := sizes[(sizes >= like_for_like) & (sizes < renewals[link])]):
            return {**renewals, link: float(between[-1])}
        return {other: size for other, size in renewals.items() if other != link}

    def _dearest_first(self, renewals: Renewals) -> list[int]:
        return sorted(renewals, key=lambda link: -self._catalogue.cost({link: renewals[link]}))

    def _add_in_steps(self, renewals: Renewals) -> None:
        """Add the pipes in the order that they were chosen, which is by value. An invalid step joins the next."""
        programme = self._programme
        pipes = list(renewals.items())
        spent = np.cumsum([self._catalogue.cost({link: size}) for link, size in pipes])
        affordable = int((spent <= programme.budget).sum())
        step_ends = np.linspace(0, affordable, min(programme.max_steps, affordable) + 1).round().astype(int)
        for end in np.unique(step_ends)[1:]:
            if verified := programme.verify(dict(pipes[:end])):
                programme.add(verified)
        unfinished = len(programme.current.renewals) < affordable
        if unfinished and programme.backs_off and (part := valid_part(programme, dict(pipes[:affordable]))):
            programme.add(part)
        if len(programme.current.renewals) < affordable:
            programme.notes.append(Message("renewal.repair_breaks_rule", fault=programme.last_fault))
