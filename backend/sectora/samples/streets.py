"""A street plan: neighbourhoods, each a bent grid with its own bearing and block size, beside a river."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, KDTree

from sectora.arrays import Floats, Ints

_NEIGHBOURHOOD_M = 760.0
_CORNERS_PER_NEIGHBOURHOOD = 40  # fewer than there will be, so that the outline has corners to leave out
_RIVER_HALF_WIDTH_M = 95.0


@dataclass(frozen=True)
class Streets:
    """A connected plan whose streets cross only at corners."""

    corners: Floats
    neighbourhood: Ints
    ends: Ints
    lengths: Floats


def waves(points: Floats, wavelength: float, random: np.random.Generator) -> Floats:
    """A smooth random field between -1 and 1."""
    bearings = random.uniform(0, np.pi) + np.arange(3) * np.pi / 3
    directions = np.stack([np.cos(bearings), np.sin(bearings)]) * random.uniform(0.7, 1.3, 3)
    field: Floats = np.sin(points @ directions * 2 * np.pi / wavelength + random.uniform(0, 2 * np.pi, 3)).mean(axis=1)
    return field


def plan_streets(corners: int, random: np.random.Generator) -> Streets:
    points, neighbourhood = _grids(corners, random)
    dry = np.abs(points[:, 1] - 0.3 * points[:, 0] - 230 * np.sin(points[:, 0] / 520) + 200) > _RIVER_HALF_WIDTH_M
    points, neighbourhood = points[dry], neighbourhood[dry]
    reach = np.hypot(points[:, 0] / 1.35, points[:, 1])
    ragged = reach * (1 + 0.3 * waves(points, 65 * corners**0.5, random))
    inside = np.sort(np.argsort(ragged, kind="stable")[:corners])
    points, neighbourhood = points[inside], neighbourhood[inside]
    points = points + 70 * np.column_stack([waves(points, 1100, random), waves(points, 1100, random)])
    ends = _urquhart_graph(points)
    return Streets(points, neighbourhood, ends, np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1))


def _lattice(half_width: int) -> Floats:
    steps = np.arange(-half_width, half_width + 1.0)
    return np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)


def _grids(corners: int, random: np.random.Generator) -> tuple[Floats, Ints]:
    """Each neighbourhood's grid, cut back to the ground that is clearly nearest to its centre."""
    centres = _lattice(int((corners / _CORNERS_PER_NEIGHBOURHOOD) ** 0.5 * 0.75) + 2)
    centres = (centres + random.uniform(-0.33, 0.33, centres.shape)) * _NEIGHBOURHOOD_M
    blocks = random.uniform((70, 90), (95, 130), centres.shape)
    grids = (_lattice(9) * blocks[:, None]) @ [1, 1j] * np.exp(1j * random.uniform(0, np.pi, (len(centres), 1)))
    points = (np.stack([grids.real, grids.imag], axis=-1) + centres[:, None]).reshape(-1, 2)
    owner = np.repeat(np.arange(len(centres)), grids.shape[1])
    distance, nearest = (np.asarray(found) for found in KDTree(centres).query(points, k=2))
    own = (nearest[:, 0] == owner) & (distance[:, 1] - distance[:, 0] > 45)
    return points[own] + random.normal(0, 2.5, (own.sum(), 2)), owner[own]


def _urquhart_graph(points: Floats) -> Ints:
    """The Delaunay edges that are no triangle's longest. They leave a grid's diagonals out and stay connected."""
    triangles = Delaunay(points).simplices.astype(np.int64)
    sides = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1), axis=-1)
    lengths = np.linalg.norm(points[sides[..., 0]] - points[sides[..., 1]], axis=-1)
    codes = sides[..., 0] * len(points) + sides[..., 1]
    kept = np.setdiff1d(codes, codes[np.arange(len(codes)), lengths.argmax(axis=1)])
    return np.column_stack(np.divmod(kept, len(points)))
