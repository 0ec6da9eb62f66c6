"""Which streets get a pipe, and how wide."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from sectora.arrays import Floats, Ints, Mask
from sectora.samples.streets import Streets

_DIAMETERS_MM = np.array([80, 100, 150, 200, 250, 300, 400, 500, 600, 800])
_DESIGN_HEAD_LOSS_M = 22.0  # from a reservoir to the farthest corner, at the peak; more gives narrower pipes
_DESIGN_ROUGHNESS = 115  # Hazen-Williams, a little under that of the typical pipe
_PLANS = 3  # supply trees that are averaged; more would spread the flow evenly and leave no trunk mains


@dataclass(frozen=True)
class _Plan:
    """One way to supply every corner from one reservoir, along a tree."""

    used: Mask
    flow_lps: Floats
    reservoir: Ints


def lay_mains(
    streets: Streets, feeds: list[int], draw_lps: Floats, count: int, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """The `count` streets that get a pipe, and their diameters in mm.

    They are sized for the mean of several plans, so that loops carry water as they do in a town that has grown.
    """
    plans = [_plan(streets, feeds, draw_lps, random) for _ in range(_PLANS)]
    reach = np.linalg.norm(streets.corners - streets.corners[plans[0].reservoir], axis=1).max()
    flow_lps = np.mean([plan.flow_lps for plan in plans], axis=0)
    diameter = _diameters(flow_lps, _DESIGN_HEAD_LOSS_M / reach)

    rank = streets.lengths * random.uniform(0.4, 1.6, len(flow_lps)) / (1 + flow_lps)
    best_first = np.argsort(rank, kind="stable")
    for part, ease in ((streets.neighbourhood, 0.3), (plans[0].reservoir, 0.0)):  # ties between neighbouring parts
        _, best_of_pair = np.unique(np.sort(part[streets.ends[best_first]]), axis=0, return_index=True)
        rank[best_first[best_of_pair]] *= ease
    rank[plans[0].used] = 0
    laid = np.sort(np.argsort(rank, kind="stable")[:count])
    return laid, diameter[laid]


def _plan(streets: Streets, feeds: list[int], draw_lps: Floats, random: np.random.Generator) -> _Plan:
    """Routes that carry much are made cheap and the tree is grown again, which gathers them into trunk mains."""
    count, (first, second) = len(streets.corners), streets.ends.T
    ground = random.lognormal(0, 0.7, streets.neighbourhood.max() + 1)[streets.neighbourhood[first]]
    cost = streets.lengths * ground * random.uniform(0.7, 1.3, len(first))
    flow_lps = np.zeros(len(first))
    for _ in range(2):
        graph = coo_array((cost / (1 + flow_lps**0.5 / 3), (first, second)), shape=(count, count)).tocsr()
        distance, parent, source = dijkstra(
            graph, directed=False, indices=feeds, return_predecessors=True, min_only=True
        )
        served = _downstream(parent.tolist(), distance, draw_lps)
        down, up = parent[second] == first, parent[first] == second
        flow_lps = np.select([down, up], [served[second], served[first]], 0)
    return _Plan(down | up, flow_lps, source.astype(np.intp))


def _downstream(parents: list[int], distance: Floats, amount: Floats) -> Floats:
    """The sum over each corner and all that it feeds."""
    total = amount.tolist()
    for corner in np.argsort(-distance, kind="stable").tolist():
        if parents[corner] >= 0:
            total[parents[corner]] += total[corner]
    return np.array(total)


def _diameters(flow_lps: Floats, gradient: float) -> Ints:
    """The smallest diameters that carry these flows at this gradient, by Hazen-Williams."""
    needed = 1000 * (10.67 * (flow_lps / 1000 / _DESIGN_ROUGHNESS) ** 1.852 / gradient) ** (1 / 4.87)
    diameters: Ints = _DIAMETERS_MM[np.searchsorted(_DIAMETERS_MM[:-1], needed)]
    return diameters
