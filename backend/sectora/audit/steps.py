"""The audit's front: today, then ever more work, each step proven."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from random import Random

from sectora.arrays import Ints
from sectora.audit.evaluator import AuditEvaluator
from sectora.audit.parameters import AuditParameters
from sectora.audit.redrawing import LEAST_GAIN, Redrawer, Redrawing
from sectora.audit.regrouping import regrouped
from sectora.audit.sealing import Sealer
from sectora.audit.today import links_in
from sectora.design.changes import Changes
from sectora.design.report import DesignReport
from sectora.design.verification import judge
from sectora.districts.effort import Budget
from sectora.messages import Message
from sectora.study import Context

_ROUND_STARTS, _ROUND_SHARE = (0.2, 0.55), 0.35  # of the progress: a third round of redrawing seldom finds anything
_MOST_STEPS_A_ROUND = {"quick": 4, "standard": 10, "thorough": 24}  # further districts share a step, and its proof
_MOST_REOPENING_PROOFS = {"quick": 3, "standard": 7, "thorough": 15}
_OPTIONS_TRIED = 2  # for one district: the next is seldom better than the first two
_SAME_SHARE = 1e-6


@dataclass(frozen=True)
class _Step:
    changes: Changes
    report: DesignReport

    @property
    def sound_share(self) -> float:
        return self.report.metrics.sound_share or 0

    @property
    def ailing(self) -> list[int]:
        """The districts that only new boundaries can mend."""
        findings = self.report.audit.findings if self.report.audit else []
        return sorted({each.districts[0] for each in findings if each.kind in ("too_large", "unreadable")})


class Steps:
    """Boundaries are made tight first, since no design is valid until they are. Then districts are redrawn.

    A valve may be shut for a reason that no model shows, so reopening is offered beside that work, never under it.
    """

    def __init__(self, context: Context[AuditParameters, AuditEvaluator], stack: ExitStack) -> None:
        self._context = context
        self._evaluator = evaluator = context.evaluator
        self._level = context.parameters.effort
        run = context.baseline.run
        self._effort = Budget(len(run.network.link_ids), len(run.instants), self._level)
        self._rng = Random(context.parameters.seed)
        self._sealer = Sealer(evaluator, self._effort, stack)

    def take(self) -> None:
        context, evaluator = self._context, self._evaluator
        context.progress(0.05, Message("audit.examining"))
        verdict = judge(evaluator, evaluator.today.changes)[0]
        if verdict.report is None:
            context.result.obstacle = verdict.faults[0].message
            return
        context.offer(verdict.report)
        step = _Step(evaluator.today.changes, verdict.report)
        found = evaluator.examine(step.changes, context.baseline.run)
        if found.unmetered.any() or found.in_pieces.any():
            context.progress(0.1, Message("audit.mending"))
            districts = regrouped(evaluator.today, evaluator.standard.connections)
            step = next(self._built(districts, step), step)
            context.offer(step.report)
        opened = self._reopen(step, self._reopenable(step), 0.15)
        last = self._redraw(step)
        if last is not step:
            self._reopen(last, [link for link in self._reopenable(last) if link in opened], 0.9)

    def _proven(self, changes: Changes) -> _Step | None:
        self._context.progress()
        report = judge(self._evaluator, changes)[0].report
        return _Step(changes, report) if report else None

    def _built(self, districts: Ints, earlier: _Step) -> Iterator[_Step]:
        """These districts, proven: with valves where they can be closed, and then with meters alone."""
        if sealed := self._sealer.sealed(districts, earlier.changes):
            yield _Step(*sealed)
        if step := self._proven(self._sealer.metered(districts, earlier.changes)):
            yield step

    def _reopenable(self, step: _Step) -> list[int]:
        found = self._evaluator.examine(step.changes, self._context.baseline.run)
        return sorted(links_in(found.needlessly_shut & self._evaluator.can_reopen))

    def _reopen(self, step: _Step, links: list[int], fraction: float) -> frozenset[int]:
        """Offer the step with those of these valves reopened that do no harm, found by halving. Returns them."""
        if not links:
            return frozenset()
        self._context.progress(fraction, Message("audit.reopening"))
        best, waiting = step, [links]
        for _ in range(_MOST_REOPENING_PROOFS[self._level]):
            if not waiting:
                break
            group = waiting.pop(0)
            tried = self._proven(replace(best.changes, opened=best.changes.opened.union(group)))
            if tried and tried.sound_share > step.sound_share - _SAME_SHARE:
                best = tried
            elif half := len(group) // 2:
                waiting += [group[:half], group[half:]]
        if best is not step:
            self._context.offer(best.report)
        ids = self._context.baseline.network.link_ids
        if left := [ids[link] for link in links if link not in best.changes.opened]:
            self._context.warn([Message("audit.left_shut", links=left)])
        return best.changes.opened

    def _redraw(self, step: _Step) -> _Step:
        """Mend the districts that are too large or unreadable, and then any such part that this leaves."""
        given_up: set[int] = set()
        for start in _ROUND_STARTS:
            plans = self._plans(step, given_up, start)
            count = min(len(plans), _MOST_STEPS_A_ROUND[self._level])
            for done in range(count):
                group = plans[done * len(plans) // count : (done + 1) * len(plans) // count]
                self._say_redrawing(step, group[0][0].number, start + _ROUND_SHARE * (1 + done / count) / 2)
                ranks = range(max(map(len, group)))
                tries = (self._with(step, [options[rank % len(options)] for options in group]) for rank in ranks)
                if better := next(filter(None, tries), None):
                    step = better
                    self._context.offer(step.report)
                else:
                    given_up.update(options[0].number for options in group)
        names = self._evaluator.today.names_of(step.changes.districts)
        if left := [names[number] for number in step.ailing]:
            self._context.warn([Message("audit.left_as_it_is", districts=left)])
        return step

    def _plans(self, step: _Step, given_up: set[int], start: float) -> list[list[Redrawing]]:
        """The options for each district, that with most gain for its price first. One that has none is given up."""
        redrawer = Redrawer(self._evaluator, step.changes.districts, self._effort, self._rng)
        numbers = [number for number in step.ailing if number not in given_up]
        plans = []
        for done, number in enumerate(numbers):
            self._say_redrawing(step, number, start + _ROUND_SHARE * done / len(numbers) / 2)
            if options := redrawer.options(number, _ROUND_SHARE / len(numbers)):
                plans.append(options[:_OPTIONS_TRIED])
            else:
                given_up.add(number)
        return sorted(plans, key=lambda options: options[0].price / options[0].gain)

    def _say_redrawing(self, step: _Step, number: int, fraction: float) -> None:
        name = next(district.name for district in step.report.by_district if district.number == number)
        self._context.progress(fraction, Message("audit.redrawing", district=name))

    def _with(self, step: _Step, redrawings: list[Redrawing]) -> _Step | None:
        """The next step, if EPANET bears out enough of what these redrawings promise."""
        districts = step.changes.districts
        for redrawing in redrawings:
            districts = redrawing.applied_to(districts, max(int(districts.max()), len(self._evaluator.today.names)))
        promised = sum(each.gain for each in redrawings)
        least = LEAST_GAIN * sum(each.demand_share for each in redrawings)
        best = None
        for built in self._built(districts, step):
            if built.sound_share > (best.sound_share + least if best else step.sound_share + least):
                best = built
            if best and best.sound_share > step.sound_share + promised - least:
                break  # meters in place of its valves would add too little
        return best
