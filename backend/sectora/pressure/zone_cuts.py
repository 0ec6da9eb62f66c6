"""Looped zones with pressure to spare, which a few valves enclose together though none would do anything alone."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.graph import components
from sectora.hydraulics.period import Run
from sectora.pressure.trial import SiteGroup, ValveSite

_SPARE_QUANTILES = (0.15, 0.35, 0.55, 0.75, 0.9)  # shares of the customers, those with least to spare, kept outside
_VALVE_PRICES = (0.008, 0.02, 0.05)  # shares of the score: a dearer valve gives zones with fewer inlets
_MOST_SPARE_M = 1e3  # counted at a node that has no floor
_WHOLE_SCORE = 10**6  # scipy's flows are whole numbers
_UNCUTTABLE = 100 * _WHOLE_SCORE


def zone_cuts(run: Run, joins: Mask, fits: Mask, slope: Floats, spare_m: Floats) -> list[SiteGroup]:
    """Sets of valves that enclose a zone, best first by their estimated saving and their number.

    `joins` marks the links that pass water, and `fits` the ends of each at which a valve may let it out. `slope` is
    what a metre of pressure adds to the score at each node, and `spare_m` has a row for each of some hours.
    """
    links = np.flatnonzero(joins).repeat(2)
    outlets, inlets = run.network.ends[joins].ravel(), run.network.ends[joins, ::-1].ravel()
    spare_m = spare_m.clip(max=_MOST_SPARE_M)
    mean_spare = spare_m.mean(axis=0)
    gains = np.rint(_WHOLE_SCORE * slope.clip(0) / max(slope.sum(), 1e-12))
    worth: dict[SiteGroup, float] = {}
    for least_spare in np.quantile(mean_spare[run.customers], _SPARE_QUANTILES).tolist():
        barred = run.is_source | (mean_spare < least_spare)
        for price in _VALVE_PRICES:
            prices = np.where(fits[joins].ravel(), int(price * _WHOLE_SCORE), _UNCUTTABLE)
            inside = _best_zones(inlets, outlets, prices, gains, barred)
            within = joins & inside[run.network.ends].all(axis=1)
            zone = np.where(inside, components(len(inside), run.network.ends[within]), -1)
            entering = np.flatnonzero(inside[outlets] & ~inside[inlets])
            fed = zone[outlets[entering]]
            slopes = sums(zone[inside], slope[inside])
            for label, count in zip(*np.unique(fed, return_counts=True), strict=True):
                if count > 1:
                    room = spare_m[:, zone == label].min(axis=1).mean()
                    sites = (ValveSite(int(links[at]), int(outlets[at]), "screened") for at in entering[fed == label])
                    worth[tuple(sites)] = room * slopes[label] / count**0.5
    return sorted(worth, key=lambda sites: -worth[sites])


def _best_zones(inlets: Ints, outlets: Ints, prices: Ints, gains: Floats, barred: Mask) -> Mask:
    """The nodes inside a minimum cut: zones gain their part of the score, and pay for each way in."""
    nodes = np.arange(len(gains))
    inside, outside = len(nodes), len(nodes) + 1
    arcs = [
        np.broadcast_arrays(outlets, inlets, prices),
        np.broadcast_arrays(inside, nodes, gains.astype(np.intp)),
        np.broadcast_arrays(nodes[barred], outside, _UNCUTTABLE),
    ]
    tails, heads, sizes = np.hstack(arcs)
    capacity = coo_array((sizes, (tails, heads)), shape=(outside + 1, outside + 1)).tocsr()
    capacity = capacity.minimum(_UNCUTTABLE).astype(np.int32)
    unused = capacity - maximum_flow(capacity, inside, outside).flow
    return np.isin(nodes, breadth_first_order(unused > 0, inside, return_predecessors=False))
