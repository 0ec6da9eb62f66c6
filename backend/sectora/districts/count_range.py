"""The numbers of districts that suit a network, by its connections and its length of main."""

import math

from sectora.design.measuring_report import DistrictRange
from sectora.design.zone_pressure import node_lengths_m
from sectora.districts.parameters import DistrictParameters
from sectora.districts.territory import Territory, count_for
from sectora.hydraulics.period import Run
from sectora.messages import Message, joined

# The usual size of a district.
FEWEST_CONNECTIONS, MOST_CONNECTIONS = 500, 3000
MOST_MAIN_M = 25_000
# What a model can show. A district of fewer nodes lacks the streets in which its valves would stand.
_NODES_A_DISTRICT = 40
_NODES_A_DISTRICT_AT_LEAST = 4  # in a small model, which would otherwise have nothing to compare
_MOST_DISTRICTS = 120  # more cannot be compared on one map; such a city is divided in stages
_SPAN = 3  # the most districts over the fewest, at least: a narrower range shows no trade


def count_range(run: Run, territory: Territory, parameters: DistrictParameters) -> DistrictRange:
    """The range that was asked for, or else one drawn from the part of the network that is to be divided."""
    free = territory.free
    connections = parameters.connections(run, parameters.demand_per_connection)[free].sum()
    main_m = node_lengths_m(run.network)[free].sum()
    usual_low = max(math.ceil(connections / MOST_CONNECTIONS), math.ceil(main_m / MOST_MAIN_M), 2)
    usual_high = max(int(connections / FEWEST_CONNECTIONS), math.ceil(1.5 * usual_low))
    rounded = float(f"{connections:.2g}")
    usual = Message("districts.usual_counts", connections=rounded, main=main_m / 1000, low=usual_low, high=usual_high)
    if parameters.asks_for_counts:
        low, high = parameters.districts_range or (territory.count, territory.count)
        return DistrictRange(low=low, high=high, usual_low=usual_low, reason=usual)

    nodes = int(free.sum())
    shown = max(nodes // _NODES_A_DISTRICT, min(nodes // _NODES_A_DISTRICT_AT_LEAST, 2 * count_for(nodes)), 2)
    high = min(max(usual_high, 2 * _SPAN), shown, _MOST_DISTRICTS)
    low = max(min(usual_low, round(high / _SPAN)), 2)
    limit = None
    if high < usual_high:
        code = "districts.counts_on_a_map" if high == _MOST_DISTRICTS else "districts.counts_by_detail"
        limit = Message(code, nodes=nodes, high=high)
    explored = Message("districts.counts_explored", low=low, high=high) if low < high else None
    reason = joined(usual, limit, explored)
    return DistrictRange(low=low, high=high, usual_low=usual_low, reason=reason)
