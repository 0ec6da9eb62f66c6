"""Laying out a chart of lines and dots, for the template to write as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sectora.export.table import Column
from sectora.export.voice import Voice

PALETTE = "#0072b2", "#e69f00", "#009e73", "#882255", "#56b4e9", "#d55e00", "#332288", "#cc79a7"
"""Okabe and Ito's colours that show on white, and two dark ones of Tol's."""

LEFT, RIGHT, TOP, BOTTOM = 62, 345, 10, 172


@dataclass(frozen=True)
class Series:
    """Points are in SI until `chart` places them."""

    name: str
    points: Sequence[tuple[float, float]]
    colour: str
    style: Literal["line", "dashed", "dots", "ring"] = "line"


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: list[tuple[float, str]]


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]


def round_step(value: float) -> float:
    """The least of 1, 2, 5, 10 and so on, times any power of ten, that is no less."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * next((step for step in (1, 2, 5) if step * power >= value), 10)


def _axis(say: Voice, column: Column, values: list[float], start: int, end: int) -> tuple[Axis, list[float]]:
    title, quantity = column
    unit = say.units[quantity or "index"]
    shown = np.array(values) / unit.size
    room = 5 if np.abs(shown).max() < 10_000 else 3
    step = round_step(max(float(np.ptp(shown)) / room, 10.0**-unit.digits))
    first = math.floor(shown.min() / step + 1e-9)
    ticks = step * np.arange(first, max(math.ceil(shown.max() / step - 1e-9), first + 1) + 1)
    places = [np.interp(each, ticks[[0, -1]], (start, end)).round(1).tolist() for each in (ticks, shown)]
    labels = [say.decimal(tick, max(-math.floor(math.log10(step)), 0)) for tick in ticks]
    return Axis(say.labelled(say(title), quantity), list(zip(places[0], labels, strict=True))), places[1]


def chart(say: Voice, title: str, x: Column, y: Column, series: Sequence[Series]) -> Chart:
    points = [point for each in series for point in each.points]
    x_axis, xs = _axis(say, x, [point[0] for point in points], LEFT, RIGHT)
    y_axis, ys = _axis(say, y, [point[1] for point in points], BOTTOM, TOP)
    placed = zip(xs, ys, strict=True)
    drawn = [Series(each.name, [next(placed) for _ in each.points], each.colour, each.style) for each in series]
    return Chart(say(title), x_axis, y_axis, [each for each in drawn if each.points])
