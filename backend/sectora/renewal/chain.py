"""A renewal study from end to end. Each step builds on the last, so it is one chain."""

from collections.abc import Iterator

from sectora.design.inspection import find_issues
from sectora.design.renewal_report import RenewalReport, VelocityComparison, WeightProgramme
from sectora.design.report import Objective, Result
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.network import Network, NodeKind
from sectora.renewal.bench import Bench
from sectora.renewal.gain import plan_by_gain
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.pricing import evaluator_for
from sectora.renewal.programme import Programme
from sectora.renewal.repair import Repair
from sectora.renewal.value import ByValue
from sectora.renewal.velocity import plan_by_velocity
from sectora.study import Observer, Progress, merge

_OBJECTIVES = [
    Objective(metric="cost"),
    Objective(metric="pressure_uniformity", goal="max"),
    Objective(metric="resilience", goal="max"),
]


class _Chain:
    def __init__(self, network: Network, parameters: RenewalParameters, observer: Observer) -> None:
        if parameters.lower_sources and NodeKind.RESERVOIR not in network.node_kind:
            raise InputError("The network has no reservoir to lower: tanks and inflow junctions feed it.")
        observer(Progress(0.0, "Running the original"))
        self._parameters, self._observer = parameters, observer
        self._evaluator = evaluator_for(network, parameters)
        self._original = self._evaluator.original()
        self._weights = list(dict.fromkeys([parameters.resilience_weight, *parameters.compare_weights]))
        self._programmes: list[Programme] = []
        self._velocity: VelocityComparison | None = None
        self._fraction = 0.03

    def run(self) -> Result:
        evaluator, network = self._evaluator, self._evaluator.baseline.network
        with Engine(network) as held, Engine(network) as running:
            bench = Bench(evaluator.baseline, evaluator.catalogue, held, running, self._beat)
            for weight in self._weights:
                draft = bool(self._programmes)
                programme = Programme(self._parameters, evaluator, bench, self._original, self._stepped, draft=draft)
                self._programmes.append(programme)
                self._stepped()
                self._plan(programme, weight)
        own = self._programmes[0]
        result = self._result([*own.notes, *_lowering_notes(own)])
        return result if result.designs else result.model_copy(update={"obstacle": _obstacle(own)})

    def _plan(self, programme: Programme, weight: float) -> None:
        match self._parameters.strategy:
            case "value":
                ByValue(programme, weight).plan()
            case "gain":
                plan_by_gain(programme, weight)
            case "velocity":
                self._velocity = plan_by_velocity(programme)
            case "repair":
                Repair(programme).plan()

    def _stepped(self) -> None:
        programme, earlier = self._programmes[-1], len(self._programmes) - 1
        done = max(1 - programme.steps_left / programme.most_steps, programme.spent / programme.budget)
        self._fraction = 0.03 + 0.96 * (earlier + done) / len(self._weights)
        self._beat(None if earlier else self._result([]))

    def _beat(self, result: Result | None = None) -> None:
        stage = "Comparing weights" if len(self._programmes) > 1 else "Choosing and proving pipes"
        self._observer(Progress(self._fraction, stage, result))

    def _result(self, notes: list[str]) -> Result:
        baseline, own = self._evaluator.baseline, self._programmes[0]
        filled = {"min_pressure": baseline.min_pressure_m, "resilience_pressure": baseline.resilience_pressure_m}
        told = {"halts", "unsupplied"} | (set() if self._parameters.strategy == "repair" else {"low_pressure"})
        issues = [str(each) for each in find_issues(baseline.run, baseline.min_pressure_m) if each.code in told]
        compared = [
            WeightProgramme(resilience_weight=weight, steps=programme.steps)
            for weight, programme in sorted(zip(self._weights, self._programmes, strict=False))
            if self._parameters.compare_weights
        ]
        result = Result(
            kind="renewal",
            parameters=self._parameters.model_dump(mode="json") | filled,
            nodes=list(baseline.network.node_ids),
            objectives=_OBJECTIVES,
            renewal=RenewalReport(steps=own.steps, weights=compared, velocity=self._velocity, solves=own.bench.solves),
            sequence=True,
            original=self._original,
            designs=own.designs,
            warnings=[*self._evaluator.warnings, *issues, *notes],
        )
        return merge([result])


def _lowering_notes(programme: Programme) -> Iterator[str]:
    if not programme.parameters.lower_sources:
        return
    minimum, first, last = programme.baseline.min_pressure_m, programme.steps[0], programme.steps[-1]
    if first.saving_per_year >= 1:
        yield (
            f"Lowering the sources by {first.source_drop_m:.1f} m saves {first.saving_per_year:,.0f} a year with no "
            "new pipe. Each step's saving and payback include that."
        )
    if last.junctions_under:
        yield f"The sources are lowered only as far as takes nothing from the junctions under {minimum:g} m."
    elif last.min_pressure_m > minimum + 0.1:
        yield f"The sources stop short of a least pressure of {minimum:g} m, where tanks or pumps would fail."


def _obstacle(programme: Programme) -> str:
    if programme.notes:
        return " ".join(programme.notes)
    catalogue = programme.catalogue
    sizes = catalogue.rounded_up_mm(catalogue.network.diameter_mm)
    links = (catalogue.eligible & (sizes <= catalogue.sizes_mm[-1])).nonzero()[0]
    if not len(links):
        return f"No pipe can be renewed: each is to be left alone or is wider than {catalogue.sizes_mm[-1]:g} mm."
    cheapest = catalogue.of_pipes(links, sizes[links]).min()
    if cheapest > programme.budget:
        return f"The budget pays for no pipe: the cheapest to renew costs {cheapest:,.0f}."
    within = " that the budget pays for" * bool(programme.parameters.budget)
    return f"No renewal{within} was found that raises resilience or pressure uniformity."


def run_chain(network: Network, parameters: RenewalParameters, _: int, observer: Observer) -> Result:
    return _Chain(network, parameters, observer).run()
