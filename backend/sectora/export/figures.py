"""Which charts a design's report has."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from sectora.design.report import DesignReport, Metrics, Original
from sectora.export.charts import PALETTE, Chart, Series, chart
from sectora.export.dossier import Dossier
from sectora.export.table import Column
from sectora.export.voice import Voice

_BEFORE, _AFTER = "#7b8790", "#0b5c8a"
_HOURS: Column = ("Hours from the start", "count")
_PRESSURE: Column = ("Lowest pressure", "pressure")
_AXES: dict[str, Column] = {
    "cost": ("Cost", "money"),
    "districts": ("Districts", "count"),
    "meters": ("Meters", "count"),
    "valves": ("Valves", "count"),
    "prvs": ("New reducing valves", "count"),
    "gini": ("Gini coefficient", "index"),
    "std": ("Standard deviation", "index"),
    "resilience": ("Resilience", "index"),
    "resilience_loss": ("Resilience loss", "index"),
    "pressure_uniformity": ("Pressure uniformity", "index"),
    "leakage_m3_per_day": ("Leakage", "daily"),
    "leakage_saved": ("Leakage saved", "share"),
}

_Points = Sequence[tuple[float, float]]


def _both(dossier: Dossier, say: Voice, points: Callable[[Original | DesignReport], _Points]) -> list[Series]:
    return [
        Series(say("Original"), points(dossier.result.original), _BEFORE, "dashed"),
        Series(say("This design"), points(dossier.design), _AFTER),
    ]


def _front(dossier: Dossier, say: Voice) -> Iterator[Chart]:
    result = dossier.result
    first, *others = [objective.metric for objective in result.objectives][0 if result.sequence else -2 :]
    for metric in reversed(others):

        def points(each: Sequence[Metrics], metric: str = metric) -> _Points:
            return [(getattr(metrics, first) or 0, getattr(metrics, metric) or 0) for metrics in each]

        series = [
            Series(say("The study's designs"), points([each.metrics for each in result.designs]), _BEFORE, "dots"),
            Series(say("This design"), points([dossier.design.metrics]), _AFTER, "ring"),
        ]
        if result.sequence and result.renewal and result.renewal.weights:
            series[:1] = [
                Series(
                    f"w = {say.decimal(each.resilience_weight, 2)}",
                    [(s.cost, getattr(s, metric)) for s in each.steps],
                    colour,
                )
                for each, colour in zip(result.renewal.weights, PALETTE[1:], strict=False)
            ]
        yield chart(say, "Among the alternatives", _AXES[first], _AXES[metric], series)


def _spread(each: Original | DesignReport) -> _Points:
    shares = np.linspace(0, 1, 101)
    pressures = np.nanquantile(np.array(each.pressures.lowest_m, float), shares)
    return list(zip(shares.tolist(), pressures.tolist(), strict=True))


def _through_time(dossier: Dossier, say: Voice) -> Iterator[Chart]:
    hourly: list[tuple[str, str, Column]] = [
        ("min_pressure_m", "The worst junction through time", _PRESSURE),
        ("leakage_lps", "Leakage through time", ("Leakage", "flow")),
        ("resilience", "Resilience through time", _AXES["resilience"]),
    ]
    if dossier.result.renewal:
        hourly.append(("pressure_uniformity", "Uniformity through time", _AXES["pressure_uniformity"]))
    for name, title, axis in hourly if len(dossier.design.by_hour) > 1 else ():

        def points(each: Original | DesignReport, name: str = name) -> _Points:
            return [(hour, getattr(figures, name)) for hour, figures in enumerate(each.by_hour)]

        if any(value for _, value in points(dossier.design)):
            yield chart(say, title, _HOURS, axis, _both(dossier, say, points))


def charts_of(dossier: Dossier, say: Voice) -> Iterator[Chart]:
    yield from _front(dossier, say)
    yield chart(say, "Pressures", ("Junctions at or under it", "share"), _PRESSURE, _both(dossier, say, _spread))
    yield from _through_time(dossier, say)
    if served := [each for each in dossier.design.by_district if each.pressure_before and each.pressure_after]:
        before, after = (
            [(each.number, getattr(each, name).low) for each in served]
            for name in ("pressure_before", "pressure_after")
        )
        series = [Series(say("Original"), before, _BEFORE, "ring"), Series(say("This design"), after, _AFTER, "dots")]
        yield chart(say, "The worst junction of each district", ("District", "count"), _PRESSURE, series)
    timed = [valve for valve in dossier.design.prvs if len(set(valve.settings_m)) > 1]
    for start in range(0, len(timed), len(PALETTE)):
        series = [
            Series(each.pipe, [(hour + end, m) for hour, m in enumerate(each.settings_m) for end in (0, 1)], colour)
            for each, colour in zip(timed[start:], PALETTE, strict=False)
        ]
        yield chart(say, "Settings by hour", ("Time of day", "count"), ("Setting", "pressure"), series)
