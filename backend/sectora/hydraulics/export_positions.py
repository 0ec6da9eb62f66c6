"""Where a network's elements are in an export that has valves fitted, and so more nodes and links."""

from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Ints
from sectora.network import LinkKind, Network


@dataclass(frozen=True, eq=False)
class ExportPositions:
    """The elements' positions. Each array is by position in the plain network, and holds positions in the export."""

    network: Network
    """The plain network, with the export's diameters."""
    nodes: Ints
    links: Ints
    valves: Ints
    """The PRV that follows a pipe; for any other link, the link itself."""
    prvs: Ints
    """Not by position: the plain network's links that are a PRV or have one fitted, in order."""

    @classmethod
    def of(cls, exported: Network, plain: Network) -> "ExportPositions":
        nodes, links = np.arange(len(plain.node_ids)), np.arange(len(plain.link_ids))
        is_prv = plain.link_kind == LinkKind.PRV
        if len(exported.node_ids) == len(nodes):
            return cls(exported, nodes, links, links, np.flatnonzero(is_prv))
        nodes = np.array([exported.node_index[name] for name in plain.node_ids])
        links = np.array([exported.link_index[name] for name in plain.link_ids])
        added = np.setdiff1d(np.flatnonzero(exported.link_kind == LinkKind.PRV), links)
        valve_at = np.full(len(exported.node_ids), -1)
        valve_at[exported.ends[added, 0]] = added
        following = valve_at[exported.ends[links]].max(axis=1)
        seen = replace(plain, diameter_mm=exported.diameter_mm[links])
        fitted = following >= 0
        return cls(seen, nodes, links, np.where(fitted, following, links), np.flatnonzero(is_prv | fitted))
