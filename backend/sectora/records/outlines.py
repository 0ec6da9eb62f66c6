"""Which outline each node lies in."""

from collections.abc import Sequence

import numpy as np
import shapely

from sectora.arrays import Ints, Mask
from sectora.graph import components
from sectora.messages import Message
from sectora.network import Network, NodeKind
from sectora.records.features import Shapes
from sectora.records.plane import Plane

_NOWHERE = -1
_SAME_PLACE_M = 0.02  # finer than any outline is drawn


def _smallest_around(outlines: Shapes, points: Shapes) -> Ints:
    """By point, the position of the smallest outline that holds it."""
    holders, held = shapely.STRtree(points).query(outlines, "intersects")
    order = np.lexsort((shapely.area(outlines)[holders], held))
    inside, firsts = np.unique(held[order], return_index=True)
    outline = np.full(len(points), _NOWHERE)
    outline[inside] = holders[order][firsts]
    return outline


def _with_stacked_parted(network: Network, plane: Plane, outlines: Shapes, outline: Ints) -> Ints:
    """The two ends of a valve are often drawn at one point, which no outline can part.

    Such a node goes with its pipe, if that lies in another outline from a quarter of its length on.
    """
    ends = network.ends
    spans = np.linalg.norm(plane.nodes[ends[:, 0]] - plane.nodes[ends[:, 1]], axis=1)
    is_stacked = np.zeros(len(outline), bool)
    is_stacked[ends[plane.drawn & (spans < _SAME_PLACE_M)]] = True
    sides = outline[ends]
    leaving = plane.drawn & (spans >= _SAME_PLACE_M) & is_stacked[ends].any(axis=1) & (sides[:, 0] != sides[:, 1])
    segments, owners = plane.segments(leaving)
    parted = outline.copy()
    for side, share in ((0, 0.25), (1, 0.75)):
        links = np.flatnonzero(leaving & is_stacked[ends[:, side]])
        paths = np.array([shapely.LineString(segments[owners == link].reshape(-1, 2)) for link in links], object)
        near = _smallest_around(outlines, shapely.line_interpolate_point(paths, share, normalized=True))
        follows = (near == sides[links, 1 - side]) & (near != _NOWHERE)
        parted[ends[links[follows], side]] = near[follows]
    return parted


def _with_undrawn(network: Network, outline: Ints, placed: Mask) -> Ints:
    """Nodes with no coordinates take the outline of the nodes around them, if those agree."""
    ends = network.ends
    group = components(len(placed), ends[~placed[ends].any(axis=1)])
    around: dict[int, set[int]] = {}
    for start, end in ends[placed[ends].sum(axis=1) == 1].tolist():
        undrawn, drawn = (end, start) if placed[start] else (start, end)
        around.setdefault(int(group[undrawn]), set()).add(int(outline[drawn]))
    agreed = np.full(len(placed), _NOWHERE)
    for number, found in around.items():
        agreed[number] = found.pop() if len(found) == 1 else _NOWHERE
    return np.where(placed, outline, agreed[group])


def nodes_in_outlines(
    network: Network, plane: Plane, outlines: Shapes, names: Sequence[str]
) -> tuple[list[str], dict[int, float], list[str]]:
    """Each node's district; how far outside the other junctions lie, in m; and what the user should check.

    Where outlines overlap, the smallest wins: a district is often drawn on top of the zone that it was cut from.
    """
    is_named = np.array([bool(name) for name in names])
    outlines = shapely.make_valid(np.where(is_named, outlines, np.array(None)))
    outlines[shapely.area(outlines) == 0] = None
    placed = network.geometry.placed
    points = np.where(placed, np.asarray(shapely.points(plane.nodes)), np.array(None))
    smallest = _smallest_around(outlines, points)
    outline = _with_stacked_parted(network, plane, outlines, smallest)
    found = [names[each] if each != _NOWHERE else "" for each in _with_undrawn(network, outline, placed).tolist()]

    outside = np.flatnonzero((outline == _NOWHERE) & placed & (network.node_kind == NodeKind.JUNCTION))
    pairs, metres = shapely.STRtree(outlines).query_nearest(points[outside], return_distance=True, all_matches=False)
    notes: list[str] = []
    if len(metres):
        notes.append(Message("records.outside", count=len(metres), farthest=metres.max()))
    holders, nodes = shapely.STRtree(points).query(outlines, "contains_properly")
    held = zip(nodes.tolist(), holders.tolist(), strict=True)
    if shared := {node for node, holder in held if names[holder] != names[smallest[node]]}:
        notes.append(Message("records.overlapping", count=len(shared)))
    if empty := sorted({*names} - {*found, ""}):
        notes.append(Message("records.empty_outlines", count=len(empty), ids=empty[:5]))
    if not is_named.all():
        notes.append(Message("records.unnamed_outlines", count=int((~is_named).sum())))
    return found, dict(zip(outside[pairs[0]].tolist(), metres.round(1).tolist(), strict=True)), notes
