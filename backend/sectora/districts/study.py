"""The districts study, from a network to proven designs."""

from collections.abc import Iterator
from contextlib import ExitStack

from sectora.design.report import Metrics, Objective, Result
from sectora.districts.chain import Chain
from sectora.districts.count_range import count_range
from sectora.districts.effort import count_chains
from sectora.districts.evaluator import DistrictEvaluator, evaluator_for
from sectora.districts.parameters import DistrictParameters
from sectora.messages import Message
from sectora.network import Network
from sectora.study import Context, Study, TextTable, figure, money_heading

_METRIC = {"resilience": "resilience_loss", "gini": "gini", "std": "std", "cost": "cost"}
_FURTHER_COLUMNS = {
    "readable_share": ("Readable\nshare", ".0%"),
    "gini": ("Gini", ".4f"),
    "std": ("Std", ".4f"),
    "guarded_resilience_loss": ("Guarded\nloss", ".4f"),
}


class DistrictStudy(Study[DistrictParameters, DistrictEvaluator]):
    """Find a front of ways to divide a network into districts, each proven by EPANET."""

    kind = "districts"
    title = Message("study.districts")
    parameters = DistrictParameters
    draws_districts = True

    def objectives(self, parameters: DistrictParameters) -> list[Objective]:
        indicator = Objective(metric=_METRIC[parameters.indicator])
        if parameters.indicator == "resilience" and not parameters.no_safeguards:
            indicator = Objective(metric="guarded_resilience_loss")
        most_districts = Objective(metric="districts", goal="max")
        if parameters.seeks_readable:
            bought = [Objective(metric="readable_share", goal="max"), indicator]
            return [most_districts, Objective(metric="cost"), *(each for each in bought if each.metric != "cost")]
        if parameters.explores:
            return [most_districts, Objective(metric="meters"), indicator]
        if parameters.mode == "metered":
            return [Objective(metric="meters"), indicator]
        return [most_districts, Objective(metric="valves"), indicator]

    def count_chains(self, links: int, parameters: DistrictParameters) -> int:
        return count_chains(links, parameters.effort)

    def evaluator(self, network: Network, parameters: DistrictParameters) -> DistrictEvaluator:
        return evaluator_for(network, parameters)

    def search(self, context: Context[DistrictParameters, DistrictEvaluator]) -> None:
        parameters, baseline, territory = context.parameters, context.baseline, context.evaluator.territory
        context.progress(0.02, Message("districts.finding_communities"))
        context.warn_of_health({"halts", "unsupplied", *(() if baseline.is_for_growth else ("low_pressure",))})
        context.warn(territory.notes)
        if not parameters.seeks_readable:
            context.result.parameters["objective"] = parameters.indicator
        with ExitStack() as stack:
            chain = Chain(context, stack)
            if parameters.explores:
                context.result.district_range = counts = count_range(baseline.run, territory, parameters)
                chain.explore(counts)
            else:
                chain.search_one_count()

    def summary(self, result: Result) -> Iterator[TextTable | str]:
        further = [objective.metric for objective in result.objectives if objective.metric in _FURTHER_COLUMNS]

        def row(name: str, metrics: Metrics) -> list[str]:
            return [
                name,
                *map(str, (metrics.districts, metrics.meters, metrics.valves)),
                *(figure(getattr(metrics, metric), _FURTHER_COLUMNS[metric][1]) for metric in further),
                f"{metrics.resilience_loss:.4f}",
                f"{metrics.min_pressure_m:.2f}",
                f"{metrics.cost:,.0f}",
                figure(metrics.capacity_lps, ",.1f"),
            ]

        headings = ["Design", "Districts", "Meters", "Valves", *(_FURTHER_COLUMNS[metric][0] for metric in further)]
        headings += ["Resilience\nloss", "Least\npressure (m)", money_heading("Cost", result), "Capacity\n(L/s)"]
        rows = [row(each.id, each.metrics) for each in result.designs]
        if result.district_range:
            yield result.district_range.reason
        yield TextTable(headings, [row("original", result.original.metrics), *rows])
