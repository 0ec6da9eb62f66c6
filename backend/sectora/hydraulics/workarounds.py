"""What must be put right in a freshly opened project before EPANET's results can be trusted."""

import numpy as np

from sectora.graph import components
from sectora.hydraulics.toolkit import Link, Node, Project
from sectora.network import LinkKind, Network, NodeKind

_KILOWATTS_PER_HORSEPOWER = 0.7457


def correct_pump_power(project: Project, network: Network) -> None:
    """EPANET 2.3.5 converts a constant-power pump's kilowatts to horsepower twice."""
    for index in (np.flatnonzero(network.link_kind == LinkKind.PUMP) + 1).tolist() if network.units.metric else ():
        power = project.number("getlinkvalue", index, Link.PUMP_POWER)
        if power > 0:
            project.call("setlinkvalue", index, Link.PUMP_POWER, power * _KILOWATTS_PER_HORSEPOWER)


def power_pumps(project: Project, network: Network) -> list[int]:
    """The pumps of constant power, which EPANET 2.3.5 may never restart once their flow has stopped."""
    pumps = np.flatnonzero(network.link_kind == LinkKind.PUMP)
    return list(pumps[project.values_at(Link.PUMP_POWER, pumps) > 0].tolist())


def anchor_islands(project: Project, network: Network) -> None:
    """Junctions with no link to any reservoir or tank make the equations singular.

    Each such island loses its demand and hangs from a reservoir of its own. EPANET numbers these additions
    last, so no position shifts.
    """
    piece = components(len(network.node_ids), network.ends)
    stranded = np.flatnonzero(~np.isin(piece, piece[network.node_kind != NodeKind.JUNCTION]))
    for index in (stranded + 1).tolist():
        project.call("setnodevalue", index, Node.EMITTER, 0.0)
        for category in range(project.integer("getnumdemands", index)):
            project.call("setbasedemand", index, category + 1, 0.0)
    for node in stranded[np.unique(piece[stranded], return_index=True)[1]].tolist():
        anchor, name = b"~sectora-anchor-%d" % node, b"~sectora-island-%d" % node
        project.call("setnodeid", node + 1, name)
        reservoir = project.integer("addnode", anchor, NodeKind.RESERVOIR)
        floor = network.elevation_m[piece == piece[node]].min() / network.units.metres
        project.call("setnodevalue", reservoir, Node.ELEVATION, float(floor))
        project.integer("addlink", anchor, LinkKind.PIPE, anchor, name)
