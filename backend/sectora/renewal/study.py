"""The renewal study, from a network to a verified programme. Each step builds on the last, so it is one chain."""

from collections.abc import Iterator

import numpy as np

from sectora.design.renewal_report import RenewalReport, VelocityComparison, WeightProgramme
from sectora.design.report import Objective
from sectora.hydraulics.engine import Engine
from sectora.messages import Message, joined
from sectora.renewal.gain import GainStrategy
from sectora.renewal.held_back import pipes_held_back, sources_held_back
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.pricing import RenewalEvaluator, evaluator_for
from sectora.renewal.programme import RenewalContext, RenewalProgramme
from sectora.renewal.repair import RepairStrategy
from sectora.renewal.simulator import RenewalSimulator
from sectora.renewal.summary import summary
from sectora.renewal.value import ValueStrategy
from sectora.renewal.velocity import plan_by_velocity
from sectora.renewal.withholding import can_withhold
from sectora.study import Study

_SPARE_WORTH_A_NOTE_M = 0.1  # more pressure than this over the minimum means that another rule stopped the lowering


class RenewalStudy(Study[RenewalParameters, RenewalEvaluator]):
    """Find which pipes to replace first, for how much, and what that buys. Each step is proven by EPANET."""

    kind = "renewal"
    title = Message("study.renewal")
    parameters = RenewalParameters
    sequence = True
    evaluator = staticmethod(evaluator_for)
    summary = staticmethod(summary)

    def objectives(self, parameters: RenewalParameters) -> list[Objective]:
        gains = [Objective(metric=metric, goal="max") for metric in ("pressure_uniformity", "resilience")]
        return [Objective(metric="cost"), *gains]

    def search(self, context: RenewalContext) -> None:
        parameters, network = context.parameters, context.baseline.network
        repairs = parameters.strategy == "repair"
        context.warn_of_health({"halts", "unsupplied"} if repairs else {"halts", "unsupplied", "low_pressure"})
        with Engine(network) as frozen, Engine(network) as running, context.baseline.probes() as probes:
            simulator = RenewalSimulator(context.evaluator.catalogue, frozen, running, probes, context.progress)
            own = _Planning(context, simulator, guarded=True).run()
            if not context.result.designs and parameters.strategy == "value" and can_withhold(context.baseline):
                own = _unguarded(context, simulator) or own
            sources_note = sources_held_back(own, context.evaluator)
        context.result.held_back = joined(sources_note, pipes_held_back(own)) or None
        context.warn([*own.notes, *_lowering_notes(own, explained=bool(sources_note))])
        if not context.result.designs:
            context.result.obstacle = joined(*(own.notes or [_obstacle(own)]), pipes_held_back(own))


def _unguarded(context: RenewalContext, simulator: RenewalSimulator) -> RenewalProgramme | None:
    """The honest objective is a default, so it too gives way when no pipe gains by it. The designs say so."""
    programme = _Planning(context, simulator, guarded=False).run()
    for design in context.result.designs:
        design.breaks = joined(design.breaks, Message("renewal.gains_by_withholding"))
    return programme if context.result.designs else None


class _Planning:
    """Plans the study's own programme, then a draft for each weight to compare, and publishes them as they grow."""

    def __init__(self, context: RenewalContext, simulator: RenewalSimulator, *, guarded: bool) -> None:
        self._guarded = guarded
        self._context = context
        self._simulator = simulator
        self._weights = list(dict.fromkeys([context.parameters.resilience_weight, *context.parameters.compare_weights]))
        self._programmes: list[RenewalProgramme] = []
        self._velocity: VelocityComparison | None = None

    def run(self) -> RenewalProgramme:
        context = self._context
        for weight in self._weights:
            draft = bool(self._programmes)
            programme = RenewalProgramme(context, self._simulator, self._publish, draft=draft)
            self._programmes.append(programme)
            self._publish()
            match context.parameters.strategy:
                case "value":
                    ValueStrategy(programme, weight, guarded=self._guarded).plan()
                case "gain":
                    GainStrategy(programme, weight).plan()
                case "velocity":
                    self._velocity = plan_by_velocity(programme)
                case "repair":
                    RepairStrategy(programme).plan()
        self._publish()
        return self._programmes[0]

    def _publish(self) -> None:
        *earlier, latest = self._programmes
        planned = sorted(zip(self._weights, self._programmes, strict=False))
        compared = [WeightProgramme(resilience_weight=weight, steps=each.steps) for weight, each in planned]
        self._context.result.renewal = RenewalReport(
            steps=self._programmes[0].steps,
            weights=compared if self._context.parameters.compare_weights else [],
            velocity=self._velocity,
            solves=self._simulator.solves,
        )
        done = max(1 - latest.steps_left / latest.max_steps, latest.spent / latest.budget)
        stage = Message("renewal.comparing_weights" if earlier else "renewal.choosing")
        self._context.progress(0.03 + 0.96 * (len(earlier) + done) / len(self._weights), stage, publish=not earlier)


def _lowering_notes(programme: RenewalProgramme, *, explained: bool) -> Iterator[str]:
    """What the lowering saves, and why it stops where it does unless that is `explained` already."""
    if not programme.parameters.lower_sources:
        return
    minimum = programme.baseline.min_pressure_m
    first, last = programme.steps[0], programme.steps[-1]
    if first.saving_per_year >= 1:
        yield Message("renewal.lowering_saves", drop=first.source_drop_m, saving=first.saving_per_year)
    if explained:
        return
    if last.junctions_under:
        yield Message("renewal.lowering_spares_junctions", minimum=minimum)
    elif last.min_pressure_m > minimum + _SPARE_WORTH_A_NOTE_M:
        yield Message("renewal.lowering_stops_short", minimum=minimum)


def _obstacle(programme: RenewalProgramme) -> str:
    catalogue = programme.catalogue
    sizes = catalogue.rounded_up_mm(catalogue.network.diameter_mm)
    links = np.flatnonzero(catalogue.eligible & np.isfinite(sizes))
    if not len(links):
        return Message("renewal.no_pipe_to_renew", largest=catalogue.sizes_mm[-1])
    cheapest = catalogue.pipe_costs(links, sizes[links]).min()
    if cheapest > programme.budget:
        return Message("renewal.budget_too_small", cheapest=cheapest)
    return Message("renewal.no_gain_in_budget" if programme.parameters.budget else "renewal.no_gain")
