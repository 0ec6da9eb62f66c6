"""The report's maps, as shapes on a sheet for the template to write as SVG."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import shapely

from sectora.arrays import Floats
from sectora.export.charts import PALETTE, round_step
from sectora.export.context import ExportContext
from sectora.export.outlines import district_outlines
from sectora.network import LinkKind, NodeKind

# Sizes on the sheet, in the units of its view box: some 20 to a printed millimetre.
WIDTH = 4000
_MAX_HEIGHT = 4200
_MIN_HEIGHT = 1200
_MARGIN = 190
_LABEL_SIZE = 105, 62
_STROKE_RANGE = 2.5, 12
_STROKE_OF_ONE_LINK = 260  # divided by the root of the number of links, so that all maps have about as much ink

_MOST_SYMBOLS_OF_A_KIND = 40  # more pumps or tanks than this would bury the devices
_MOST_NUMBERED = 500  # devices; no more find room, and each try takes time
_SCALE_SAMPLE = 500  # pipes measured for the scale bar
_SCALE_SPREAD = 1.15  # the ratio of their upper to their lower quartile, from which no one scale is true
_PRESSURE_STEPS = 5.5  # most steps over the usual range: a little over the five colours, since a step is rounded up
_GREY, _UNDER_MINIMUM, _RENEWED = "#9aa5ad", "#d7301f", "#1b2730"
_PRESSURES = "#e0b400", "#5ec962", "#21918c", "#3b528b", "#440154"
_SYMBOLS = {
    "meter": "Meter",
    "valve": "Closed valve",
    "prv": "Reducing valve",
    "reservoir": "Reservoir",
    "tank": "Tank",
    "pump": "Pump",
}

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
    symbols: list[tuple[str, Point]] = field(default_factory=list)
    numbers: list[tuple[int, Point]] = field(default_factory=list)
    names: list[tuple[int, str, Point]] = field(default_factory=list)
    key: dict[str, str] = field(default_factory=dict)
    legend: dict[str, str] = field(default_factory=dict)
    scale: tuple[int, str] | None = None


class MapDrawer:
    """Fits the network to the sheet once, for all of its maps."""

    def __init__(self, context: ExportContext) -> None:
        self._context = context
        self._network = context.network
        points = np.vstack([self._network.geometry.xy, *context.paths])
        self._centre = (points.min(axis=0) + points.max(axis=0)) / 2
        stretch = np.array([math.cos(math.radians(self._centre[1])) if self._network.geometry.geographic else 1, -1])
        spans = (np.ptp(points, axis=0) * np.abs(stretch)).clip(1e-12)
        self._zoom = stretch * ((np.array([WIDTH, _MAX_HEIGHT]) - 2 * _MARGIN) / spans).min()
        self._height = max(int(spans[1] * -self._zoom[1]) + 2 * _MARGIN, _MIN_HEIGHT)
        self._links = [self._path(path) for path in context.paths]

    def _placed(self, xy: Floats) -> Floats:
        return np.asarray((xy - self._centre) * self._zoom + (WIDTH / 2, self._height / 2))

    def _point(self, xy: Iterable[float]) -> Point:
        x, y = self._placed(np.fromiter(xy, float))
        return round(x), round(y)

    def _path(self, xy: Floats) -> str:
        points = self._placed(xy).round().astype(int)
        steps = [f"{x} {y}" for x, y in np.diff(points, axis=0).tolist() if x or y]
        return f"M{points[0, 0]} {points[0, 1]}l{' '.join(steps)}" if steps else ""

    def _sheet(self, title: str, colours: Iterable[str]) -> Map:
        lines = defaultdict[str, list[str]](list)
        for colour, path in zip(colours, self._links, strict=True):
            lines[colour].append(path)
        stroke = round(float(np.clip(_STROKE_OF_ONE_LINK / math.sqrt(len(self._links)), *_STROKE_RANGE)), 1)
        paths = {colour: "".join(each) for colour, each in lines.items()}
        return Map(self._context.say(title), self._height, stroke, lines=paths, scale=self._scale())

    def _scale(self) -> tuple[int, str] | None:
        """The scale bar, from the pipes' own lengths, if most of them agree on it."""
        network = self._network
        unit = self._context.locale.units["length"]
        paths = self._context.paths
        sample = np.flatnonzero(network.length_m > 0)[:: len(self._links) // _SCALE_SAMPLE + 1]
        drawn = [np.linalg.norm(np.diff(self._placed(paths[k]), axis=0), axis=1).sum() for k in sample]
        if network.geometry.schematic or not drawn:
            return None
        low, usual, high = np.quantile(drawn / network.length_m[sample], [0.25, 0.5, 0.75]).tolist()
        if high >= _SCALE_SPREAD * low:
            return None
        metres = round_step(WIDTH / 10 / usual / unit.size) * unit.size
        return round(metres * usual), self._context.locale.amount(metres, "length")

    def _district_colours(self) -> dict[int, str]:
        """Each district takes the least used of the colours that fewest of its neighbours have."""
        pairs = np.unique(self._context.districts[self._network.ends], axis=0)
        colours = {0: _GREY}
        for district in self._context.design.by_district:
            around = [colours.get(each) for each in pairs[(pairs == district.number).any(axis=1)].ravel().tolist()]
            used = list(colours.values())
            colours[district.number] = min(PALETTE, key=lambda each: (around.count(each), used.count(each)))
        return colours

    def design(self) -> Map:
        context = self._context
        network = self._network
        colours = self._district_colours()
        pairs = context.districts[network.ends].tolist()
        sheet = self._sheet("The design", (colours[a if a == b else 0] for a, b in pairs))
        for number, outline in district_outlines(context).items():
            shape = shapely.simplify(outline, 2 / abs(self._zoom[1]))
            rings = shapely.get_rings(shapely.get_parts(shape))
            paths = (self._path(shapely.get_coordinates(ring)) for ring in rings)
            sheet.areas.append((colours[number], "".join(f"{path}z" for path in paths if path)))
            centre = shapely.maximum_inscribed_circle(outline).coords[0]
            sheet.names.append((number, colours[number], self._point(centre)))
        sheet.renewed = "".join(self._links[link] for link in context.changes.diameters_mm)
        if context.changes.diameters_mm:
            sheet.key[_RENEWED] = self._context.say("New pipe")
        fixtures = {
            "reservoir": network.geometry.xy[network.node_kind == NodeKind.RESERVOIR].tolist(),
            "tank": network.geometry.xy[network.node_kind == NodeKind.TANK].tolist(),
            "pump": [context.point_along(int(link)) for link in np.flatnonzero(network.link_kind == LinkKind.PUMP)],
        }
        for name, places in fixtures.items():
            sheet.symbols += [(name, self._point(xy)) for xy in places if len(places) <= _MOST_SYMBOLS_OF_A_KIND]
        sheet.symbols += [(each.kind, self._point(each.xy)) for each in context.devices if each.kind != "pipe"]
        drawn = {name for name, _ in sheet.symbols}
        sheet.legend = {name: self._context.say(title) for name, title in _SYMBOLS.items() if name in drawn}
        self._number_devices(sheet)
        return sheet

    def _number_devices(self, sheet: Map) -> None:
        """Put each device's number beside it, where there is room."""
        taken = [place for *_, place in (*sheet.symbols, *sheet.names)]
        across, down = _LABEL_SIZE
        for device in self._context.devices[:_MOST_NUMBERED]:
            x, y = self._point(device.xy)
            others = np.array([each for each in taken if each != (x, y)]).reshape(-1, 2)
            for dx, dy in ((0, -1), (0.8, 0), (0, 1), (-0.8, 0)):
                place = round(x + dx * across), round(y + dy * down)
                if not (np.abs(others - place) < (0.8 * across, 0.9 * down)).all(axis=1).any():
                    taken.append(place)
                    sheet.numbers.append((device.number, place))
                    break

    def pressures(self) -> Map:
        """The map of pressures: red under the minimum, then round steps over the range that most lie in."""
        locale = self._context.locale
        minimum = float(self._context.result.parameters["min_pressure"])
        lowest = np.array(self._context.design.pressures.lowest_m, float)
        size = locale.units["pressure"].size
        low, high = np.nanquantile(lowest, [0.05, 0.95]).clip(minimum) / size
        step = round_step(max((high - low) / _PRESSURE_STEPS, 1))
        breaks = [minimum, *((math.floor(low / step) + 1 + np.arange(len(_PRESSURES) - 1)) * step * size).tolist()]
        at_links = np.fmin(*lowest[self._network.ends].T)
        colours = [_UNDER_MINIMUM, *_PRESSURES, _GREY]
        classes = np.where(np.isnan(at_links), -1, np.digitize(at_links, breaks))
        sheet = self._sheet("Lowest pressure over the period", (colours[each] for each in classes))
        labels = [
            f"< {locale.amount(minimum, 'pressure')}",
            *(f"≥ {locale.amount(each, 'pressure')}" for each in breaks),
        ]
        sheet.key = dict(zip(colours, labels, strict=False))
        return sheet
