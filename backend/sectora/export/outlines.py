"""Districts as areas: the ground nearest each one's pipes, so that outlines meet at the devices and never overlap."""

import numpy as np
import shapely

from sectora.arrays import Floats, Ints
from sectora.network import Network

_MOST_SAMPLES = 20_000  # points along the links: more follow the pipes more closely, but take longer
_GRID = 1e-6  # of the extent: points nearer each other than this would trouble the triangulation
_JITTER = 0.3  # of a grid cell: GEOS garbles the Voronoi cells of a perfectly regular street grid
_CONCAVITY = 0.15  # 0 would hug every point, and 1 would give the convex hull
_MARGIN_RANGE = 0.002, 0.05  # of the extent: how far an outline may reach beyond its outermost pipes


def _samples(network: Network, paths: list[Floats], districts: Ints) -> tuple[Floats, Ints, float]:
    """The nodes, then points along each link in the district of its nearer end; and their usual spacing."""
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    lines = np.asarray(shapely.linestrings(np.vstack(paths), indices=owners))
    lengths = shapely.length(lines)
    usual = float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
    gap = max(usual / 4, lengths.sum() / _MOST_SAMPLES)
    counts = 2 * np.floor(lengths / gap / 2 + 0.5).astype(np.intp)  # even, so that each end gets half
    links = np.repeat(np.arange(len(lines)), counts)
    shares = (np.arange(len(links)) - (counts.cumsum() - counts)[links] + 0.5) / counts[links]
    points = shapely.get_coordinates(shapely.line_interpolate_point(lines[links], shares, normalized=True))
    nearer = network.ends[links, (shares > 0.5).astype(np.intp)]
    return np.vstack([network.geometry.xy, points]), np.append(districts, districts[nearer]), usual


def _merged(cells: np.ndarray) -> shapely.Geometry:
    """The union of cells: quick where their edges match to the last digit, as they nearly always do."""
    try:
        merged = shapely.coverage_union_all(cells)
    except shapely.errors.GEOSException:
        merged = None
    return merged if merged is not None and merged.is_valid else shapely.union_all(shapely.make_valid(cells))


def district_outlines(network: Network, paths: list[Floats], districts: Ints) -> dict[int, shapely.MultiPolygon]:
    """Outlines by district, in the model's coordinates. A district whose nodes all lie on others' has none."""
    if not districts.any():
        return {}
    xy, labels, spacing = _samples(network, paths, districts)
    origin = xy.min(axis=0)
    extent = float(np.ptp(xy, axis=0).max()) or 1.0
    grid, firsts = np.unique(((xy - origin) / extent / _GRID).round(), axis=0, return_index=True)
    grid += np.random.default_rng(0).uniform(-_JITTER, _JITTER, grid.shape)
    xy = grid * _GRID
    labels = labels[firsts]
    is_node = firsts < len(districts)
    if len(xy) < 2:
        return {}
    margin = float(np.clip(0.5 * spacing / extent, *_MARGIN_RANGE))
    cells = shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=shapely.box(-1, -1, 2, 2), ordered=True)
    cells = shapely.get_parts(cells)
    outlines = {}
    for number in np.unique(labels[is_node & (labels > 0)]).tolist():
        inside = labels == number
        hull = shapely.concave_hull(shapely.multipoints(xy[inside]), _CONCAVITY).buffer(margin, quad_segs=3)
        parts = [
            _without_empty_holes(part, xy[is_node & ~inside])
            for part in shapely.get_parts(shapely.intersection(_merged(cells[inside]), hull))
            if isinstance(part, shapely.Polygon) and shapely.intersects_xy(part, *xy[inside & is_node].T).any()
        ]
        whole = shapely.set_precision(shapely.union_all(parts), _GRID / 20)  # slivers would not survive the scaling
        if not whole.is_empty:
            polygons = shapely.MultiPolygon(shapely.get_parts(whole).tolist())
            outlines[number] = shapely.transform(polygons, lambda points: points * extent + origin)
    return outlines


def _without_empty_holes(part: shapely.Polygon, others: Floats) -> shapely.Polygon:
    """A pipe that merely crosses a district leaves no mark on it."""
    holes = [ring for ring in part.interiors if shapely.intersects_xy(shapely.Polygon(ring), *others.T).any()]
    return shapely.Polygon(part.exterior, holes)
