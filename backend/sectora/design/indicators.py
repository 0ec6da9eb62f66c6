"""Indicators of a network at one instant, and of the balance between districts. Plain functions of arrays."""

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.graph import components, to_igraph
from sectora.hydraulics.engine import State
from sectora.hydraulics.power import drawn_lps, supplied_power
from sectora.network import LinkKind, Network

_KILOWATTS_PER_LPS_METRE = 0.00981


def todini_index(network: Network, state: State, required_head_m: Floats, weights: Floats | float = 1.0) -> float:
    """Surplus power at the consumers, over the most that the sources and pumps could leave them."""
    drawn = drawn_lps(network, state)
    available = supplied_power(network, state, drawn) - (drawn * required_head_m).sum()
    return float((drawn * weights * (state.head_m - required_head_m)).sum() / available) if available else 0.0


def diameter_uniformity(network: Network, links: Mask) -> Floats:
    """Prasad and Park's weight for each node: mean over largest diameter of its pipes."""
    pipes = links & (network.link_kind <= LinkKind.PIPE)
    nodes, diameters = network.ends[pipes].ravel(), network.diameter_mm[pipes].repeat(2)
    count = len(network.node_ids)
    largest = np.zeros(count)
    np.maximum.at(largest, nodes, diameters)
    ceiling = np.bincount(nodes, minlength=count) * largest
    return np.divide(np.bincount(nodes, diameters, count), ceiling, out=np.ones(count), where=ceiling > 0)


def modified_resilience_index(network: Network, state: State, required_head_m: Floats) -> float | None:
    """Jayaram's: surplus power over required power."""
    drawn = drawn_lps(network, state)
    required = drawn @ required_head_m
    return float(drawn @ state.head_m / required - 1) if required else None


def pressure_uniformity(pressures_m: Floats) -> float:
    return float(pressures_m.mean() / pressures_m.max()) if pressures_m.max() > 0 else 0.0


def gini(values: Floats) -> float:
    ordered, count = np.sort(values), len(values)
    total = ordered.sum()
    return float((2 * np.arange(count) + 1 - count) @ ordered / (count * total)) if total else 0.0


def share_deviation(values: Floats) -> float:
    """The sample standard deviation of the values' shares of their sum."""
    return float(np.std(values / values.sum(), ddof=1)) if values.sum() else 0.0


def flow_entropy(network: Network, state: State) -> float:
    """Tanyimboh's: the uncertainty of the path that a drop takes from a source to where it leaves."""
    supply, drawn, flow = (-state.outflow_lps).clip(0), state.outflow_lps.clip(0), np.abs(state.flow_lps)
    total = supply.sum()
    if not total:
        return 0.0
    upstream = np.where(state.flow_lps > 0, network.ends[:, 0], network.ends[:, 1])
    through = drawn + np.bincount(upstream, flow, len(drawn))
    branchings = _entropy(drawn) + _entropy(flow) - _entropy(through)
    return float(_entropy(supply / total) + branchings / total)


def _entropy(amounts: Floats) -> float:
    """SciPy has this too, but importing it would slow the start of every command."""
    positive = amounts[amounts > 0]
    return float(-positive @ np.log(positive))


def unit_power_kw(network: Network, state: State) -> Floats:
    """What each pipe dissipates: flow times head loss."""
    loss = state.head_m[network.ends[:, 0]] - state.head_m[network.ends[:, 1]]
    return np.where(network.link_kind <= LinkKind.PIPE, np.abs(state.flow_lps * loss), 0) * _KILOWATTS_PER_LPS_METRE


def velocity_m_per_s(flow_lps: Floats, diameter_mm: Floats) -> Floats:
    area = np.pi / 4 * diameter_mm**2
    return np.asarray(np.divide(1000 * np.abs(flow_lps), area, out=np.zeros(len(area)), where=area > 0))


def redundancy(node_count: int, ends: Ints) -> tuple[int, int, int]:
    """Count bridges, articulation points and independent loops."""
    graph = to_igraph(node_count, ends)
    loops = len(ends) - node_count + int(components(node_count, ends).max()) + 1
    return len(graph.bridges()), len(graph.articulation_points()), loops
