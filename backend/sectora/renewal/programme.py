"""The programme as it grows. A step enters it only once its exported file is verified."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sectora.design.renewal_report import PipeRenewal, RenewalStep
from sectora.design.report import DesignReport, Metrics
from sectora.design.verification import judge
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.renewal.lowering import max_drop_m
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.pipe_catalogue import Renewals
from sectora.renewal.pricing import RenewalEvaluator
from sectora.renewal.simulator import RenewalSimulator
from sectora.study import Context

RenewalContext = Context[RenewalParameters, RenewalEvaluator]

_DEFAULT_STEPS = 25
_DROP_RETREAT_M = 0.05  # less drop to try if the exported file fails at the one found in memory


@dataclass(frozen=True)
class RenewedNetwork:
    """The network with some renewals done, as EPANET ran it."""

    renewals: Renewals
    drop_m: float
    metrics: Metrics
    run: Run
    report: DesignReport | None = None


class RenewalProgramme:
    """The steps so far. `on_step` is called after each. A `draft` is verified alike, but its steps name no design."""

    def __init__(
        self, context: RenewalContext, simulator: RenewalSimulator, on_step: Callable[[], None], *, draft: bool
    ) -> None:
        self.simulator = simulator
        self.catalogue = context.evaluator.catalogue
        self.baseline = context.baseline
        self.parameters = context.parameters
        self.budget = self.parameters.budget or np.inf
        self.max_steps = self.parameters.steps or _DEFAULT_STEPS
        self._draft = draft
        self.notes: list[str] = []
        self.refusals = 0
        self.last_fault = ""
        self._context = context
        self._on_step = on_step
        self.current = RenewedNetwork({}, 0.0, context.result.original.metrics, self.baseline.run)
        if self.parameters.lower_sources:
            self.current = self.verify({}) or self.current
        self.steps = [self._step(0, None, [])]

    @property
    def spent(self) -> float:
        return self.steps[-1].cost

    @property
    def steps_left(self) -> int:
        return self.max_steps + 1 - len(self.steps)

    def verify(self, renewals: Renewals) -> RenewedNetwork | None:
        """The network with these renewals, and its sources lowered if asked; None if that breaks a rule."""
        drops = {0.0}
        if self.parameters.lower_sources:
            found = max_drop_m(self.simulator, self.catalogue, renewals, self.current.drop_m)
            drops = {found, round(max(found - _DROP_RETREAT_M, 0), 3), min(found, self.current.drop_m)}
        for drop in sorted(drops, reverse=True):
            verdict, run = judge(self._context.evaluator, self.catalogue.changes(renewals, drop), draft=self._draft)
            if verdict.valid and verdict.report and run:
                return RenewedNetwork(renewals, drop, verdict.report.metrics, run, verdict.report)
            self.last_fault = verdict.faults[0].message
        self.refusals += 1
        return None

    def measure(self, renewals: Renewals) -> RenewedNetwork | None:
        """The network with these renewals, valid or not; None if EPANET cannot run it."""
        verdict, run = judge(self._context.evaluator, self.catalogue.changes(renewals), draft=True)
        return RenewedNetwork(renewals, 0.0, verdict.report.metrics, run) if verdict.report and run else None

    def add(self, verified: RenewedNetwork) -> None:
        catalogue, network = self.catalogue, self.catalogue.network
        before = self.current.renewals
        pipes = [
            PipeRenewal(
                pipe=network.link_ids[link],
                length_m=float(network.length_m[link]),
                from_mm=before.get(link, round(float(network.diameter_mm[link]), 6)),
                to_mm=size,
                cost=catalogue.cost({link: size}) - catalogue.cost({link: before[link]} if link in before else {}),
            )
            for link, size in verified.renewals.items()
            if before.get(link) != size
        ]
        self.current = verified
        design = None if self._draft else verified.report
        if design:
            self._context.result.designs.append(design)
        self.steps.append(self._step(len(self.steps), design.key if design else None, pipes))
        self._on_step()

    def note_passed_over(self, links: list[int]) -> None:
        if names := [self.catalogue.network.link_ids[link] for link in links]:
            self.notes.append(Message("renewal.passed_over", pipes=names, fault=self.last_fault))

    def _step(self, number: int, design: str | None, pipes: list[PipeRenewal]) -> RenewalStep:
        current, baseline = self.current, self.baseline
        return RenewalStep(
            step=number,
            design=design,
            pipes=pipes,
            length_m=float(baseline.network.length_m[list(current.renewals)].sum()),
            junctions_under=int((current.run.lowest_m < baseline.min_pressure_m)[baseline.run.customers].sum()),
            source_drop_m=current.drop_m,
            repairs_avoided_per_year=self.catalogue.repairs_avoided(current.renewals),
            **current.metrics.model_dump(include=set(RenewalStep.model_fields)),
        )
