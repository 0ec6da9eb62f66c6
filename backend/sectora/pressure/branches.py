"""The parts of a network that hang from the rest by one link, and so follow a valve on that link."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.graph import to_igraph
from sectora.hydraulics.period import Run


class Branches:
    """All sources count as one node. In depth-first order from it, what lies beyond a bridge is one run of nodes."""

    def __init__(self, run: Run) -> None:
        network, root = run.network, len(run.is_source)
        links = np.flatnonzero(run.ever_open)
        ends = np.where(run.is_source, root, np.arange(root))[network.ends[links]]
        graph = to_igraph(root + 1, ends)
        order, parents = graph.dfs(root)
        size = [1] * (root + 1)
        for node, parent in zip(order[:0:-1], parents[:0:-1], strict=True):
            size[parent] += size[node]
        place = np.full(root + 1, -1)
        place[order[1:]] = np.arange(len(order) - 1)
        bridges = np.array(graph.bridges(), np.intp)
        bridges = bridges[place[ends[bridges]].max(axis=1) >= 0]
        self.order: Ints = np.array(order[1:], np.intp)
        self.links: Ints = links[bridges]
        self.first: Ints = place[ends[bridges]].max(axis=1)
        self.last: Ints = self.first + np.array(size)[self.order[self.first]]

    def fold(self, by_node: Floats, reduce: np.ufunc) -> Floats:
        """A sum or a minimum over each bridge's branch."""
        if not len(self.links):
            return np.zeros(0)
        bounds = np.column_stack([self.first, self.last]).ravel()
        return np.asarray(reduce.reduceat(np.append(by_node[self.order], 0), bounds)[::2])

    def best(self, worth: Floats, count: int) -> list[int]:
        """The links of most worth, by bridge. One that feeds much the same nodes as a better one is passed over."""
        kept: list[int] = []
        sizes = self.last - self.first
        for bridge in np.argsort(-worth, kind="stable")[: int((worth > 0).sum())].tolist():
            shared = np.minimum(self.last[kept], self.last[bridge]) - np.maximum(self.first[kept], self.first[bridge])
            if not (shared > 0.7 * np.maximum(sizes[kept], sizes[bridge])).any():
                kept.append(bridge)
            if len(kept) >= count:
                break
        return [int(self.links[bridge]) for bridge in kept]
