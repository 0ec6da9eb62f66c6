"""The map on a district's own page: its mains among its neighbours', with every device numbered."""

import math
from collections.abc import Iterator

import numpy as np
import scipy  # its parts load when first used, and this one would slow the start of every command

from sectora.arrays import Floats, Ints, Mask
from sectora.export.context import Device, ExportContext
from sectora.export.maps import fixtures, legend_of
from sectora.export.sheet import WIDTH, Frame, Ground, Map, Point

_MOST_AROUND = 1200  # links of other districts, the nearest first; all of them on each page would swell a city's report
_PALE = "66"  # the opacity of those links, as a colour's last two digits
_CLEARANCE = 100  # on the sheet, from a label's centre to that of any other label or symbol
_BESIDE_VALVE = 65  # the least from a valve to its flushing point, which it would otherwise hide
_LABEL_DISTANCES = 105, 190, 280, 380, 500  # from its symbol; beyond the first, a line joins the two
_DIRECTIONS = np.array([(math.sin(turn), -math.cos(turn)) for turn in np.linspace(0, 2 * math.pi, 12, endpoint=False)])
_LABEL_PLACES = np.vstack([distance * _DIRECTIONS for distance in _LABEL_DISTANCES])


def _in_view(frame: Frame, placed: Floats, border: int = 0) -> Mask:
    return np.asarray(((placed > border) & (placed < (WIDTH - border, frame.height - border))).all(axis=1))


def _around(context: ExportContext, frame: Frame, inside: Mask) -> Ints:
    """The links in view that do not touch the district."""
    ends = context.network.ends
    placed = frame.placed(context.network.geometry.xy)
    links = np.flatnonzero(_in_view(frame, placed)[ends].any(axis=1) & ~inside[ends].any(axis=1))
    distances = scipy.spatial.KDTree(placed[inside]).query(placed[ends[links]].mean(axis=1))[0]
    return np.sort(links[np.argsort(distances, kind="stable")[:_MOST_AROUND]])


class _Labeller:
    """Finds each label the nearest free place, or else the least crowded."""

    def __init__(self, frame: Frame, sheet: Map) -> None:
        self._frame = frame
        self._sheet = sheet
        self._taken = [place for _, place in sheet.symbols]

    def room(self, places: Floats) -> Floats:
        others = np.array(self._taken, float).reshape(-1, 2)
        return np.asarray(np.linalg.norm(places[:, None] - others, axis=2).min(axis=1, initial=_CLEARANCE))

    def _best(self, places: Floats) -> int:
        best = int(np.where(_in_view(self._frame, places, _CLEARANCE // 2), self.room(places), -1).argmax())
        self._taken.append((round(places[best, 0]), round(places[best, 1])))
        return best

    def beside(self, symbol: Point) -> Point:
        is_far = self._best(symbol + _LABEL_PLACES) >= len(_DIRECTIONS)
        x, y = self._taken[-1]
        if is_far:
            self._sheet.leaders += f"M{symbol[0]} {symbol[1]}L{x} {y}"
        return x, y

    def among(self, places: Floats) -> Point:
        self._best(places[np.argsort(np.linalg.norm(places - np.median(places, axis=0), axis=1), kind="stable")])
        return self._taken[-1]


def _flushing_points(context: ExportContext, frame: Frame, number: int) -> Iterator[Point]:
    for end in context.design.dead_ends:
        if end.district == number:
            link = context.network.link_index[end.link]
            valve, point = frame.placed(np.array([context.point_along(link), context.flushing_point(end)]))
            distance = float(np.linalg.norm(point - valve)) or 1.0
            x, y = valve + (point - valve) * max(1, _BESIDE_VALVE / distance)
            yield round(x), round(y)


def district_map(ground: Ground, number: int, devices: list[Device], hydrant: int | None, height: int) -> Map:
    """At most `height` high. `hydrant` is the junction to watch in the zero-pressure test."""
    context = ground.context
    network = context.network
    inside = context.districts == number
    own = np.flatnonzero(inside[network.ends].any(axis=1))
    whole = [context.paths[link] for link in own if inside[network.ends[link]].all()]
    points = np.vstack([network.geometry.xy[inside], *whole, *(each.xy for each in devices)])
    frame = Frame(ground, points if np.ptp(points, axis=0).any() else network.geometry.xy, height)
    around = _around(context, frame, inside)
    links = np.append(around, own)
    colours = [context.link_colours[link] + _PALE for link in around] + [context.link_colours[link] for link in own]
    title = context.say("District {number}", number=context.called(number))
    sheet = frame.sheet(title, colours, [frame.path(context.paths[link]) for link in links])
    sheet.stroke *= 1.5
    if outline := context.outlines.get(number):
        sheet.areas.append((context.colours[number], frame.area(outline)))
    sheet.renewed = "".join(frame.path(context.paths[each.link]) for each in devices if each.kind == "pipe")
    sites = [("hydrant", hydrant)] if hydrant is not None else []
    sites += [(each.role, each.node) for each in context.loggers if each.district == number]
    marks = fixtures(context, inside) + [(name, tuple(network.geometry.xy[node])) for name, node in sites]
    marks += [(each.kind, each.xy) for each in devices if each.kind != "pipe"]
    sheet.symbols = [("flush", point) for point in _flushing_points(context, frame, number)]
    sheet.symbols += [(name, frame.point(xy)) for name, xy in marks]
    sheet.legend, sheet.key = legend_of(context, sheet)
    labeller = _Labeller(frame, sheet)
    sheet.numbers = [(each.number, labeller.beside(frame.point(each.xy))) for each in devices]
    nodes = np.unique(network.ends[links])
    placed = frame.placed(network.geometry.xy[nodes])
    for other in np.setdiff1d(context.districts[network.ends[own]], [0, number]).tolist():
        shown = placed[(context.districts[nodes] == other) & _in_view(frame, placed, _CLEARANCE)]
        if (labeller.room(shown) >= _CLEARANCE).any():
            sheet.names.append((other, context.colours[other], labeller.among(shown)))
    return sheet
