"""The programme as it grows. A step enters it only once its exported file is proven."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sectora.design.phrases import counted, some
from sectora.design.renewal_report import PipeRenewal, RenewalStep
from sectora.design.report import DesignReport, Metrics, Original
from sectora.design.rules import Fault
from sectora.design.verification import judge
from sectora.hydraulics.period import Run
from sectora.renewal.bench import Bench
from sectora.renewal.catalogue import Works
from sectora.renewal.lowering import greatest_drop
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.pricing import RenewalEvaluator

_DEFAULT_STEPS = 25


@dataclass(frozen=True)
class Proof:
    """Works that keep every rule."""

    works: Works
    drop_m: float
    report: DesignReport
    run: Run


class Programme:
    """`on_step` is called after each step. `faults` are those of the last works that were refused.

    A draft is proven alike, but for its steps' figures only: they name no design.
    """

    def __init__(
        self,
        parameters: RenewalParameters,
        evaluator: RenewalEvaluator,
        bench: Bench,
        original: Original,
        on_step: Callable[[], None],
        *,
        draft: bool = False,
    ) -> None:
        self.parameters, self.bench = parameters, bench
        self.catalogue, self.baseline = evaluator.catalogue, evaluator.baseline
        self._evaluator, self._on_step, self._draft = evaluator, on_step, draft
        self.budget = parameters.budget or np.inf
        self.most_steps = parameters.steps or _DEFAULT_STEPS
        self.works: Works = {}
        self.drop_m, self.run, self.metrics = 0.0, self.baseline.run, original.metrics
        self.designs: list[DesignReport] = []
        self.notes: list[str] = []
        self.faults: tuple[Fault, ...] = ()
        self.refusals = 0
        if parameters.lower_sources and (start := self.prove({})):
            self.drop_m, self.run, self.metrics = start.drop_m, start.run, start.report.metrics
        self.steps = [self._step(0, None, [])]

    @property
    def spent(self) -> float:
        return self.steps[-1].cost

    @property
    def steps_left(self) -> int:
        return self.most_steps + 1 - len(self.steps)

    def prove(self, works: Works) -> Proof | None:
        drops = [0.0]
        if self.parameters.lower_sources:
            found = greatest_drop(self.bench, self.catalogue, works, self.drop_m)
            drops = sorted({found, round(max(found - 0.05, 0), 3), min(found, self.drop_m)}, reverse=True)
        for drop in drops:
            verdict, run = judge(self._evaluator, self.catalogue.changes(works, drop), draft=self._draft)
            if verdict.valid and verdict.report and run:
                return Proof(works, drop, verdict.report, run)
            self.faults = verdict.faults
        self.refusals += 1
        return None

    def look_at(self, works: Works) -> tuple[Metrics, Run] | None:
        """The figures of works that are not to be a step, valid or not; None if EPANET cannot run them."""
        verdict, run = judge(self._evaluator, self.catalogue.changes(works), draft=True)
        return (verdict.report.metrics, run) if verdict.report and run else None

    def add(self, proof: Proof) -> None:
        catalogue, network, before = self.catalogue, self.catalogue.network, self.works
        pipes = [
            PipeRenewal(
                pipe=network.link_ids[link],
                length_m=float(network.length_m[link]),
                from_mm=before.get(link, round(float(network.diameter_mm[link]), 6)),
                to_mm=size,
                cost=catalogue.cost({link: size}) - catalogue.cost({link: before[link]} if link in before else {}),
            )
            for link, size in proof.works.items()
            if before.get(link) != size
        ]
        self.works, self.drop_m, self.run, self.metrics = proof.works, proof.drop_m, proof.run, proof.report.metrics
        self.designs += [] if self._draft else [proof.report]
        self.steps.append(self._step(len(self.steps), None if self._draft else proof.report.key, pipes))
        self._on_step()

    def note_unsafe(self, links: list[int]) -> None:
        if links:
            names = [self.catalogue.network.link_ids[link] for link in links]
            self.notes.append(
                f"The programme passes over {counted(len(names), 'pipe')} whose renewal would break a rule: "
                f"{some(names)}. {self.faults[0].message}"
            )

    def _step(self, number: int, design: str | None, pipes: list[PipeRenewal]) -> RenewalStep:
        metrics, baseline = self.metrics, self.baseline
        return RenewalStep(
            step=number,
            design=design,
            pipes=pipes,
            length_m=float(baseline.network.length_m[list(self.works)].sum()),
            junctions_under=int((self.run.lowest_m < baseline.min_pressure_m)[baseline.run.customers].sum()),
            source_drop_m=self.drop_m,
            repairs_avoided_per_year=self.catalogue.repairs_avoided(self.works),
            **metrics.model_dump(include=set(RenewalStep.model_fields)),
        )
