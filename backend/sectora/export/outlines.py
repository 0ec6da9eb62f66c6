"""Districts as areas: the ground nearest each one's pipes, so that outlines meet at the devices and never overlap."""

import numpy as np
import shapely

from sectora.arrays import Floats, Ints
from sectora.export.dossier import Dossier

_MOST_SAMPLES = 20_000
_GRID = 1e-6  # of the extent: points nearer each other than this would trouble the triangulation
_CONCAVITY = 0.15


def _samples(dossier: Dossier) -> tuple[Floats, Ints, float]:
    """The nodes, then points along each link in the district of its nearer end; and their usual spacing."""
    network, districts = dossier.network, dossier.districts
    owners = np.repeat(np.arange(len(dossier.paths)), [len(path) for path in dossier.paths])
    lines = np.asarray(shapely.linestrings(np.vstack(dossier.paths), indices=owners))
    lengths = shapely.length(lines)
    usual = float(np.median(lengths[lengths > 0])) if lengths.any() else 1.0
    counts = 2 * np.floor(lengths / max(usual / 4, lengths.sum() / _MOST_SAMPLES) / 2 + 0.5).astype(np.intp)
    links = np.repeat(np.arange(len(lines)), counts)
    shares = (np.arange(len(links)) - (counts.cumsum() - counts)[links] + 0.5) / counts[links]
    points = shapely.get_coordinates(shapely.line_interpolate_point(lines[links], shares, normalized=True))
    nearer = network.ends[links, (shares > 0.5).astype(np.intp)]
    return np.vstack([network.geometry.xy, points]), np.append(districts, districts[nearer]), usual


def _merged(cells: np.ndarray) -> shapely.Geometry:
    """Quickly where the cells' edges match to the last digit, as they nearly always do."""
    try:
        merged = shapely.coverage_union_all(cells)
    except shapely.errors.GEOSException:
        merged = None
    return merged if merged is not None and merged.is_valid else shapely.union_all(shapely.make_valid(cells))


def district_outlines(dossier: Dossier) -> dict[int, shapely.MultiPolygon]:
    """By number, in the model's coordinates. A district whose nodes all lie on top of others' has none."""
    if not dossier.districts.any():
        return {}
    xy, labels, spacing = _samples(dossier)
    origin, extent = xy.min(axis=0), float(np.ptp(xy, axis=0).max()) or 1.0
    grid, firsts = np.unique(((xy - origin) / extent / _GRID).round(), axis=0, return_index=True)
    grid += np.random.default_rng(0).uniform(-0.3, 0.3, grid.shape)  # GEOS garbles the cells of a regular street grid
    xy, labels, is_node = grid * _GRID, labels[firsts], firsts < len(dossier.districts)
    if len(xy) < 2:
        return {}
    margin = min(max(0.5 * spacing / extent, 0.002), 0.05)
    cells = shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=shapely.box(-1, -1, 2, 2), ordered=True)
    cells, outlines = shapely.get_parts(cells), {}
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
