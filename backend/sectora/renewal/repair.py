"""Repair of a pressure deficit: the cheapest upsizing found that lifts the junctions under the minimum."""

import numpy as np

from sectora.arrays import Mask
from sectora.design.phrases import counted, some
from sectora.hydraulics.engine import Instant
from sectora.hydraulics.period import Run
from sectora.renewal.bench import states
from sectora.renewal.catalogue import Catalogue, Works
from sectora.renewal.climbing import Climber
from sectora.renewal.goals import Lift
from sectora.renewal.programme import Programme
from sectora.renewal.screening import Screen

_MARGIN_M = 0.005
_MOST_ROUNDS = 8
_MOST_INSTANTS = 4
_MOST_MOVES = 1000
_EXCHANGES = {"quick": 3, "standard": 25, "thorough": 150}
_EXCHANGE_LINKS = 2000  # on a larger network, fewer in proportion


class Repair:
    """Lift by value at the worst instants, take back spare sizes, try other pipes for the dearest, then run the day."""

    def __init__(self, programme: Programme) -> None:
        self._programme, self._bench, self._baseline = programme, programme.bench, programme.baseline
        self._catalogue, self._parameters = programme.catalogue, programme.parameters
        self._wanted_head_m = self._baseline.run.elevation_m + self._baseline.min_pressure_m + _MARGIN_M
        self._sought = self._baseline.run.customers.copy()

    def plan(self) -> None:
        programme, baseline = self._programme, self._baseline
        if not self._short(baseline.run).any():
            programme.notes.append(
                f"No junction with demand is under {baseline.min_pressure_m:g} m: nothing to repair."
            )
            return
        self._stage(self._search())
        left = np.flatnonzero(baseline.run.customers & (programme.run.lowest_m < baseline.min_pressure_m))
        for nodes, why in (
            (left[~self._sought[left]], "even with every pipe at the largest size"),
            (left[self._sought[left]], "within the rules" + " and the budget" * bool(self._parameters.budget)),
        ):
            if names := [baseline.network.node_ids[node] for node in nodes]:
                programme.notes.append(
                    f"{counted(len(names), 'junction')} could not be lifted to {baseline.min_pressure_m:g} m {why}: "
                    f"{some(names)}."
                )

    def _short(self, run: Run) -> Mask:
        return self._sought & (run.lowest_m < self._baseline.min_pressure_m)

    def _search(self) -> Works:
        """The valid works that leave least lacking, or else the last that were tried."""
        run, works = self._baseline.run, dict[int, float]()
        instants: list[Instant] = []
        valid: list[tuple[int, float, Works]] = []
        for _ in range(_MOST_ROUNDS):
            lack = np.where(self._short(run), self._baseline.min_pressure_m - run.lowest_m, 0)
            instant = run.instants[int(np.bincount(run.min_pressure.step, lack).argmax())]
            instants = [*(each for each in instants if each.time_s != instant.time_s), instant][-_MOST_INSTANTS:]
            self._give_up_on_the_unreachable(instant)
            self._bench.watch(instants)
            works = dict(self._improved(self._lifted(works, self._catalogue)))
            if (after := self._bench.run(works)) is None:
                break
            run = after
            if not self._baseline.faults(self._catalogue.changes(works), run):
                under = self._baseline.run.customers & (run.lowest_m < self._baseline.min_pressure_m)
                valid.append((int(under.sum()), self._catalogue.cost(works), works))
            if not self._short(run).any():
                break
        return min(valid, key=lambda each: each[:2])[2] if valid else works

    def _give_up_on_the_unreachable(self, instant: Instant) -> None:
        """Those that stay short with every pipe at the largest size, and with only those that raise them.

        The first alone would wrong a junction that wide pipes drain towards a lower source.
        """
        catalogue, largest = self._catalogue, float(self._catalogue.sizes_mm[-1])
        links = np.flatnonzero(catalogue.eligible & (catalogue.network.diameter_mm <= largest))
        self._bench.watch([instant])
        today, widest = (self._bench.solve(works) for works in ({}, dict.fromkeys(links.tolist(), largest)))
        if not (today and widest):
            return
        best = np.maximum(today[0].state.head_m, widest[0].state.head_m)
        if (short := self._sought & (best < self._wanted_head_m)).any():
            screen = Screen(catalogue, {}, today[0], np.random.default_rng(self._parameters.seed))
            links = links[np.isfinite(catalogue.next_size_mm(catalogue.network.diameter_mm[links]))]
            raising = links[screen.gains_at((short.astype(float), np.zeros(len(catalogue.eligible))), links) > 0]
            if chosen := self._bench.solve(dict.fromkeys(raising.tolist(), largest)):
                best = np.maximum(best, chosen[0].state.head_m)
        self._sought &= best >= self._wanted_head_m - _MARGIN_M

    @property
    def _goal(self) -> Lift:
        return Lift(np.where(self._sought, self._wanted_head_m, -np.inf), len(self._catalogue.eligible))

    def _lack(self, works: Works) -> float:
        solved = self._bench.solve(works)
        return self._goal.room(states(solved)) if solved else np.inf

    def _lifted(self, works: Works, catalogue: Catalogue, most_cost: float = np.inf) -> Works:
        climber = Climber(self._bench, catalogue, self._goal, self._parameters.model_copy(update={"horizon": 0}))
        climber.stand_at(works)
        for _ in range(_MOST_MOVES):
            if not climber.advance(most_cost, hasty=True):
                break
        return climber.works

    def _smaller(self, works: Works, link: int) -> Works:
        """With one pipe a size down, or left as it is."""
        sizes, network = self._catalogue.sizes_mm, self._catalogue.network
        least = self._catalogue.rounded_up_mm(network.diameter_mm[[link]])[0]
        if len(between := sizes[(sizes >= least) & (sizes < works[link])]):
            return {**works, link: float(between[-1])}
        return {other: size for other, size in works.items() if other != link}

    def _dearest_first(self, works: Works) -> list[int]:
        return sorted(works, key=lambda link: -self._catalogue.cost({link: works[link]}))

    def _trimmed(self, works: Works, allowed: float) -> Works:
        for link in self._dearest_first(works):
            while link in works and self._lack(smaller := self._smaller(works, link)) <= allowed:
                works = smaller
        return works

    def _improved(self, works: Works) -> Works:
        catalogue, allowed = self._catalogue, self._lack(works)
        works, tried = self._trimmed(works, allowed), set[tuple[int, float]]()
        scale = min(_EXCHANGE_LINKS / len(catalogue.eligible), 1)
        for _ in range(round(_EXCHANGES[self._parameters.effort] * scale)):
            link = next((link for link in self._dearest_first(works) if (link, works[link]) not in tried), None)
            if link is None:
                break
            tried.add((link, works[link]))
            other = self._lifted(self._smaller(works, link), catalogue.without([link]), 1.5 * catalogue.cost(works))
            if self._lack(other) <= allowed:
                works = min(works, self._trimmed(other, allowed), key=catalogue.cost)
        return works

    def _stage(self, works: Works) -> None:
        """In the order that they were chosen, which is by value. A step that fails alone joins the next."""
        programme, pipes = self._programme, list(works.items())
        spent = np.cumsum([self._catalogue.cost({link: size}) for link, size in pipes])
        count = int((spent <= programme.budget).sum())
        for end in np.unique(np.linspace(0, count, min(programme.most_steps, count) + 1).round().astype(int))[1:]:
            if proof := programme.prove(dict(pipes[:end])):
                programme.add(proof)
        if len(programme.works) < count:
            programme.notes.append(f"The whole repair would break a rule. {programme.faults[0].message}")
