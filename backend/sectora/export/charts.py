"""Laying out a chart of lines and dots, for the template to write as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sectora.export.locale import Locale
from sectora.export.table import Heading
from sectora.messages.wording import decimal

PALETTE = "#0072b2", "#e69f00", "#009e73", "#882255", "#56b4e9", "#d55e00", "#332288", "#cc79a7"
"""Okabe and Ito's colours that show on white, and two dark ones of Tol's."""

LEFT, RIGHT, TOP, BOTTOM = 62, 345, 10, 172
"""The edges of the plot, in the units of the template's view box."""
_ROUNDING = 1e-9  # of a step: a value this near a tick adds no further tick


@dataclass(frozen=True)
class Series:
    """A line or a set of dots, whose points are in SI until `chart` places them."""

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


def _axis(locale: Locale, heading: Heading, values: list[float], start: int, end: int) -> tuple[Axis, list[float]]:
    label, quantity = heading
    unit = locale.units[quantity or "index"]
    shown = np.array(values) / unit.size
    intervals = 5 if np.abs(shown).max() < 10_000 else 3  # long numbers need more room
    step = round_step(max(float(np.ptp(shown)) / intervals, 10.0**-unit.digits))
    first = math.floor(shown.min() / step + _ROUNDING)
    last = max(math.ceil(shown.max() / step - _ROUNDING), first + 1)
    ticks = step * np.arange(first, last + 1)
    tick_places, places = (np.interp(each, ticks[[0, -1]], (start, end)).round(1).tolist() for each in (ticks, shown))
    digits = max(-math.floor(math.log10(step)), 0)
    labels = [decimal(tick, digits, locale.language) for tick in ticks]
    return Axis(locale.heading(label, quantity), list(zip(tick_places, labels, strict=True))), places


def chart(locale: Locale, title: str, x: Heading, y: Heading, series: Sequence[Series]) -> Chart:
    points = [point for each in series for point in each.points]
    x_axis, xs = _axis(locale, x, [point[0] for point in points], LEFT, RIGHT)
    y_axis, ys = _axis(locale, y, [point[1] for point in points], BOTTOM, TOP)
    placed = zip(xs, ys, strict=True)
    drawn = [Series(each.name, [next(placed) for _ in each.points], each.colour, each.style) for each in series]
    return Chart(locale.say(title), x_axis, y_axis, [each for each in drawn if each.points])
