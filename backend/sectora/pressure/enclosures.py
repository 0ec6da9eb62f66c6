"""Looped areas with pressure to spare, which a few valves enclose together though none would do anything alone."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.graph import components
from sectora.pressure.bench import Trial
from sectora.pressure.sites import directions

_SPARE_QUANTILES = (0.15, 0.35, 0.55, 0.75, 0.9)
_VALVE_WORTH = (0.008, 0.02, 0.05)  # as shares of all the leakage
_UNITS = 10**6  # scipy's flows are whole numbers
_UNCUTTABLE = 100 * _UNITS


def enclosures(trial: Trial, free: Mask, slope: Floats, spare_m: Floats) -> list[tuple[int, ...]]:
    """Sets of free pipes, best first by their estimated saving and their number.

    `slope` is each node's leakage for a metre of pressure, and `spare_m` has a row for each of some hours. An area is
    a minimum cut: it gains its leaks, pays for each pipe that feeds it, and may feed nothing outside.
    """
    run = trial.bench.limits.baseline.run
    ends, direction = run.network.ends, directions(trial)
    joins = np.maximum(trial.most_flow_lps, -trial.least_flow_lps) > 0
    joins[[place.link for place in trial.bench.places]] = False
    pairs = np.where((direction < 0)[:, None], ends[:, ::-1], ends)
    spare, weights = spare_m.clip(max=1e3).mean(axis=0), np.rint(_UNITS * slope.clip(0) / max(slope.sum(), 1e-12))
    found: dict[tuple[int, ...], float] = {}
    for least in np.quantile(spare[run.customers], _SPARE_QUANTILES).tolist():
        for worth in _VALVE_WORTH:
            prices = np.where(free, int(worth * _UNITS), _UNCUTTABLE)
            inside = _best_area(pairs[joins], prices[joins], weights, run.is_source | (spare < least))
            piece = np.where(inside, components(len(inside), ends[joins & inside[ends].all(axis=1)]), -1)
            feeds = np.flatnonzero(joins & inside[pairs[:, 1]] & ~inside[pairs[:, 0]])
            fed, leaks = piece[pairs[feeds, 1]], sums(piece[inside], slope[inside])
            for label, count in zip(*np.unique(fed, return_counts=True), strict=True):
                if count > 1:
                    room = spare_m[:, piece == label].min(axis=1).clip(max=1e3).mean()
                    found[tuple(feeds[fed == label].tolist())] = room * leaks[label] / count**0.5
    return sorted(found, key=lambda links: -found[links])


def _best_area(pairs: Ints, prices: Ints, weights: Floats, barred: Mask) -> Mask:
    """`pairs` run with the flow."""
    count, nodes = len(weights), np.arange(len(weights))
    start, end = count, count + 1
    tails = np.concatenate([pairs[:, 1], pairs[:, 0], np.full(count, start), nodes[barred]])
    heads = np.concatenate([pairs[:, 0], pairs[:, 1], nodes, np.full(barred.sum(), end)])
    sizes = np.concatenate([prices, np.full(len(pairs), _UNCUTTABLE), weights, np.full(barred.sum(), _UNCUTTABLE)])
    capacity = coo_array((sizes, (tails, heads)), shape=(count + 2, count + 2)).tocsr()
    capacity = capacity.minimum(_UNCUTTABLE).astype(np.int32)
    left = capacity - maximum_flow(capacity, start, end).flow
    return np.isin(nodes, breadth_first_order(left > 0, start, return_predecessors=False))
