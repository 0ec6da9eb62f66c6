"""Whole-period verification of what the search finds, and what each failure teaches it."""

from collections.abc import Callable

import numpy as np

from sectora.design.changes import Changes
from sectora.design.district_numbering import sketch
from sectora.design.report import DesignReport
from sectora.design.validity import Fault, find_faults
from sectora.design.verification import judge, run_design
from sectora.districts.blocks import Layout
from sectora.districts.numbering import Numbering
from sectora.districts.rules import Rules
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import EpanetError


class Prover:
    """Keeps the designs that are proven. `on_valid` is called after each."""

    def __init__(self, rules: Rules, numbering: Numbering, on_valid: Callable[[], None]) -> None:
        self._rules, self._numbering, self._on_valid = rules, numbering, on_valid
        self.reports: list[DesignReport] = []
        self.proven: list[Layout] = []
        self.last_faults: tuple[Fault, ...] = ()
        self._verdicts: dict[str, bool] = {}
        self._failed: set[tuple[object, ...]] = set()

    def verdict(self, layout: Layout) -> bool | None:
        """None if the layout has not been judged."""
        if (layout.closed, layout.diameters) in self._failed:
            return False
        return self._verdicts.get(self._numbering.changes(layout).key)

    def faults(self, layout: Layout) -> tuple[Fault, ...]:
        return judge(self._rules.evaluator, self._numbering.changes(layout))[0].faults

    def prove(self, layout: Layout) -> list[Layout]:
        """Judge a layout. If it fails, tighten the rules, and return any safer relatives found on the way."""
        rules, changes = self._rules, self._numbering.changes(layout)
        rules.effort.proved += rules.effort.proof
        verdict, run = judge(rules.evaluator, changes)
        report = verdict.report
        self._verdicts[changes.key] = valid = report is not None and self._inlets_hold(report)
        if report and valid:
            drawn = sketch(report.districts, len(rules.parameters.frozen))
            self.reports.append(report.model_copy(update={"sketch": drawn}))
            self.proven.append(layout)
            self._on_valid()
        if report:
            return []
        self.last_faults = verdict.faults
        self._failed.add((layout.closed, layout.diameters))
        return [] if run and rules.screen.learn(layout, verdict.faults, run) else self._blame(layout, changes)

    def _inlets_hold(self, report: DesignReport) -> bool:
        frozen = len(self._rules.parameters.frozen)
        return not self._rules.inlets_astray(np.array([each.inlets for each in report.by_district[frozen:]]))

    def _blame(self, layout: Layout, changes: Changes) -> list[Layout]:
        """Bisect for the closure that breaks the run, taking first those that proven designs have, and ban it."""
        rules, baseline = self._rules, self._rules.evaluator.baseline
        trusted = max((each.closed & layout.closed for each in self.proven), key=len, default=frozenset[int]())
        order = sorted(layout.closed, key=lambda link: (link not in trusted, baseline.run.max_flow.value[link], link))
        good, bad = min(len(trusted), len(order) - 1), len(order)
        if not order or rules.isolated:
            return []
        while bad - good > 1 and rules.effort.proved < rules.effort.for_proofs:
            middle = (good + bad) // 2
            trial = layout.closing(frozenset(order[:middle]))
            good, bad = (middle, bad) if self._runs(trial, changes) else (good, middle)
        rules.banned.update(order[good:bad])
        return [layout.closing(frozenset(order[:good])), layout.closing(layout.closed - rules.banned)]

    def _runs(self, layout: Layout, like: Changes) -> bool:
        """The rules on a run in memory: quicker than a proof, and never shown."""
        baseline, effort = self._rules.evaluator.baseline, self._rules.effort
        effort.proved += effort.run + 5 * effort.solve
        with Engine(baseline.network, baseline.criteria.demand_factor) as engine:
            engine.set_closed(layout.closed)
            engine.set_diameters(like.diameters_mm)
            try:
                run = run_design(baseline, engine)
            except EpanetError:
                return False
        return not find_faults(baseline, Changes(like.districts, layout.closed, layout.meters, like.diameters_mm), run)
