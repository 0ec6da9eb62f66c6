"""A kind of study: what it must give, and what this layer does for it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic

from sectora.design.cautions import short_deliveries
from sectora.design.report import Objective, Result
from sectora.design.rules.period import WholeDay, is_lengthened, run_original
from sectora.design.unphysical import refuse_unphysical
from sectora.errors import InputError, NoValidDesignError
from sectora.messages import Message
from sectora.network import Network
from sectora.records.parameters import record_values, with_record_values
from sectora.study.context import Context, E, Observer, P, Progress


@dataclass(frozen=True)
class TextTable:
    """A table for the command line. The first `labels` columns hold words, and the others numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1


def figure(value: float | None, form: str) -> str:
    """A cell of a `TextTable`."""
    return "" if value is None else format(value, form)


def money_heading(label: str, result: Result) -> str:
    """The heading of a `TextTable`'s column of money."""
    return f"{label}\n({result.currency})" if result.currency else label


class Study(ABC, Generic[P, E]):
    """Subclass it, and list it in `sectora.kinds`. The subclass's docstring describes its command and its route.

    A study runs as independent chains, whose fronts are merged. A chain depends on its arguments alone, so the answer
    is the same wherever and in whatever order the chains run.
    """

    kind: str
    title: str
    parameters: type[P]
    first_stage: str = Message("study.running_original")
    sequence = False
    """The designs are the steps of a programme, which keep their order. Otherwise they form a Pareto front."""
    draws_districts = False
    """The designs replace any districts that the file came with."""

    def __init__(self) -> None:
        self.parameters.model_rebuild()  # now, since a server's threads would race to build it on first use

    @abstractmethod
    def objectives(self, parameters: P) -> list[Objective]:
        """What the front trades, with the indicator last."""

    @abstractmethod
    def evaluator(self, network: Network, parameters: P) -> E:
        """What designs are judged and priced by. Raises `InputError` for what the study cannot work with."""

    @abstractmethod
    def search(self, context: Context[P, E]) -> None:
        """Offer proven designs to the context. With none, say why in `context.result.obstacle`."""

    def count_chains(self, links: int, parameters: P) -> int:
        return 1

    def summary(self, result: Result) -> Iterator[TextTable | str]:
        """What the command prints of a result."""
        metrics = [objective.metric for objective in result.objectives]
        rows = [[each.id, *(figure(getattr(each.metrics, name), "g") for name in metrics)] for each in result.designs]
        yield TextTable(["Design", *metrics], rows)

    def restore_parameters(
        self,
        stored: Mapping[str, Any],
        waived: Sequence[str] = (),
        scenarios: Iterable[bytes] = (),
        records: Mapping[str, Any] | None = None,
    ) -> P:
        """The parameters of a stored study. One from before the safeguards keeps the rules that it had.

        `scenarios` are files among which to find those that it names, and `records` are its result's.
        """
        parameters = self.parameters.model_validate({"no_safeguards": True, **stored})
        return with_record_values(parameters, records or {}).with_scenario_files(scenarios).waiving(waived)

    def run_chain(self, network: Network, parameters: P, index: int, observer: Observer) -> Result:
        """Search with every safeguard. If nothing keeps them, the default ones give way, and the whole day last."""
        observer = _never_falling(observer)
        try:
            result = self._giving_way(network, parameters, index, observer)
            if result.designs or not is_lengthened(network, parameters):
                return result
            obstacle = result.obstacle
        except (InputError, NoValidDesignError) as error:
            if not is_lengthened(network, parameters):
                raise
            obstacle = str(error)
        return self._giving_way(network, parameters.waiving([WholeDay.name]), index, observer, obstacle)

    def _giving_way(
        self, network: Network, parameters: P, index: int, observer: Observer, obstacle: str | None = None
    ) -> Result:
        context = self._searched(network, parameters, index, observer)
        for safeguard in context.baseline.safeguards():
            if safeguard.is_default and not context.result.designs:
                obstacle = obstacle or context.result.obstacle
                parameters = parameters.waiving([*parameters.waived, safeguard.name])
                context = self._searched(network, parameters, index, observer)
        if parameters.waived:
            context.result.warnings.insert(
                0, Message("study.gave_way", obstacle=obstacle or Message("study.no_design"))
            )
        front = context.front()
        front.warnings += short_deliveries(context.baseline.run, front)
        return front

    def _physical_evaluator(self, network: Network, parameters: P) -> E:
        try:
            evaluator = self.evaluator(network, parameters)
        except InputError:
            refuse_unphysical(run_original(network, parameters))  # which would be the true cause
            raise
        evaluator.baseline.require_physical()
        return evaluator

    def _searched(self, network: Network, parameters: P, index: int, observer: Observer) -> Context[P, E]:
        observer(Progress(0.0, self.first_stage))
        evaluator = self._physical_evaluator(network, parameters)
        baseline = evaluator.baseline
        filled = {"min_pressure": baseline.min_pressure_m, "resilience_pressure": baseline.resilience_pressure_m}
        outline = Result(
            kind=self.kind,
            parameters=parameters.model_dump(mode="json") | filled,
            records=record_values(parameters),
            nodes=list(network.node_ids),
            objectives=self.objectives(parameters),
            demand_factor=baseline.demand_factor,
            judged_hours=baseline.hours,
            waived=sorted(parameters.waived),
            sequence=self.sequence,
            original=evaluator.original(),
            designs=[],
            warnings=[*baseline.warnings(), *evaluator.warnings],
        )
        context = Context(parameters, evaluator, outline, index, observer)
        context.progress(0.0, self.first_stage)
        self.search(context)
        return context


def _never_falling(observer: Observer) -> Observer:
    reached = 0.0

    def observe(progress: Progress) -> None:
        nonlocal reached
        reached = max(reached, progress.fraction)
        observer(replace(progress, fraction=reached))

    return observe
