"""A schematic place for each node that has no coordinates.

Distances on the map are fitted to distances along the pipes: roughly, by scaling from a few pivot nodes, then by
stress majorization over each node's near neighbours and those pivots. Time and memory grow linearly.
Points are complex numbers here.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import splu

from sectora.arrays import Floats, Ints, Mask
from sectora.graph import components

Points = NDArray[np.complex128]

_LENGTH_RANGE = (0.4, 4.0)  # times the median: no pipe vanishes, and no main dwarfs the town
_PIVOT_TERMS = 1_500_000  # pivots times nodes, which bounds time and memory
_PIVOTS = (16, 150)  # the fewest and the most; more keep the overall shape better
_STEPS = 60  # of relaxation; more untangle a little further, and take longer
_MAX_NEIGHBOURS = 12  # of one node, so that a hub does not give a pair for every two of its links


def completed(xy: Floats, ends: Ints, length_m: Floats) -> Floats:
    """The coordinates with every NaN filled in. Nodes that have a place keep it."""
    missing = np.isnan(xy[:, 0])
    usual = float(np.median(length_m[length_m > 0])) if (length_m > 0).any() else 1.0
    length = np.clip(length_m / usual, *_LENGTH_RANGE)
    loose = missing[ends].any(axis=1)
    involved = missing.copy()
    involved[ends[loose]] = True
    local_ends = (np.cumsum(involved) - 1)[ends[loose]]
    points = _schematic(int(involved.sum()), local_ends, length[loose])
    given = xy[:, 0] + 1j * xy[:, 1]
    if missing.all():
        points *= min(usual, 1e6)
    else:
        spans = np.abs(given[ends[~loose, 0]] - given[ends[~loose, 1]]) / length[~loose]
        scale = float(np.median(spans[spans > 0])) if (spans > 0).any() else None
        points = _pinned(_aligned(points, given[involved], given[~missing], scale), given[involved], local_ends)
    result = xy.copy()
    result[missing] = np.column_stack([points.real, points.imag])[missing[involved]]
    return result


def _schematic(count: int, ends: Ints, length: Floats) -> Points:
    if count == 1:
        return np.zeros(1, complex)
    graph = _connected_graph(count, ends, length)
    pivots, distance = _pivots(graph, min(count, int(np.clip(_PIVOT_TERMS // count, *_PIVOTS))))
    jitter = np.random.default_rng(0).normal(scale=0.2, size=(2, count))
    return _relaxed(_scaled(pivots, distance) + jitter[0] + 1j * jitter[1], graph, pivots, distance)


def _connected_graph(count: int, ends: Ints, length: Floats) -> sparse.csr_array:
    """Separate pieces are tied together as a tree, so that they lie near one another."""
    firsts = np.unique(components(count, ends), return_index=True)[1]
    later = np.arange(1, len(firsts))
    ends = np.sort(np.concatenate([ends, np.column_stack([firsts[later], firsts[(later - 1) // 3]])]), axis=1)
    length = np.concatenate([length, np.full(len(later), _LENGTH_RANGE[1])])
    single = np.unique(ends[:, 0] * count + ends[:, 1], return_index=True)[1]
    upper = sparse.coo_array((length[single], (ends[single, 0], ends[single, 1])), shape=(count, count))
    return sparse.csr_array(upper + upper.T)


def _pivots(graph: sparse.csr_array, count: int) -> tuple[Ints, Floats]:
    """Nodes spread far apart, and the distance from each to every node."""
    pivots, distance = np.zeros(count, np.intp), np.empty((count, graph.shape[0]))
    nearest = np.full(graph.shape[0], np.inf)
    for index in range(count):
        pivots[index] = nearest.argmax()
        distance[index] = dijkstra(graph, indices=[int(pivots[index])])[0]
        nearest = np.minimum(nearest, distance[index])
    return pivots, distance


def _scaled(pivots: Ints, distance: Floats) -> Points:
    """Classical multidimensional scaling, from the pivots' distances alone."""
    centred = distance**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(centred @ centred.T)
    x, y = (vectors[:, -2:] / np.maximum(values[-2:], 1e-9 * values[-1]) ** 0.25).T[::-1] @ centred
    points: Points = x + 1j * y
    return points * float(distance[0].sum() / np.abs(points - points[pivots[0]]).sum())


def _near_pairs(graph: sparse.csr_array) -> tuple[Ints, Ints, Floats]:
    """Nodes one or two links apart, and how far. Those at two push a node's branches apart."""
    links = graph.tocoo()
    degree = np.diff(graph.indptr)
    first, second, distance = [links.row], [links.col], [links.data]
    for shift in range(1, min(int(degree.max()), _MAX_NEIGHBOURS)):
        own = np.flatnonzero(degree[links.row] > shift)
        start = graph.indptr[links.row[own]]
        other = start + (own - start + shift) % degree[links.row[own]]
        first.append(links.col[own])
        second.append(links.col[other])
        distance.append(links.data[own] + links.data[other])
    return np.concatenate(first).astype(np.intp), np.concatenate(second).astype(np.intp), np.concatenate(distance)


def _relaxed(start: Points, graph: sparse.csr_array, pivots: Ints, distance: Floats) -> Points:
    """Each step moves a node to the weighted mean of where its neighbours and the pivots want it."""
    first, second, apart = _near_pairs(graph)
    near_weight = sparse.csr_array((apart**-2.0, (first, np.arange(len(first)))), shape=(len(start), len(first)))
    region = np.bincount(distance.argmin(axis=0), minlength=len(pivots))[:, None]
    far_weight = (np.minimum(region, distance) / np.maximum(distance, _LENGTH_RANGE[0]) ** 2).astype(np.float32)
    total = near_weight.sum(axis=1) + far_weight.sum(axis=0)
    reach = (far_weight * distance).astype(np.float32)
    points = start
    for _ in range(_STEPS):
        offset = points[first] - points[second]
        wanted = near_weight @ (points[second] + offset * (apart / (np.abs(offset) + 1e-9)))
        x, y = points.real.astype(np.float32), points.imag.astype(np.float32)
        dx, dy = x - x[pivots, None], y - y[pivots, None]
        push = reach / np.sqrt(dx * dx + dy * dy + np.float32(1e-9))
        wanted += x[pivots] @ far_weight + np.einsum("pn,pn->n", push, dx)
        wanted += 1j * (y[pivots] @ far_weight + np.einsum("pn,pn->n", push, dy))
        points = 0.2 * points + 0.8 * wanted / total
    return points


def _aligned(points: Points, given: Points, all_given: Points, scale: float | None) -> Points:
    """Turn, mirror, scale and shift a schematic so that it best fits the nodes that have a place."""
    known: Mask = ~np.isnan(given)
    if not known.any():
        beside = all_given.real.max() + 1j * all_given.imag.mean()
        return np.asarray(beside + (points - points.real.min() + 2) * (scale or 1))
    points = points - points[known].mean()
    target = given[known] - given[known].mean()
    points = max(points, points.conj(), key=lambda option: abs(np.vdot(option[known], target)))
    fit, spread = np.vdot(points[known], target), np.linalg.norm(points[known])
    scale = scale or (float(np.linalg.norm(target) / spread) if spread and fit else 1.0)
    return np.asarray(given[known].mean() + points * scale * (fit / abs(fit) if fit else 1))


def _pinned(points: Points, given: Points, ends: Ints) -> Points:
    """Pull the nodes that have a place onto it, and spread each pull smoothly along the links."""
    known, count = ~np.isnan(given), len(points)
    links = sparse.coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(count, count))
    free_rows = sparse.csr_array(links + links.T)[np.flatnonzero(~known)]
    laplacian = sparse.diags_array(free_rows.sum(axis=1) + 1e-9) - free_rows[:, np.flatnonzero(~known)]
    pull = np.asarray(free_rows[:, np.flatnonzero(known)] @ (given - points)[known])
    shift = splu(sparse.csc_array(laplacian)).solve(np.column_stack([pull.real, pull.imag]))
    moved = points.copy()
    moved[~known] += shift[:, 0] + 1j * shift[:, 1]
    return moved
