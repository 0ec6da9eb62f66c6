"""What the districts study judges and prices its designs by."""

from dataclasses import dataclass, field

from sectora.design.baseline import Baseline
from sectora.design.capacity import capacity_of
from sectora.design.changes import with_closures
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.districts.parameters import DistrictParameters
from sectora.districts.territory import Territory, survey
from sectora.network import Network


@dataclass(frozen=True)
class DistrictEvaluator(Evaluator):
    """An evaluator that knows what may be divided."""

    territory: Territory = field(kw_only=True)


def evaluator_for(network: Network, parameters: DistrictParameters) -> DistrictEvaluator:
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
        Costs(
            baseline.network, parameters.prices or DEFAULT_PRICES, territory.has_valve, has_meter=territory.has_meter
        ),
        balance_of=parameters.balance_of,
        already_closed=parameters.already_closed,
        zero_pressure_m=parameters.zero_pressure,
        required_pressure_m=parameters.required_pressure,
        demand_per_connection_lps=parameters.demand_per_connection,
        territory=territory,
    )
