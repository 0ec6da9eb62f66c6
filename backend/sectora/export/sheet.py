"""A map as shapes on a sheet, for the template to write as SVG, and the frame that fits a piece of ground to one."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely

from sectora.arrays import Floats
from sectora.export.charts import round_step
from sectora.export.context import ExportContext

# Sizes on the sheet, in the units of its view box: some 20 to a printed millimetre.
WIDTH = 4000
_MIN_HEIGHT = 1200
_MARGIN = 190
_STROKE_RANGE = 2.5, 12
_STROKE_OF_ONE_LINK = 260  # divided by the root of the number of links, so that all maps have about as much ink
_SCALE_SAMPLE = 500  # pipes measured for the scale bar
_SCALE_SPREAD = 1.15  # the ratio of their upper to their lower quartile, from which no one scale is true

Point = tuple[int, int]


@dataclass
class Map:
    """One map. Paths are SVG path data; `areas` and `lines` are by colour, and `key` says what the colours mean."""

    title: str
    height: int
    stroke: float
    areas: list[tuple[str, str]] = field(default_factory=list)
    lines: dict[str, str] = field(default_factory=dict)
    renewed: str = ""
    leaders: str = ""
    symbols: list[tuple[str, Point]] = field(default_factory=list)
    numbers: list[tuple[int, Point]] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)
    """What to write in place of a district's number."""
    names: list[tuple[int, str, Point]] = field(default_factory=list)
    key: dict[str, str] = field(default_factory=dict)
    legend: dict[str, str] = field(default_factory=dict)
    scale: tuple[int, str] | None = None


class Ground:
    """What all maps of a network share: the shape of its coordinates, and their scale."""

    def __init__(self, context: ExportContext) -> None:
        self.context = context
        geometry = context.network.geometry
        self.stretch = np.array([math.cos(math.radians(geometry.xy[:, 1].mean())) if geometry.geographic else 1, -1])
        self.units_per_m = None if geometry.schematic else self._measured()

    def _measured(self) -> float | None:
        """From the pipes' own lengths, if most of them agree on it."""
        lengths = self.context.network.length_m
        sample = np.flatnonzero(lengths > 0)[:: len(lengths) // _SCALE_SAMPLE + 1]
        drawn = [np.linalg.norm(np.diff(self.context.paths[k] * self.stretch, axis=0), axis=1).sum() for k in sample]
        if not drawn:
            return None
        low, usual, high = np.quantile(drawn / lengths[sample], [0.25, 0.5, 0.75]).tolist()
        return float(usual) if high < _SCALE_SPREAD * low else None


class Frame:
    """Fits some points to a sheet that is at most so high."""

    def __init__(self, ground: Ground, points: Floats, max_height: int) -> None:
        self._ground = ground
        self._centre = (points.min(axis=0) + points.max(axis=0)) / 2
        spans = (np.ptp(points, axis=0) * np.abs(ground.stretch)).clip(1e-12)
        self._zoom = float(((np.array([WIDTH, max_height]) - 2 * _MARGIN) / spans).min())
        self.height = max(int(spans[1] * self._zoom) + 2 * _MARGIN, _MIN_HEIGHT)

    def placed(self, xy: Floats) -> Floats:
        return np.asarray((xy - self._centre) * self._ground.stretch * self._zoom + (WIDTH / 2, self.height / 2))

    def point(self, xy: Iterable[float]) -> Point:
        x, y = self.placed(np.fromiter(xy, float))
        return round(x), round(y)

    def path(self, xy: Floats) -> str:
        points = self.placed(xy).round().astype(int)
        steps = [f"{x} {y}" for x, y in np.diff(points, axis=0).tolist() if x or y]
        return f"M{points[0, 0]} {points[0, 1]}l{' '.join(steps)}" if steps else ""

    def area(self, outline: shapely.Geometry) -> str:
        rings = shapely.get_rings(shapely.get_parts(shapely.simplify(outline, 2 / self._zoom)))
        paths = (self.path(shapely.get_coordinates(ring)) for ring in rings)
        return "".join(f"{path}z" for path in paths if path)

    def sheet(self, title: str, colours: Iterable[str], paths: list[str]) -> Map:
        """A map of these links, each in its colour."""
        lines = defaultdict[str, list[str]](list)
        for colour, path in zip(colours, paths, strict=True):
            lines[colour].append(path)
        stroke = round(float(np.clip(_STROKE_OF_ONE_LINK / math.sqrt(len(paths) or 1), *_STROKE_RANGE)), 1)
        joined = {colour: "".join(each) for colour, each in lines.items()}
        return Map(title, self.height, stroke, lines=joined, scale=self._scale_bar(), labels=self._ground.context.names)

    def _scale_bar(self) -> tuple[int, str] | None:
        if self._ground.units_per_m is None:
            return None
        locale = self._ground.context.locale
        per_m = self._ground.units_per_m * self._zoom
        unit = locale.units["length"].size
        metres = max(round_step(WIDTH / 10 / per_m / unit), 1) * unit
        return (round(metres * per_m), locale.amount(metres, "length")) if metres * per_m < WIDTH / 2 else None
