"""Districts as the pieces that a network falls into at its meters and shut valves."""

from collections.abc import Collection

import numpy as np

from sectora.arrays import Mask
from sectora.errors import InputError
from sectora.graph import components
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import Node
from sectora.messages import Message
from sectora.network import Network


def _links(network: Network, ids: Collection[str]) -> Mask:
    if unknown := [name for name in ids if name not in network.link_index]:
        raise InputError(Message("records.no_such_links", links=unknown))
    listed = np.zeros(len(network.link_ids), bool)
    listed[[network.link_index[name] for name in ids]] = True
    return listed


def junctions_with_demand(network: Network) -> Mask:
    """Without a whole run: by the first category's base demand, or by what all ask for at the start."""
    with Engine(network) as engine:
        engine.start(0)
        engine.solve_step()
        return (engine.read(Node.BASEDEMAND) > 0) | (engine.requested_lps() > 0)


def traced(network: Network, meters: Collection[str], shut: Collection[str]) -> tuple[list[str], list[str]]:
    """Each node's district, numbered from the largest, and what the user should check.

    A piece is a district if it has demand and a meter on its boundary. So the mains from a source are in none.
    """
    metered = _links(network, meters)
    closed = _links(network, shut) | (network.starts_closed & ~network.controlled)
    piece = components(len(network.node_ids), network.ends[~metered & ~closed])
    sides = piece[network.ends]
    parts = sides[:, 0] != sides[:, 1]
    districts = np.intersect1d(sides[metered & parts], piece[junctions_with_demand(network)])
    by_size = districts[np.argsort(-np.bincount(piece)[districts], kind="stable")]
    names = {each: str(number) for number, each in enumerate(by_size.tolist(), 1)}
    bypassed = [network.link_ids[link] for link in np.flatnonzero(metered & ~parts)]
    notes: list[str] = [Message("records.bypassed_meters", links=bypassed)] if bypassed else []
    if not names and notes:
        raise InputError(notes[0])
    return [names.get(each, "") for each in piece.tolist()], notes
