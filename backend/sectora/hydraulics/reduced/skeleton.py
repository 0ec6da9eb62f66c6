"""A network with its trees folded and its chains of pipes joined. Nothing is lost by it while demands are fixed.

What is left are **hubs**, and the **chains** of links between them. Every other node hangs from a hub in a forest: a
tree from where it leaves the loops, and a chain's inner nodes from its first hub. The forest carries the demand that
hangs from it, and a chain carries one unknown flow on top of that.
"""

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.graph import components
from sectora.network import LinkKind, Network, NodeKind

_Step = tuple[int, int, int]
"""A link, the node that it is entered from, and the node that it leads to."""


class Skeleton:
    """It holds for every instant: a link that can act or be switched is a chain of its own, and a **device**."""

    def __init__(self, network: Network) -> None:
        self.network = network
        ends, is_junction = network.ends, network.node_kind == NodeKind.JUNCTION
        at_tank = (network.node_kind[ends] == NodeKind.TANK).any(axis=1)
        is_device = ~np.isin(network.link_kind, (LinkKind.PIPE, LinkKind.TCV)) | network.controlled | at_tank
        live = is_device | ~network.starts_closed
        piece = components(len(is_junction), ends[live])
        live &= np.isin(piece, piece[~is_junction])[ends[:, 0]]

        self.devices: Ints = np.flatnonzero(live & is_device)
        """They are the first chains, in their own direction."""
        is_hub = ~is_junction
        is_hub[ends[self.devices]] = True
        around = _neighbours(network, live & ~is_device)
        twigs = _fold_trees(around, is_hub)
        is_hub |= np.array([len(each) > 2 for each in around])
        chains = [[(link, int(ends[link, 0]), int(ends[link, 1]))] for link in self.devices.tolist()]
        chains += _walk_chains(around, is_hub)

        self.hubs: Ints = np.flatnonzero(is_hub)
        rank = np.cumsum(is_hub) - 1
        self.first_hub: Ints = rank[np.array([chain[0][1] for chain in chains], np.intp)]
        self.last_hub: Ints = rank[np.array([chain[-1][2] for chain in chains], np.intp)]
        steps = np.array([step for chain in chains for step in chain], np.intp).reshape(-1, 3)
        self.links: Ints = steps[:, 0].copy()
        """Those of all chains, one chain after another. The next two line up with it."""
        self.direction: Floats = np.where(ends[self.links, 0] == steps[:, 1], 1.0, -1.0)
        self.chain: Ints = np.arange(len(chains)).repeat([len(chain) for chain in chains])
        self.twigs: Ints = np.array([step[0] for step in twigs], np.intp)
        """The links of the trees."""
        self.forest = Forest(network, twigs + [step for chain in chains for step in chain[:-1]])


def _neighbours(network: Network, pipes: Mask) -> list[dict[int, int]]:
    """By node: where each of its pipes leads."""
    around: list[dict[int, int]] = [{} for _ in network.node_ids]
    for link, start, end in zip(np.flatnonzero(pipes).tolist(), *network.ends[pipes].T.tolist(), strict=True):
        around[start][link] = end
        around[end][link] = start
    return around


def _fold_trees(around: list[dict[int, int]], is_hub: Mask) -> list[_Step]:
    """Take dead ends out of `around` until none is left."""
    kept = is_hub.tolist()
    leaves = [node for node, links in enumerate(around) if len(links) == 1 and not kept[node]]
    twigs = []
    for leaf in leaves:
        link, stem = around[leaf].popitem()
        del around[stem][link]
        twigs.append((link, stem, leaf))
        if len(around[stem]) == 1 and not kept[stem]:
            leaves.append(stem)
    return twigs


def _walk_chains(around: list[dict[int, int]], is_hub: Mask) -> list[list[_Step]]:
    """Follow each pipe from a hub to the next hub, taking it out of `around`."""
    stops = is_hub.tolist()
    chains = []
    for hub in np.flatnonzero(is_hub).tolist():
        while around[hub]:
            chain: list[_Step] = []
            node = hub
            while not (chain and stops[node]):
                link, following = around[node].popitem()
                del around[following][link]
                chain.append((link, node, following))
                node = following
            chains.append(chain)
    return chains


class Forest:
    """Nodes in depth-first order, so that what hangs from one is a slice, and a sum along paths is a running sum."""

    def __init__(self, network: Network, steps: list[_Step]) -> None:
        below: dict[int, list[_Step]] = {}
        for step in steps:
            below.setdefault(step[1], []).append(step)
        ordered: list[tuple[int, int, int, int]] = []
        for root in sorted(below.keys() - {step[2] for step in steps}):
            waiting = list(below[root])
            while waiting:
                step = waiting.pop()
                ordered.append((*step, root))
                waiting += below.get(step[2], ())
        size = [1] * len(network.node_ids)
        for _link, stem, node, _root in reversed(ordered):
            size[stem] += size[node]

        links, _stems, nodes, roots = np.array(ordered, np.intp).reshape(-1, 4).T.copy()
        self.nodes: Ints = nodes
        self.roots: Ints = roots
        self.links: Ints = links
        """By which each node hangs."""
        self._direction = np.where(network.ends[links, 1] == nodes, 1.0, -1.0)
        self._end: Ints = np.arange(len(nodes)) + np.array(size)[nodes]

    def flows_lps(self, demand_lps: Floats) -> Floats:
        """What each of `links` carries to the nodes that hang from it."""
        running = np.append(0, np.cumsum(demand_lps[self.nodes]))
        return np.asarray(self._direction * (running[self._end] - running[:-1]))

    def falls_m(self, loss_m: Floats) -> Floats:
        """The head lost from its root to each of `nodes`, given what each link of the network loses."""
        own = self._direction * loss_m[self.links]
        return np.cumsum(own - sums(self._end, own, len(own) + 1)[:-1])
