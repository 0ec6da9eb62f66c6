"""Whole-period verification of what the search finds, and what each failure teaches it."""

from collections.abc import Callable

import numpy as np

from sectora.design.changes import Changes
from sectora.design.district_numbering import sketch
from sectora.design.report import DesignReport
from sectora.design.rules import Fault
from sectora.design.verification import judge
from sectora.districts.blocks import Layout, Physical
from sectora.districts.layout_numbering import Numbering
from sectora.districts.scoring import Scorer
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import EpanetError

_FAILED_SWEEP_SHARE = 0.2  # of a proof: it ends at the first failure


class Verifier:
    """Keeps the layouts that are proven, and hands each one's report to `on_valid`."""

    def __init__(self, scorer: Scorer, numbering: Numbering, on_valid: Callable[[DesignReport], None]) -> None:
        self._scorer = scorer
        self._numbering = numbering
        self._on_valid = on_valid
        self.proven: list[Layout] = []
        self.last_faults: tuple[Fault, ...] = ()
        self._verdicts: dict[str, bool] = {}
        self._run: set[Physical] = set()
        self._failed: set[Physical] = set()

    def verdict(self, layout: Layout) -> bool | None:
        """None if the layout has not been judged."""
        if layout.physical in self._failed:
            return False
        # Both are far quicker to tell than a design's key.
        if layout in self.proven:
            return True
        if layout.physical not in self._run:
            return None
        return self._verdicts.get(self._numbering.changes(layout).key)

    def changes(self, layout: Layout) -> Changes:
        return self._numbering.changes(layout)

    def faults(self, layout: Layout) -> tuple[Fault, ...]:
        return judge(self._scorer.evaluator, self._numbering.changes(layout))[0].faults

    def prove(self, layout: Layout) -> list[Layout]:
        """Judge a layout. If it fails, tighten the rules, and return any safer relatives found on the way."""
        scorer, changes = self._scorer, self._numbering.changes(layout)
        if not scorer.instants.probing.passes_sweep(layout):
            scorer.effort.proved += _FAILED_SWEEP_SHARE * scorer.effort.proof
            self._failed.add(layout.physical)
            return []
        scorer.effort.proved += scorer.effort.proof
        verdict, run = judge(scorer.evaluator, changes)
        report = verdict.report
        self._run.add(layout.physical)
        self._verdicts[changes.key] = valid = report is not None and self._inlets_hold(report)
        if report and valid:
            drawn = sketch(report.districts, len(scorer.parameters.frozen))
            self.proven.append(layout)
            self._on_valid(report.model_copy(update={"sketch": drawn}))
        if report:
            return []
        self.last_faults = verdict.faults
        self._failed.add(layout.physical)
        return [] if run and scorer.instants.learn(layout, verdict.faults, run) else self._blame(layout, changes)

    def _inlets_hold(self, report: DesignReport) -> bool:
        frozen = len(self._scorer.parameters.frozen)
        return not self._scorer.inlet_excess(np.array([each.inlets for each in report.by_district[frozen:]]))

    def _blame(self, layout: Layout, changes: Changes) -> list[Layout]:
        """Bisect for the closure that breaks the run, taking first those that proven designs have, and ban it."""
        scorer, baseline = self._scorer, self._scorer.evaluator.baseline
        trusted = max((each.closed & layout.closed for each in self.proven), key=len, default=frozenset[int]())
        order = sorted(layout.closed, key=lambda link: (link not in trusted, baseline.run.max_flow.value[link], link))
        good, bad = min(len(trusted), len(order) - 1), len(order)
        if not order or scorer.isolated:
            return []
        while bad - good > 1 and scorer.effort.proved < scorer.effort.for_proofs:
            middle = (good + bad) // 2
            trial = layout.closing(frozenset(order[:middle]))
            good, bad = (middle, bad) if self._runs(trial, changes) else (good, middle)
        scorer.banned.update(order[good:bad])
        return [layout.closing(frozenset(order[:good])), layout.closing(layout.closed - scorer.banned)]

    def _runs(self, layout: Layout, like: Changes) -> bool:
        """The rules on a run in memory: quicker than a proof, and never shown."""
        baseline, effort = self._scorer.evaluator.baseline, self._scorer.effort
        effort.proved += effort.run + 5 * effort.solve  # opening the model takes about five solves
        with Engine(baseline.network, baseline.demand_factor) as engine:
            engine.set_closed(layout.closed)
            engine.set_diameters(like.diameters_mm)
            try:
                run = baseline.simulate(engine)
            except EpanetError:
                return False
        return baseline.allows(Changes(like.districts, layout.closed, layout.meters, like.diameters_mm), run)
