"""What measured night flows say beside the model: each district's leakage, its ILI and the value of its lost water."""

from collections.abc import Iterator, Mapping

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import sums
from sectora.design.district_use import DistrictUse
from sectora.design.readability import NightReading
from sectora.design.zone_pressure import DEMAND_PER_CONNECTION_LPS, ZonePressures
from sectora.messages import Message, Sentence, Worded
from sectora.network import Network
from sectora.nights.night_flows import NightFlows
from sectora.nights.series import listed
from sectora.records import ExistingDistricts
from sectora.records.district_names import district_numbers

_DAYS_A_YEAR = 365
_FAR_ABOVE = 2  # times the night use: the rule is itself good only to about that
_ROUGH_UNDER = 3000  # connections; the formula of unavoidable losses was fitted to larger systems


class LossParameters(BaseModel, extra="forbid"):
    """What turns a night flow into a loss."""

    night_use: float = Field(default=1.7, ge=0, le=10_000, description="What a connection uses at night, in L/h")
    water_price: float = Field(default=0.5, ge=0, le=1e9, description="Of a cubic metre")


class DistrictLosses(Worded):
    """One district of the model. The figures of leakage are null where it has no night flow."""

    district: str = Field(description="Its name in the model")
    nodes: list[str]
    connections: int
    model_night_demand_lps: float = Field(description="What the model's customers take in their quietest hour")
    model_by_hour_lps: list[float | None] = Field(description="What it takes in the model, in each hour of the day")
    night_leakage_lps: float | None = Field(description="Night flow less night use")
    leakage_m3_per_day: float | None = Field(description="That of the night hour, times the night-day factor")
    ili: float | None = Field(description="Leakage over unavoidable losses")
    ili_is_rough: bool = Field(description="The district has under 3,000 connections")
    value_per_year: float | None
    problem: Sentence | None


class Losses(Worded):
    """The measured districts that the model has too."""

    districts: dict[str, DistrictLosses] = Field(description="By measured name, the greatest leakage first")
    warnings: list[Sentence]


def _warnings(flows: NightFlows, numbers: Mapping[str, int], districts: ExistingDistricts) -> Iterator[str]:
    if unknown := [name for name in flows.districts if name not in numbers]:
        yield Message("nights.not_in_model", unknown=unknown, districts=districts.names)
    measured = set(numbers.values())
    if numbers and (others := [name for at, name in enumerate(districts.names, 1) if at not in measured]):
        yield Message("nights.not_measured", districts=others)


def find_losses(
    network: Network,
    flows: NightFlows,
    districts: ExistingDistricts,
    customers: Mapping[str, float] | None,
    parameters: LossParameters,
) -> Losses:
    """`customers` are the connections by junction. Without them, connections are estimated from demand."""
    numbers = district_numbers(flows.districts, districts.names)
    warnings = list(_warnings(flows, numbers, districts))
    if not numbers:
        return Losses(districts={}, warnings=warnings)
    district = districts.numbers(network)
    use = DistrictUse.of(network, district)
    if customers is None:
        by_node = use.run.mean_demand_lps / DEMAND_PER_CONNECTION_LPS
        warnings.append(Message("nights.connections_estimated"))
    else:
        by_node = np.array([customers.get(node, 0) for node in network.node_ids], float)
    connections, demands = sums(district, by_node), use.at_night(use.consumption_lps)
    measured = list(numbers.values())
    modelled, assumed = demands[measured].sum(), connections[measured].sum() * parameters.night_use / 3600
    if modelled > _FAR_ABOVE * assumed:
        warnings.append(Message("nights.model_uses_more", demand=modelled, use=assumed))
    pressures, reading = (
        ZonePressures(use.run, None if customers is None else by_node),
        NightReading.of(use.run, district),
    )

    def describe(name: str, number: int) -> DistrictLosses:
        nodes, count = np.flatnonzero(district == number), float(connections[number])
        zone = pressures.measurement(nodes, number, reading, count)
        flow, demand = flows.districts[name].night_flow_lps, float(demands[number])
        at_night = daily = ili = problem = None
        if flow is not None and flow >= 0:
            at_night = round(max(flow - count * parameters.night_use / 3600, 0), 4)
            daily = round(at_night * 3.6 * ((zone and zone.night_day_factor) or 24), 2)  # 1 L/s is 3.6 m³ an hour
            if zone and zone.unavoidable_losses_m3_per_day:
                ili = round(daily / zone.unavoidable_losses_m3_per_day, 2)
            if flow < demand:
                problem = Message("leakage.under_demand", district=name, flow=flow, demand=demand)
        return DistrictLosses(
            district=districts.names[number - 1],
            nodes=[network.node_ids[node] for node in nodes],
            connections=round(count),
            model_night_demand_lps=round(demand, 4),
            model_by_hour_lps=listed(use.typical_day(number)),
            night_leakage_lps=at_night,
            leakage_m3_per_day=daily,
            ili=ili,
            ili_is_rough=count < _ROUGH_UNDER,
            value_per_year=None if daily is None else round(daily * _DAYS_A_YEAR * parameters.water_price),
            problem=problem,
        )

    found = {name: describe(name, number) for name, number in numbers.items()}
    ranked = sorted(found.items(), key=lambda item: -(item[1].leakage_m3_per_day or 0))
    return Losses(districts=dict(ranked), warnings=warnings)
