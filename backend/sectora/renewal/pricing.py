"""What a renewal study judges and prices designs by."""

from dataclasses import dataclass, field, replace

from sectora.design.baseline import Baseline
from sectora.design.changes import Changes
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.design.report import Performance
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import Network, NodeKind
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.pipe_catalogue import PipeCatalogue
from sectora.study.leak_calibration import with_leakage


class _RenewalCosts(Costs):
    """Prices pipes by the catalogue, and any device that an edit adds by the built-in table."""

    def __init__(self, catalogue: PipeCatalogue) -> None:
        super().__init__(catalogue.network, DEFAULT_PRICES, built=catalogue.built)
        self._catalogue = catalogue

    def of(self, changes: Changes) -> float:
        return super().of(replace(changes, diameters_mm={})) + self._catalogue.cost(changes.diameters_mm)


@dataclass(frozen=True)
class RenewalEvaluator(Evaluator):
    """An evaluator whose savings include the repairs that new pipes avoid."""

    catalogue: PipeCatalogue = field(kw_only=True)

    def measure(self, changes: Changes, run: Run, engine: Engine | None) -> Performance:
        figures = super().measure(changes, run, engine)
        metrics = figures.metrics
        metrics.saving_per_year = (metrics.saving_per_year or 0) + self.catalogue.repairs_avoided(changes.roughness)
        pays_back = metrics.saving_per_year > 0 and metrics.cost > 0
        metrics.payback_years = metrics.cost / metrics.saving_per_year if pays_back else None
        return figures


def evaluator_for(network: Network, parameters: RenewalParameters) -> RenewalEvaluator:
    if parameters.lower_sources and NodeKind.RESERVOIR not in network.node_kind:
        raise InputError(Message("renewal.no_reservoir"))
    leaky = with_leakage(network, parameters)
    baseline = Baseline(leaky.network, parameters, prepare=leaky.applied_to)
    catalogue = PipeCatalogue(baseline, parameters)
    return RenewalEvaluator(
        baseline,
        _RenewalCosts(catalogue),
        water_price=parameters.water_price,
        leakage=leaky.recipe,
        built=catalogue.built,
        catalogue=catalogue,
        warnings=leaky.warnings,
    )
