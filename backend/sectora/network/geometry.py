"""Where a network's elements lie."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.network.indexed_text import IndexedText
from sectora.network.layout import completed
from sectora.network.reading.coordinates import points_in
from sectora.network.reading.draft import Draft
from sectora.network.reading.finding_log import FindingLog
from sectora.network.reading.names import Names

_METRES_PER_DEGREE = (1e4, 1e6)  # 111 km, give or take latitude, winding pipes and lengths in the wrong unit
_WIDEST_DEGREES = 10  # no water network spans more


@dataclass(frozen=True, eq=False)
class Geometry:
    """A network's map. `vertices` holds the bends of the links that have any, by position."""

    xy: Floats
    vertices: dict[int, Floats]
    schematic: bool
    """Some or all of the nodes were placed by Sectora."""
    geographic: bool
    """x and y are longitude and latitude."""
    placed: Mask
    """The nodes that have coordinates in the file."""


def geometry_of(indexed: IndexedText, ends: Ints, length_m: Floats) -> Geometry:
    placed = ~np.isnan(indexed.xy[:, 0])
    drawn = placed[ends[:, 0]] & placed[ends[:, 1]]
    vertices = {link: points for link, points in _vertices(indexed).items() if drawn[link]}
    geographic = bool(placed.mean() > 0.5) and _are_degrees(indexed.xy, ends[drawn], length_m[drawn])
    xy = indexed.xy if placed.all() else completed(indexed.xy, ends, length_m)
    return Geometry(xy, vertices, schematic=not placed.all(), geographic=geographic, placed=placed)


def _vertices(indexed: IndexedText) -> dict[int, Floats]:
    draft = Draft(indexed.text, indexed.encoding, FindingLog())
    words = indexed.link_words.split(b"\n")
    chunks = list(points_in(draft, "VERTICES", Names(draft, "link", words, np.zeros(len(words), np.intp))))
    if not chunks:
        return {}
    owners, points = (np.concatenate(parts) for parts in zip(*chunks, strict=True))
    order = np.argsort(owners, kind="stable")
    links, firsts = np.unique(owners[order], return_index=True)
    return dict(zip(links.tolist(), np.split(points[order], firsts)[1:], strict=True))


def _are_degrees(xy: Floats, ends: Ints, length_m: Floats) -> bool:
    """Small local coordinates also fit on the globe, so the pipes must be about as long as degrees would make them."""
    if (np.nanmax(np.abs(xy), axis=0) > (180, 90)).any():
        return False
    span = np.linalg.norm(xy[ends[:, 0]] - xy[ends[:, 1]], axis=1)
    measured = (span > 0) & (length_m > 0)
    if not measured.any() or (np.nanmax(xy, axis=0) - np.nanmin(xy, axis=0)).max() > _WIDEST_DEGREES:
        return False
    return bool(_METRES_PER_DEGREE[0] < np.median(length_m[measured] / span[measured]) < _METRES_PER_DEGREE[1])
