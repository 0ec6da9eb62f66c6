"""Where the file puts its nodes."""

from collections.abc import Iterator

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.messages import Message
from sectora.network.reading.columns import Columns
from sectora.network.reading.draft import Draft
from sectora.network.reading.names import Names
from sectora.network.text.table import SectionTable

_FARTHEST = 1e15  # in the map's unit; beyond it a coordinate is a stand-in for "none"
_FAR_FROM_ORIGIN = 3  # widths of the rest of the map


def read_coordinates(draft: Draft, nodes: Names, links: Names) -> Floats:
    """Each node's x and y, or NaN if it has none worth drawing. Vertices are only checked."""
    xy = np.full((len(nodes), 2), np.nan)
    for owners, points in points_in(draft, "COORDINATES", nodes):
        xy[owners] = points
    for _ in points_in(draft, "VERTICES", links):
        pass
    xy[_are_placeholders(xy)] = np.nan
    missing = int(np.isnan(xy[:, 0]).sum())
    if missing == len(xy):
        draft.warn(None, "no_coordinates", Message("files.no_coordinates"))
    elif missing:
        example = nodes.ids[int(np.isnan(xy[:, 0]).argmax())]
        draft.warn(None, "no_coordinates", Message("files.unplaced", count=missing, total=len(xy), example=example))
    return xy


def points_in(draft: Draft, section: str, names: Names) -> Iterator[tuple[Ints, Floats]]:
    """The usable rows of a map section, a few at a time: whose each point is, and where."""
    for table in SectionTable.chunks(draft.text, draft.blocks, section):
        columns = Columns(draft, table)
        columns.require(3, "id x y")
        owners = columns.find(0, names, table.count >= 3)
        points = np.column_stack([columns.numbers(column, what="files.coordinate") for column in (1, 2)])
        usable = (owners >= 0) & (np.abs(points) < _FARTHEST).all(axis=1)
        yield owners[usable], points[usable]


def _are_placeholders(xy: Floats) -> np.ndarray:
    """Programs write 0 0 for a node that they cannot place, or one point for all."""
    at_origin = (xy == 0).all(axis=1)
    others = xy[~at_origin & ~np.isnan(xy[:, 0])]
    width = np.ptp(others, axis=0).max() if len(others) else 0
    if width == 0:
        return np.full(len(xy), len(others) != 1 or not at_origin.any())
    distance = np.abs(others).max(axis=1).min()
    return np.asarray(at_origin & (distance > _FAR_FROM_ORIGIN * width or at_origin.sum() > max(len(others), 2)))
