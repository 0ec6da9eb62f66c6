"""The parts of a network that hang from the rest by one link, a bridge, and so follow a valve on that link."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.graph import to_igraph
from sectora.hydraulics.period import Run

_MOST_OVERLAP = 0.7  # of the larger area: two bridges that share more nodes would do much the same


class SingleFeedAreas:
    """All sources count as one root. In depth-first order from it, the area beyond a bridge is one slice of nodes."""

    def __init__(self, run: Run) -> None:
        root = len(run.is_source)
        links = np.flatnonzero(run.ever_open)
        ends = np.where(run.is_source, root, np.arange(root))[run.network.ends[links]]
        graph = to_igraph(root + 1, ends)
        order, parents = graph.dfs(root)
        subtree_size = [1] * (root + 1)
        for node, parent in zip(order[:0:-1], parents[:0:-1], strict=True):
            subtree_size[parent] += subtree_size[node]
        self._order: Ints = np.array(order[1:], np.intp)
        position = np.full(root + 1, -1)
        position[self._order] = np.arange(len(self._order))
        far_end = position[ends].max(axis=1)
        bridges = [bridge for bridge in graph.bridges() if far_end[bridge] >= 0]
        self.links: Ints = links[bridges]
        self._start: Ints = far_end[bridges]
        self._stop: Ints = self._start + np.array(subtree_size)[self._order[self._start]]

    def fold(self, by_node: Floats, reduce: np.ufunc) -> Floats:
        """The sum or the minimum over each bridge's area."""
        bounds = np.column_stack([self._start, self._stop]).ravel()
        return np.asarray(reduce.reduceat(np.append(by_node[self._order], 0), bounds)[::2])

    def best(self, worth: Floats, count: int) -> list[int]:
        """The links of the bridges of most worth. One that feeds much the same nodes as a better one is passed over."""
        kept: list[int] = []
        sizes = self._stop - self._start
        for bridge in np.argsort(-worth, kind="stable")[: int((worth > 0).sum())].tolist():
            shared = self._stop[kept].clip(max=self._stop[bridge]) - self._start[kept].clip(self._start[bridge])
            if not (shared > _MOST_OVERLAP * np.maximum(sizes[kept], sizes[bridge])).any():
                kept.append(bridge)
            if len(kept) >= count:
                break
        return [int(self.links[bridge]) for bridge in kept]
