"""The programme as it grows. A step enters it only once its exported file is verified."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.design.changes import Changes, positions
from sectora.design.renewal_report import PipeRenewal, RenewalStep
from sectora.design.report import DesignReport, Metrics
from sectora.design.rules import Fault
from sectora.design.verification import Verdict, judge
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.renewal.lowering import max_drop_m, retreat_m
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.pipe_catalogue import Renewals
from sectora.renewal.pricing import RenewalEvaluator
from sectora.renewal.simulator import RenewalSimulator
from sectora.study import Context

RenewalContext = Context[RenewalParameters, RenewalEvaluator]

_DEFAULT_STEPS = 25
_DROP_RETREAT_M = 0.05  # less drop to try if the exported file fails at the one found in memory
_MAX_RETREATS = 4  # from a drop that a safeguard refuses; each costs a proof
_RETREAT_GROWTH = 3  # from one to the next, since what a rule lacks may not be metres of head


@dataclass(frozen=True)
class RenewedNetwork:
    """The network with some renewals done, as EPANET ran it."""

    renewals: Renewals
    drop_m: float
    metrics: Metrics
    run: Run
    report: DesignReport | None = None


@dataclass(frozen=True)
class Refusal:
    """Renewals that only safeguards refuse: what they would have given, and the first fault."""

    renewals: Renewals
    before: Metrics
    after: Metrics
    junctions_short: int
    fault: str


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
        self.safeguard_refusals: list[Refusal] = []
        self.wanted_m = _wanted_m(self.baseline, self.parameters)
        """By node: the minimum pressure, or a junction's own if that is more."""
        self._context = context
        self._published = replace(context.evaluator, baseline=self.baseline.without_safeguards())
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

    @property
    def backs_off(self) -> bool:
        """Whether pipes that fail together are tried apart. The published methods take or leave them as a whole."""
        return not self.parameters.no_safeguards or bool(self.baseline.safeguards())

    def verify(self, renewals: Renewals) -> RenewedNetwork | None:
        """The network with these renewals, and its sources lowered if asked; None if that breaks a rule."""
        found = 0.0
        if self.parameters.lower_sources:
            found = max_drop_m(self.simulator, self.catalogue, renewals, self.current.drop_m)
        fallbacks = {min(found, self.current.drop_m)}
        if self.backs_off and not self.current.renewals:  # a first step with no drop is better than no programme
            fallbacks.add(0.0)
        drops = {found, round(max(found - _DROP_RETREAT_M, 0), 3), *fallbacks}
        retreats = 0
        while drops:
            drop = max(drops)
            verdict, run = self._judge(self.catalogue.changes(renewals, drop))
            if verdict.valid and verdict.report and run:
                return RenewedNetwork(renewals, drop, verdict.report.metrics, run, verdict.report)
            self.last_fault = verdict.faults[0].message
            drops.remove(drop)
            if self.simulator.learn(renewals, drop, verdict.faults) and drop and retreats < _MAX_RETREATS:
                lack_m = _RETREAT_GROWTH**retreats * verdict.faults[0].severity
                retreats += 1
                drops = {retreat_m(self.simulator, self.catalogue, renewals, drop, lack_m), *(drops & fallbacks)}
        self.refusals += 1
        if run:
            self.record_refusal(renewals, drop, run, verdict.faults)
        return None

    def _judge(self, changes: Changes) -> tuple[Verdict, Run | None]:
        """Fires can cost ten times a run. So where steps get refused, the published rules have the first word."""
        if self.refusals and self.baseline.safeguards():
            verdict, run = judge(self._published, changes, draft=True)
            if not verdict.valid:
                return verdict, run
        return judge(self._context.evaluator, changes, draft=self._draft)

    def record_refusal(self, renewals: Renewals, drop_m: float, run: Run, faults: Sequence[Fault]) -> None:
        """Remember invalid renewals if the published rules would allow them."""
        if {fault.rule for fault in faults} <= {rule.name for rule in self.baseline.safeguards()}:
            after = self._context.evaluator.measure(self.catalogue.changes(renewals, drop_m), run, None).metrics
            short = int((run.lowest_m < self.wanted_m).sum())
            self.safeguard_refusals.append(Refusal(renewals, self.current.metrics, after, short, faults[0].message))

    def safeguard_refused(self, renewals: Renewals) -> bool:
        return any(refusal.renewals == renewals for refusal in self.safeguard_refusals)

    def measure(self, renewals: Renewals) -> RenewedNetwork | None:
        """The network with these renewals, valid or not; None if EPANET cannot run it."""
        verdict, run = judge(self._published, self.catalogue.changes(renewals), draft=True)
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


def _wanted_m(baseline: Baseline, parameters: RenewalParameters) -> Floats:
    wanted = np.where(baseline.run.customers, baseline.min_pressure_m, -np.inf)
    own = parameters.junction_pressures or {}
    np.maximum.at(wanted, positions(baseline.network.node_index, own, "junction"), list(own.values()))
    return wanted
