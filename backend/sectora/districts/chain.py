"""One chain of a districts study, from a network to proven designs."""

from dataclasses import replace
from random import Random

from sectora.design.baseline import Baseline
from sectora.design.capacity import capacity_of
from sectora.design.changes import with_closures
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.design.inspection import find_issues
from sectora.design.report import Communities, Result
from sectora.districts.effort import Effort
from sectora.districts.isolated import IsolatedSearch, first_partition
from sectora.districts.metered import MeteredSearch
from sectora.districts.moves import Districting
from sectora.districts.numbering import Numbering
from sectora.districts.obstacles import explain, size_warning
from sectora.districts.parameters import DistrictParameters, criteria_of
from sectora.districts.partitions import Partitioner
from sectora.districts.proving import Prover
from sectora.districts.rules import Rules, objectives_of
from sectora.districts.screen import Screen
from sectora.districts.search import Search
from sectora.districts.territory import Territory, survey
from sectora.districts.weights import link_weights
from sectora.hydraulics.engine import Engine
from sectora.network import Network
from sectora.study.model import Observer, Progress, merge


def baseline_for(network: Network, parameters: DistrictParameters) -> Baseline:
    """The original at the design demand, with the closures that already exist."""
    baseline = Baseline(with_closures(network, parameters.already_closed), criteria_of(parameters))
    if parameters.capacity is None:
        return baseline
    factor = parameters.capacity * capacity_of(baseline).factor
    return Baseline(
        baseline.network, replace(baseline.criteria, min_pressure=baseline.min_pressure_m, demand_factor=factor)
    )


def _surveyed(network: Network, parameters: DistrictParameters) -> tuple[Evaluator, Territory]:
    baseline = baseline_for(network, parameters)
    territory = survey(baseline.run, parameters)
    costs = Costs(baseline.network, parameters.prices or DEFAULT_PRICES, territory.has_valve)
    return Evaluator(baseline, costs, parameters.balance_of, already_closed=parameters.already_closed), territory


def evaluator_for(network: Network, parameters: DistrictParameters) -> Evaluator:
    return _surveyed(network, parameters)[0]


class _Chain:
    def __init__(self, network: Network, parameters: DistrictParameters, index: int, observer: Observer) -> None:
        self._parameters, self._index, self._observer = parameters, index, observer
        self._stage, self._fraction = "Running the original", 0.0
        observer(Progress(0.0, self._stage))
        self._evaluator, self._territory = _surveyed(network, parameters)
        self._baseline = baseline = self._evaluator.baseline
        self._effort = Effort(len(network.link_ids), len(baseline.run.instants), parameters.effort)

    def run(self) -> Result:
        with Engine(self._baseline.network, self._baseline.criteria.demand_factor) as engine:
            return self._search(engine)

    def _search(self, engine: Engine) -> Result:
        parameters, baseline, effort = self._parameters, self._baseline, self._effort
        self._observer(Progress(0.02, "Finding communities"))
        shared = Random(parameters.seed)  # every chain draws the same first partition, to number districts by
        weights = link_weights(baseline, parameters.weight)
        partitioner = Partitioner(parameters, self._evaluator, weights, effort)
        if parameters.mode == "metered":
            partition = partitioner.first(self._territory, shared)
        else:
            partition = first_partition(baseline.run, self._territory, parameters, weights, shared)
        effort.searched = min(effort.searched, 0.1 * effort.for_search)
        blocks = partition.blocks
        self._result = self._outline(
            Communities(
                count=len(set(partition.communities[blocks.first_free :].tolist())),
                modularity=partition.modularity,
                cut_links=len(blocks.layout(partition.communities).cut),
            ),
            blocks.territory.count,
        )
        screen = Screen(baseline, engine, effort, bold=parameters.mode == "isolated")
        rules = Rules(parameters, self._evaluator, blocks, screen, effort)
        self._prover = Prover(rules, Numbering(blocks, partition.labels), lambda: self._report(self._front()))
        problem = Districting(rules, boundaries_move=not parameters.fixed_boundaries)
        search = Search(problem, self._prover, Random(f"{parameters.seed}/{self._index}"))
        plan = IsolatedSearch(search, partition) if rules.isolated else MeteredSearch(search, partitioner, partition)
        self._report(self._result)
        for self._stage in plan.run():
            self._report()
        self._stage = "Proving designs"
        search.prove(effort.designs, 1.0)
        if not self._prover.reports:
            search.last_resort()
        result = self._front()
        if not result.designs:
            return result.model_copy(update={"obstacle": explain(search)})
        return result.model_copy(update={"warnings": [*result.warnings, *size_warning(rules, partition)]})

    def _outline(self, communities: Communities, count: int) -> Result:
        parameters, baseline = self._parameters, self._baseline
        filled: dict[str, object] = {
            "min_pressure": baseline.min_pressure_m,
            "resilience_pressure": baseline.resilience_pressure_m,
        }
        if parameters.mode == "metered" and not parameters.size_target:
            filled["districts"] = count
        issues = find_issues(baseline.run, baseline.min_pressure_m)
        told = {"halts", "unsupplied"} | ({"low_pressure"} if baseline.criteria.demand_factor <= 1 else set())
        return Result(
            kind="districts",
            parameters=parameters.model_dump(mode="json") | filled,
            nodes=list(baseline.network.node_ids),
            objectives=objectives_of(parameters),
            demand_factor=baseline.criteria.demand_factor,
            communities=communities,
            original=self._evaluator.original(),
            designs=[],
            warnings=[*(str(issue) for issue in issues if issue.code in told), *self._territory.notes],
        )

    def _front(self) -> Result:
        return merge([self._result.model_copy(update={"designs": self._prover.reports})])

    def _report(self, result: Result | None = None) -> None:
        effort = self._effort
        proofs = min(effort.for_proofs, 1.3 * effort.designs * effort.proof)
        done = (min(effort.searched, effort.for_search) + min(effort.proved, proofs)) / (effort.for_search + proofs)
        self._fraction = max(self._fraction, 0.04 + 0.95 * done)
        self._observer(Progress(self._fraction, self._stage, result))


def run_chain(network: Network, parameters: DistrictParameters, index: int, observer: Observer) -> Result:
    return _Chain(network, parameters, index, observer).run()
