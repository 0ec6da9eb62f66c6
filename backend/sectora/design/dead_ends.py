"""The dead ends that closing a valve leaves, where water stands and crews must flush."""

import numpy as np

from sectora.design.changes import Changes
from sectora.design.report import DeadEnd
from sectora.hydraulics.period import Run
from sectora.network import NodeKind


def new_dead_ends(before: Run, changes: Changes) -> list[DeadEnd]:
    """Two for each link that the design closes. The valve is taken to be halfway along its pipe."""
    network = before.network
    closed = [link for link in sorted(changes.closed) if before.ever_open[link]]
    if not closed:
        return []
    is_open = before.ever_open.copy()
    is_open[closed] = False
    links = np.flatnonzero(is_open).repeat(2)
    order = np.argsort(network.ends[is_open].ravel(), kind="stable")
    first = np.searchsorted(network.ends[is_open].ravel()[order], np.arange(len(network.node_ids) + 1))

    def length_m(link: int, node: int) -> float:
        """From the valve back to the first place where the main branches, or to a source."""
        length = network.length_m[link] / 2
        while network.node_kind[node] == NodeKind.JUNCTION:
            onward = [other for other in links[order[first[node] : first[node + 1]]].tolist() if other != link]
            if len(onward) != 1:
                break
            link = onward[0]
            length += network.length_m[link]
            node = int(network.ends[link].sum()) - node
        return round(float(length), 1)

    return [
        DeadEnd(
            link=network.link_ids[link],
            node=network.node_ids[node],
            district=int(changes.districts[node]),
            length_m=length_m(link, node),
        )
        for link in closed
        for node in network.ends[link].tolist()
    ]
