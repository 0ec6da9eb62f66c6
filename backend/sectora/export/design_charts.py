"""Which charts a design's report has."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from sectora.design.renewal_report import RenewalStep
from sectora.design.report import DesignReport, Metrics, Original
from sectora.export.charts import PALETTE, Chart, Series, chart
from sectora.export.context import ExportContext
from sectora.export.design_tables import INDICATORS
from sectora.export.table import Heading
from sectora.messages.wording import decimal

_BEFORE, _AFTER = "#7b8790", "#0b5c8a"
_HOURS: Heading = ("Hours from the start", "count")
_PRESSURE: Heading = ("Lowest pressure", "pressure")
_AXES: dict[str, Heading] = {
    **INDICATORS,
    "std": ("Standard deviation", "index"),
    "resilience": ("Resilience", "index"),
    "resilience_loss": ("Resilience loss", "index"),
}

_Points = Sequence[tuple[float, float]]


def _both(context: ExportContext, points: Callable[[Original | DesignReport], _Points]) -> list[Series]:
    return [
        Series(context.say("Original"), points(context.result.original), _BEFORE, "dashed"),
        Series(context.say("This design"), points(context.design), _AFTER),
    ]


def _front(context: ExportContext, x: str, y: str) -> Chart:
    """The design among the study's others, by two of their metrics."""

    def point(figures: Metrics | RenewalStep) -> tuple[float, float]:
        return getattr(figures, x) or 0, getattr(figures, y) or 0

    result = context.result
    weights = result.renewal.weights if result.sequence and result.renewal else []
    series = [
        Series(f"w = {decimal(each.resilience_weight, 2, context.locale.language)}", [*map(point, each.steps)], colour)
        for each, colour in zip(weights, PALETTE[1:], strict=False)
    ]
    if not series:
        points = [point(each.metrics) for each in result.designs]
        series.append(Series(context.say("The study's designs"), points, _BEFORE, "dots"))
    series.append(Series(context.say("This design"), [point(context.design.metrics)], _AFTER, "ring"))
    x_axis, y_axis = (_AXES.get(name, (name, "index")) for name in (x, y))
    return chart(context.locale, "Among the alternatives", x_axis, y_axis, series)


def _spread(each: Original | DesignReport) -> _Points:
    shares = np.linspace(0, 1, 101)
    pressures = np.nanquantile(np.array(each.pressures.lowest_m, float), shares)
    return list(zip(shares.tolist(), pressures.tolist(), strict=True))


def _through_time(context: ExportContext) -> Iterator[Chart]:
    hourly: list[tuple[str, str, Heading]] = [
        ("min_pressure_m", "The worst junction through time", _PRESSURE),
        ("leakage_lps", "Leakage through time", ("Leakage", "flow")),
        ("resilience", "Resilience through time", _AXES["resilience"]),
    ]
    if any(objective.metric == "pressure_uniformity" for objective in context.result.objectives):
        hourly.append(("pressure_uniformity", "Uniformity through time", _AXES["pressure_uniformity"]))
    for name, title, axis in hourly if len(context.design.by_hour) > 1 else ():

        def points(each: Original | DesignReport, name: str = name) -> _Points:
            return [(hour, getattr(figures, name)) for hour, figures in enumerate(each.by_hour)]

        if any(value for _, value in points(context.design)):
            yield chart(context.locale, title, _HOURS, axis, _both(context, points))


def _staircase(hourly: Sequence[float]) -> _Points:
    return [(hour + end, value) for hour, value in enumerate(hourly) for end in (0, 1)]


def charts_of(context: ExportContext) -> Iterator[Chart]:
    objectives = [objective.metric for objective in context.result.objectives]
    across, *others = objectives if context.result.sequence else objectives[-2:]
    if context.result.district_range:  # what the money buys
        across, others = "cost", [metric for metric in reversed(objectives) if metric != "cost"]
    yield from (_front(context, across, metric) for metric in reversed(others))
    yield chart(context.locale, "Pressures", ("Junctions at or under it", "share"), _PRESSURE, _both(context, _spread))
    yield from _through_time(context)
    before = [(each.number, box.low) for each in context.design.by_district if (box := each.pressure_before)]
    after = [(each.number, box.low) for each in context.design.by_district if (box := each.pressure_after)]
    if before and after:
        series = [
            Series(context.say("Original"), before, _BEFORE, "ring"),
            Series(context.say("This design"), after, _AFTER, "dots"),
        ]
        yield chart(context.locale, "The worst junction of each district", ("District", "count"), _PRESSURE, series)
    timed = [valve for valve in context.design.prvs if len(set(valve.settings_m)) > 1]
    for start in range(0, len(timed), len(PALETTE)):
        series = [
            Series(each.pipe, _staircase(each.settings_m), colour)
            for each, colour in zip(timed[start:], PALETTE, strict=False)
        ]
        yield chart(context.locale, "Settings by hour", ("Time of day", "count"), ("Setting", "pressure"), series)
