"""The link that is nearest each of many points."""

from dataclasses import dataclass

import numpy as np
import shapely

from sectora.arrays import Floats, Ints, Mask
from sectora.records.plane import Plane

_CHUNK = 100_000  # points at a time, since each is an object of GEOS while it is looked up


@dataclass(frozen=True)
class Snapped:
    """By point. One with no coordinates, or with no link to go to, is infinitely far away."""

    link: Ints
    distance_m: Floats
    past_halfway: Mask
    """Along the link, it is nearer the end than the start."""


def snap(plane: Plane, xy: Floats, links: Mask) -> Snapped:
    snapped = Snapped(np.zeros(len(xy), np.intp), np.full(len(xy), np.inf), np.zeros(len(xy), bool))
    segments, owners = plane.segments(links)
    if not len(owners):
        return snapped
    tree = shapely.STRtree(np.asarray(shapely.linestrings(segments)))
    starts, spans = segments[:, 0], segments[:, 1] - segments[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    reached = lengths.cumsum() - lengths
    present, firsts = np.unique(owners, return_index=True)
    halfway = np.bincount(owners, lengths) / 2
    halfway[present] += reached[firsts]
    known = np.flatnonzero(~np.isnan(xy[:, 0]))
    for first in range(0, len(known), _CHUNK):
        points = known[first : first + _CHUNK]
        nearest = tree.nearest(np.asarray(shapely.points(xy[points])))
        offsets = xy[points] - starts[nearest]
        shares = ((offsets * spans[nearest]).sum(axis=1) / np.maximum(lengths[nearest] ** 2, 1e-18)).clip(0, 1)
        snapped.link[points] = owners[nearest]
        snapped.distance_m[points] = np.linalg.norm(offsets - shares[:, None] * spans[nearest], axis=1)
        snapped.past_halfway[points] = reached[nearest] + shares * lengths[nearest] > halfway[owners[nearest]]
    return snapped
