"""Looped zones with pressure to spare, which a few valves enclose together though none would do anything alone."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.graph import components
from sectora.pressure.sites import directions
from sectora.pressure.trial import PrvTrial

_SPARE_QUANTILES = (0.15, 0.35, 0.55, 0.75, 0.9)  # shares of the customers, those with least to spare, kept outside
_VALVE_PRICES = (0.008, 0.02, 0.05)  # shares of all the leakage: a dearer valve gives zones with fewer inlets
_MOST_SPARE_M = 1e3  # counted at a node that has no floor
_ALL_LEAKAGE = 10**6  # scipy's flows are whole numbers
_UNCUTTABLE = 100 * _ALL_LEAKAGE


def zone_cuts(trial: PrvTrial, free: Mask, leak_slope: Floats, spare_m: Floats) -> list[tuple[int, ...]]:
    """Sets of free pipes that enclose a zone, best first by their estimated saving and their number.

    `leak_slope` is each node's leakage for a metre of pressure, and `spare_m` has a row for each of some hours.
    """
    run = trial.simulator.baseline.run
    ends = run.network.ends
    joins = np.maximum(trial.most_flow_lps, -trial.least_flow_lps) > 0
    joins[[site.link for site in trial.sites]] = False
    upstream, downstream = np.where(directions(trial) < 0, ends.T[::-1], ends.T)
    spare_m = spare_m.clip(max=_MOST_SPARE_M)
    mean_spare = spare_m.mean(axis=0)
    gains = np.rint(_ALL_LEAKAGE * leak_slope.clip(0) / max(leak_slope.sum(), 1e-12))
    worth: dict[tuple[int, ...], float] = {}
    for least_spare in np.quantile(mean_spare[run.customers], _SPARE_QUANTILES).tolist():
        barred = run.is_source | (mean_spare < least_spare)
        for price in _VALVE_PRICES:
            prices = np.where(free, int(price * _ALL_LEAKAGE), _UNCUTTABLE)
            inside = _best_zones(upstream[joins], downstream[joins], prices[joins], gains, barred)
            zone = np.where(inside, components(len(inside), ends[joins & inside[ends].all(axis=1)]), -1)
            inlets = np.flatnonzero(joins & inside[downstream] & ~inside[upstream])
            fed = zone[downstream[inlets]]
            leaks = sums(zone[inside], leak_slope[inside])
            for label, count in zip(*np.unique(fed, return_counts=True), strict=True):
                if count > 1:
                    room = spare_m[:, zone == label].min(axis=1).mean()
                    worth[tuple(inlets[fed == label].tolist())] = room * leaks[label] / count**0.5
    return sorted(worth, key=lambda links: -worth[links])


def _best_zones(upstream: Ints, downstream: Ints, prices: Ints, gains: Floats, barred: Mask) -> Mask:
    """The nodes inside a minimum cut: zones gain their leaks, pay for each inlet, and may feed nothing outside."""
    nodes = np.arange(len(gains))
    inside, outside = len(nodes), len(nodes) + 1
    arcs = [
        np.broadcast_arrays(downstream, upstream, prices),
        np.broadcast_arrays(upstream, downstream, _UNCUTTABLE),
        np.broadcast_arrays(inside, nodes, gains.astype(np.intp)),
        np.broadcast_arrays(nodes[barred], outside, _UNCUTTABLE),
    ]
    tails, heads, sizes = np.hstack(arcs)
    capacity = coo_array((sizes, (tails, heads)), shape=(outside + 1, outside + 1)).tocsr()
    capacity = capacity.minimum(_UNCUTTABLE).astype(np.int32)
    unused = capacity - maximum_flow(capacity, inside, outside).flow
    return np.isin(nodes, breadth_first_order(unused > 0, inside, return_predecessors=False))
