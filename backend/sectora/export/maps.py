"""The report's maps of the whole network."""

import math

import numpy as np
import shapely

from sectora.arrays import Mask
from sectora.export.charts import round_step
from sectora.export.colours import NO_DISTRICT
from sectora.export.context import ExportContext
from sectora.export.sheet import Frame, Ground, Map
from sectora.network import LinkKind, NodeKind

# Sizes on the sheet.
_MAX_HEIGHT = 4200
_LABEL_SIZE = 105, 62
_BEYOND_RING = 1.35  # a source's meter is a ring around it, so its number stands this much further off

_MOST_SYMBOLS_OF_A_KIND = 40  # more pumps or tanks than this would bury the devices
_MOST_NUMBERED = 500  # devices; no more find room, and each try takes time
_CROWDED = 100  # devices, whose numbers hide the districts
_PRESSURE_STEPS = 5.5  # most steps over the usual range: a little over the five colours, since a step is rounded up
_UNDER_MINIMUM, _RENEWED = "#d7301f", "#1b2730"
_PRESSURES = "#e0b400", "#5ec962", "#21918c", "#3b528b", "#440154"
SYMBOLS = {
    "meter": "Meter",
    "source_meter": "Meter at a source or tank",
    "valve": "Closed valve",
    "reopen": "Valve to reopen",
    "prv": "Reducing valve",
    "flush": "Flushing point",
    "average": "Logger of average pressure",
    "critical": "Logger of lowest pressure",
    "hydrant": "Hydrant for the test",
    "reservoir": "Reservoir",
    "tank": "Tank",
    "pump": "Pump",
}


def fixtures(context: ExportContext, among: Mask) -> list[tuple[str, tuple[float, float]]]:
    """The pumps, reservoirs and tanks at these nodes. Of a kind that has too many, only the metered ones."""
    network = context.network
    pumps = np.flatnonzero((network.link_kind == LinkKind.PUMP) & among[network.ends].any(axis=1)).tolist()
    marks = [("pump", context.point_along(link)) for link in pumps if len(pumps) <= _MOST_SYMBOLS_OF_A_KIND]
    metered = [each.upstream for each in context.devices if each.kind == "source_meter"]
    for name, kind in (("reservoir", NodeKind.RESERVOIR), ("tank", NodeKind.TANK)):
        nodes = np.flatnonzero(among & (network.node_kind == kind))
        shown = nodes if len(nodes) <= _MOST_SYMBOLS_OF_A_KIND else np.intersect1d(nodes, metered).astype(np.intp)
        marks += [(name, (x, y)) for x, y in network.geometry.xy[shown].tolist()]
    return marks


def legend_of(context: ExportContext, sheet: Map) -> tuple[dict[str, str], dict[str, str]]:
    """The titles of the symbols that a map has, and of its lines."""
    drawn = {name for name, _ in sheet.symbols}
    legend = {name: context.say(title) for name, title in SYMBOLS.items() if name in drawn}
    return legend, {_RENEWED: context.say("New pipe")} if sheet.renewed else {}


class MapDrawer:
    """Fits the network to the sheet once, for all of its maps."""

    def __init__(self, ground: Ground) -> None:
        self._context = context = ground.context
        self._network = context.network
        self._frame = Frame(ground, np.vstack([self._network.geometry.xy, *context.paths]), _MAX_HEIGHT)
        self._links = [self._frame.path(path) for path in context.paths]

    def design(self, *, has_pages: bool) -> Map:
        """Where the districts' pages number the devices too, a crowded map leaves that to them."""
        context = self._context
        frame = self._frame
        sheet = frame.sheet(context.say("The design"), context.link_colours, self._links)
        for number, outline in context.outlines.items():
            sheet.areas.append((context.colours[number], frame.area(outline)))
            centre = shapely.maximum_inscribed_circle(outline).coords[0]
            sheet.names.append((number, context.colours[number], frame.point(centre)))
        sheet.renewed = "".join(self._links[link] for link in context.changes.diameters_mm)
        marks = fixtures(context, np.ones(len(context.districts), bool))
        marks += [(each.kind, each.xy) for each in context.devices if each.kind != "pipe"]
        sheet.symbols = [(name, frame.point(xy)) for name, xy in marks]
        sheet.legend, sheet.key = legend_of(context, sheet)
        if context.design.metrics.undivided_share:
            sheet.key[NO_DISTRICT] = context.say("In no district")
        if not has_pages or len(context.devices) <= _CROWDED:
            self._number_devices(sheet)
        return sheet

    def _number_devices(self, sheet: Map) -> None:
        """Put each device's number beside it, where there is room."""
        taken = [place for *_, place in (*sheet.symbols, *sheet.names)]
        across, down = _LABEL_SIZE
        for device in self._context.devices[:_MOST_NUMBERED]:
            x, y = self._frame.point(device.xy)
            others = np.array([each for each in taken if each != (x, y)]).reshape(-1, 2)
            reach = _BEYOND_RING if device.kind == "source_meter" else 1
            for dx, dy in ((0, -1), (0.8, 0), (0, 1), (-0.8, 0)):
                place = round(x + dx * reach * across), round(y + dy * reach * down)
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
        colours = [_UNDER_MINIMUM, *_PRESSURES, NO_DISTRICT]
        classes = np.where(np.isnan(at_links), -1, np.digitize(at_links, breaks))
        sheet = self._frame.sheet(
            locale.say("Lowest pressure over the period"), (colours[each] for each in classes), self._links
        )
        labels = [
            f"< {locale.amount(minimum, 'pressure')}",
            *(f"≥ {locale.amount(each, 'pressure')}" for each in breaks),
        ]
        sheet.key = dict(zip(colours, labels, strict=False))
        return sheet
