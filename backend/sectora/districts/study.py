"""The districts study, from a network to proven designs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

from sectora.design.baseline import Baseline
from sectora.design.capacity import capacity_of
from sectora.design.changes import with_closures
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.design.report import Communities, Metrics, Objective, Result
from sectora.districts.critical_instants import CriticalInstants
from sectora.districts.effort import Budget, count_chains
from sectora.districts.held_back import held_back
from sectora.districts.infeasibility import explain, size_warning
from sectora.districts.isolated import IsolatedSearch, first_partition
from sectora.districts.layout_numbering import Numbering
from sectora.districts.metered import MeteredSearch
from sectora.districts.moves import Moves
from sectora.districts.parameters import DistrictParameters
from sectora.districts.partitions import Partition, Partitioner
from sectora.districts.probing import Probing
from sectora.districts.scoring import Scorer
from sectora.districts.search import Search
from sectora.districts.territory import Territory, survey
from sectora.districts.verifier import Verifier
from sectora.districts.weights import link_weights
from sectora.hydraulics.engine import Engine
from sectora.messages import Message
from sectora.network import Network
from sectora.study import Context, Study, TextTable, figure

_METRIC = {"resilience": "resilience_loss", "gini": "gini", "std": "std", "cost": "cost"}
_FURTHER_COLUMNS = {"gini": "Gini", "std": "Std", "guarded_resilience_loss": "Guarded\nloss"}
_FIRST_PARTITION_SHARE = 0.1  # the most of the search that it is charged: a hard one must not starve what follows


@dataclass(frozen=True)
class DistrictEvaluator(Evaluator):
    """An evaluator that knows what may be divided."""

    territory: Territory = field(kw_only=True)


class DistrictStudy(Study[DistrictParameters, DistrictEvaluator]):
    """Find a front of ways to divide a network into districts, each proven by EPANET."""

    kind = "districts"
    title = Message("study.districts")
    parameters = DistrictParameters
    draws_districts = True

    def objectives(self, parameters: DistrictParameters) -> list[Objective]:
        indicator = Objective(metric=_METRIC[parameters.objective])
        if parameters.objective == "resilience" and not parameters.no_safeguards:
            indicator = Objective(metric="guarded_resilience_loss")
        if parameters.mode == "metered":
            return [Objective(metric="meters"), indicator]
        return [Objective(metric="districts", goal="max"), Objective(metric="valves"), indicator]

    def count_chains(self, links: int, parameters: DistrictParameters) -> int:
        return count_chains(links, parameters.effort)

    def evaluator(self, network: Network, parameters: DistrictParameters) -> DistrictEvaluator:
        """Its baseline is the original at the design demand, with the closures that already exist."""

        def prepare(scenario: Network) -> Network:
            return with_closures(scenario, [link for link in parameters.already_closed if link in scenario.link_index])

        baseline = Baseline(with_closures(network, parameters.already_closed), parameters, prepare=prepare)
        if parameters.capacity is not None:
            criteria = parameters.model_copy(update={"min_pressure": baseline.min_pressure_m})
            factor = parameters.capacity * capacity_of(baseline).factor
            baseline = Baseline(baseline.network, criteria, factor, prepare=prepare)
        territory = survey(baseline.run, parameters)
        return DistrictEvaluator(
            baseline,
            Costs(baseline.network, parameters.prices or DEFAULT_PRICES, territory.has_valve),
            balance_of=parameters.balance_of,
            already_closed=parameters.already_closed,
            zero_pressure_m=parameters.zero_pressure,
            required_pressure_m=parameters.required_pressure,
            territory=territory,
        )

    def search(self, context: Context[DistrictParameters, DistrictEvaluator]) -> None:
        parameters, evaluator, baseline = context.parameters, context.evaluator, context.baseline
        isolated = parameters.mode == "isolated"
        effort = Budget(len(baseline.network.link_ids), len(baseline.run.instants), parameters.effort)
        context.progress(0.02, Message("districts.finding_communities"))
        shared_rng = Random(parameters.seed)  # every chain draws the same first partition, to number districts by
        weights = link_weights(baseline, parameters.weight)
        partitioner = Partitioner(parameters, evaluator, weights, effort)
        if isolated:
            partition = first_partition(baseline.run, evaluator.territory, parameters, weights, shared_rng)
        else:
            partition = partitioner.first(evaluator.territory, shared_rng)
        effort.searched = min(effort.searched, _FIRST_PARTITION_SHARE * effort.for_search)
        _fill_outline(context, partition)

        with Engine(baseline.network, baseline.demand_factor) as engine, baseline.probes() as probes:
            instants = CriticalInstants(baseline, engine, effort, Probing(probes, effort), lenient_on_tanks=isolated)
            scorer = Scorer(parameters, evaluator, partition.blocks, instants, effort)
            verifier = Verifier(scorer, Numbering(partition.blocks, partition.labels), context.offer)
            search = Search(Moves(scorer), verifier, Random(f"{parameters.seed}/{context.index}"))
            plan = IsolatedSearch(search, partition) if isolated else MeteredSearch(search, partitioner, partition)
            for stage in plan.run():
                context.progress(0.04 + 0.95 * effort.share_spent(), stage)
            context.progress(stage=Message("districts.proving"))
            search.prove(effort.designs, 1.0)
            if not verifier.proven:
                search.last_resort()
            if verifier.proven:
                context.warn(size_warning(scorer, partition))
                context.result.held_back = held_back(search)
            else:
                context.result.obstacle = explain(search)

    def summary(self, result: Result) -> Iterator[TextTable]:
        further = [objective.metric for objective in result.objectives if objective.metric in _FURTHER_COLUMNS]

        def row(name: str, metrics: Metrics) -> list[str]:
            return [
                name,
                *map(str, (metrics.districts, metrics.meters, metrics.valves)),
                *(figure(getattr(metrics, metric), ".4f") for metric in further),
                f"{metrics.resilience_loss:.4f}",
                f"{metrics.min_pressure_m:.2f}",
                f"{metrics.cost:,.0f}",
                figure(metrics.capacity_lps, ",.1f"),
            ]

        headings = ["Design", "Districts", "Meters", "Valves", *(_FURTHER_COLUMNS[metric] for metric in further)]
        headings += ["Resilience\nloss", "Least\npressure (m)", "Cost", "Capacity\n(L/s)"]
        rows = [row(each.id, each.metrics) for each in result.designs]
        yield TextTable(headings, [row("original", result.original.metrics), *rows])


def _fill_outline(context: Context[DistrictParameters, DistrictEvaluator], partition: Partition) -> None:
    """Publish what is known before the search: the count, the communities and the warnings."""
    blocks, result = partition.blocks, context.result
    if context.parameters.mode == "metered" and not context.parameters.size_target:
        result.parameters["districts"] = blocks.territory.count
    result.communities = Communities(
        count=len(set(partition.communities[blocks.first_free :].tolist())),
        modularity=partition.modularity,
        cut_links=len(blocks.layout(partition.communities).cut),
    )
    to_be_reinforced = context.baseline.is_for_growth
    context.warn_of_health({"halts", "unsupplied"} if to_be_reinforced else {"halts", "unsupplied", "low_pressure"})
    context.warn(context.evaluator.territory.notes)
    context.progress(0.04, publish=True)
