"""Several community algorithms and weights on one network, side by side."""

from random import Random
from typing import get_args

from pydantic import BaseModel, ConfigDict, Field

from sectora.design.baseline import Baseline
from sectora.design.costs import DEFAULT_PRICES, Costs, PriceTable
from sectora.design.rules import Criteria
from sectora.districts.blocks import Blocks
from sectora.districts.communities import CommunityGraph
from sectora.districts.layout_numbering import Numbering
from sectora.districts.parameters import Algorithm, DistrictParameters, Weight
from sectora.districts.territory import survey
from sectora.districts.weights import link_weights
from sectora.errors import InputError
from sectora.messages import Sentence, Worded
from sectora.network import Network


class ComparisonParameters(BaseModel):
    """Every algorithm is run with every weight."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    algorithms: tuple[Algorithm, ...] = Field(
        default=get_args(Algorithm), min_length=1, max_length=7, description="By default all."
    )
    weights: tuple[Weight, ...] = Field(default=("none",), min_length=1, max_length=9, description="By default none.")
    districts: int | None = Field(
        default=None, ge=2, le=2000, description="How many communities. By default each algorithm's own choice."
    )
    min_pressure: float | None = Field(
        default=None, ge=0, le=1000, description="Sets the capacity that relative weights refer to, in m."
    )
    hours: float | None = Field(default=None, ge=0, le=100_000, description="Run the model's first hours only.")
    seed: int = Field(default=0, ge=0, lt=2**31, description="The same seed repeats a run exactly.")
    prices: PriceTable | None = Field(
        default=None, description="By default the built-in table.", json_schema_extra={"table": "prices"}
    )


class CommunitySet(BaseModel):
    """What one algorithm found with one weight."""

    algorithm: Algorithm
    weight: Weight
    count: int
    modularity: float = Field(description="Under the row's own weight")
    cut: list[str] = Field(description="The links between communities")
    cost: float = Field(description="Of a meter on every cut link, which changes no pressure")
    districts: list[int] = Field(description="By node; 0 means in no community")


class Comparison(Worded):
    """The rows of a comparison, and the reason for each that is missing."""

    nodes: list[str]
    rows: list[CommunitySet]
    warnings: list[Sentence]


def compare_communities(network: Network, parameters: ComparisonParameters | None = None) -> Comparison:
    """Run stage 1 alone. Communities take their numbers from the first row's, by the nodes in common."""
    parameters = parameters or ComparisonParameters()
    baseline = Baseline(
        network, Criteria(min_pressure=parameters.min_pressure, hours=parameters.hours, no_safeguards=True)
    )
    baseline.require_physical()
    territory = survey(baseline.run, DistrictParameters(districts=parameters.districts))
    blocks, costs = Blocks(territory, ~territory.cuttable), Costs(network, parameters.prices or DEFAULT_PRICES)
    rows, warnings, numbering = [], [], None
    for weight in dict.fromkeys(parameters.weights):
        for algorithm in dict.fromkeys(parameters.algorithms):
            try:
                graph = CommunityGraph(blocks, link_weights(baseline, weight), Random(parameters.seed))
                labels = graph.find(algorithm, parameters.districts)
            except InputError as refusal:
                warnings.append(str(refusal))
                continue
            numbering = numbering or Numbering(blocks, labels)
            changes = numbering.changes(blocks.layout(labels))
            rows.append(
                CommunitySet(
                    algorithm=algorithm,
                    weight=weight,
                    count=int(changes.districts.max()),
                    modularity=graph.modularity(labels),
                    cut=[network.link_ids[link] for link in sorted(changes.meters)],
                    cost=costs.of(changes),
                    districts=changes.districts.tolist(),
                )
            )
    if not rows:
        raise InputError(warnings[0])
    return Comparison(nodes=list(network.node_ids), rows=rows, warnings=list(dict.fromkeys(warnings)))
