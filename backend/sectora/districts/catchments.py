"""Where isolated searches start: each source with the nodes that it mostly supplies."""

import heapq

import numpy as np
from scipy.sparse import coo_array, eye_array
from scipy.sparse.linalg import splu

from sectora.arrays import Floats, Ints
from sectora.districts.blocks import Blocks
from sectora.graph import components
from sectora.hydraulics.period import Run
from sectora.network import NodeKind

_MOST_SOURCES = 40


def find_sources(run: Run, blocks: Blocks) -> Ints:
    """The free blocks that could feed a district alone, those that supply most first.

    Over a period a tank only gives back what it was sent, so it counts only where its part has no reservoir.
    """
    kind, first = run.network.node_kind, blocks.first_free
    reservoirs = blocks.total((kind == NodeKind.RESERVOIR).astype(float)) > 0
    supply = -blocks.total(np.where(kind == NodeKind.JUNCTION, 0, run.mean_outflow_lps))
    part = components(blocks.count, blocks.ends[blocks.inner_links])
    able = reservoirs | ~np.isin(part, part[reservoirs]) | ((supply > 0) & (run.duration_s == 0))
    stores = blocks.stores[(blocks.stores >= first) & able[blocks.stores]]
    stores = stores[np.argsort(-supply[stores], kind="stable")]
    leads_its_part = np.isin(np.arange(len(stores)), np.unique(part[stores], return_index=True)[1])
    return np.asarray(stores[leads_its_part | (np.arange(len(stores)) < _MOST_SOURCES)])


def _shares(run: Run, blocks: Blocks, sources: Ints) -> Floats:
    """By block and source: the share of the block's water that comes from it, at the peak, with perfect mixing."""
    links = blocks.inner_links
    flow, ends = run.peak.flow_lps[links], blocks.ends[links]
    upstream, downstream = np.where(flow > 0, ends[:, 0], ends[:, 1]), np.where(flow > 0, ends[:, 1], ends[:, 0])
    own = blocks.total((-run.peak.outflow_lps).clip(0))
    total = (np.bincount(downstream, np.abs(flow), blocks.count) + own) * (1 + 1e-9) + 1e-9
    mixing = coo_array((np.abs(flow) / total[downstream], (downstream, upstream)), shape=(blocks.count,) * 2)
    given = np.zeros((blocks.count, len(sources)))
    given[sources, np.arange(len(sources))] = own[sources] / total[sources]
    return np.asarray(splu((eye_array(blocks.count) - mixing).tocsc()).solve(given))


def catchments(run: Run, blocks: Blocks, sources: Ints) -> Ints:
    """Grow a connected region from each source, always into the block that it has the greatest share of.

    Blocks that no source reaches keep the label -1.
    """
    first, shares = blocks.first_free, _shares(run, blocks, sources)
    labels = [*range(first), *[-1] * (blocks.count - first)]
    heap = [(-2.0, 0, block, rank) for rank, block in enumerate(sources.tolist())]
    heapq.heapify(heap)
    while heap:
        _, depth, block, rank = heapq.heappop(heap)
        if labels[block] < 0:
            labels[block] = first + rank
            for other in blocks.neighbours[block]:
                if labels[other] < 0:
                    heapq.heappush(heap, (-round(shares[other, rank], 3), depth + 1, other, rank))
    return np.array(labels, np.intp)
