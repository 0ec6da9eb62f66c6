"""What the command prints of a pressure study."""

from collections.abc import Iterator

from sectora.design.report import DesignReport, Metrics, Result
from sectora.messages import Message
from sectora.study import TextTable, figure, money_heading

_CLOSED, _ZONE_PRESSURE = "Closed\npipes", "Average zone\npressure (m)"
_WATER = "Leakage\n(m³/day)", "Saved"
_SAVING, _PAYBACK = "Saving\na year", "Payback\n(years)"


def _row(name: str, valves: int, metrics: Metrics) -> dict[str, str]:
    return {
        "Design": name,
        "New\nvalves": str(metrics.prvs),
        "Retuned": str(valves - metrics.prvs),
        _CLOSED: str(metrics.valves),
        _ZONE_PRESSURE: figure(metrics.average_zone_pressure_m, ".2f"),
        _WATER[0]: f"{metrics.leakage_m3_per_day:,.1f}",
        _WATER[1]: figure(metrics.leakage_saved, ".1%"),
        "Least\npressure (m)": f"{metrics.min_pressure_m:.2f}",
        _SAVING: figure(metrics.saving_per_year, ",.0f"),
        _PAYBACK: figure(metrics.payback_years, ".2f"),
    }


def _designs(result: Result) -> TextTable:
    """Without the columns that would say nothing of this study."""
    original = result.original.metrics
    rows = [_row("original", 0, original), *(_row(each.id, len(each.prvs), each.metrics) for each in result.designs)]
    idle = {_ZONE_PRESSURE} if result.objectives[-1].metric == "leakage_m3_per_day" else set()
    if not original.leakage_m3_per_day:
        idle |= {*_WATER, _SAVING, _PAYBACK}
    if not any(each.closed and not each.districts for each in result.designs):
        idle.add(_CLOSED)
    shown = [name for name in rows[0] if name not in idle]
    headings = tuple(money_heading(name, result) if name == _SAVING else name for name in shown)
    return TextTable(headings, [[row[name] for name in shown] for row in rows])


def _valves(design: DesignReport, result: Result) -> Iterator[TextTable | str]:
    """What to build for one design. result.json has the same for all."""
    rows = [
        (
            each.pipe,
            f"{each.size_mm:.0f}",
            figure(each.bypass_mm, ".0f"),
            str(each.stages),
            f"{each.least_flow_lps:,.1f} to {each.greatest_flow_lps:,.1f}",
            figure(each.curve.rms_error_m if each.curve else None, ".2f"),
            f"{each.cost:,.0f}",
        )
        for each in design.fittings
    ]
    sizes = "Size\n(mm)", "Bypass\n(mm)", "Stages"
    headings = f"Valves\nof {design.id}", *sizes, "Flow\n(L/s)", "Curve's\nerror (m)", money_heading("Cost", result)
    yield TextTable(headings, rows)
    for each in design.fittings:
        yield from (Message("fitting.at_valve", link=each.pipe, warning=warning) for warning in each.warnings)
    if (bursts := design.metrics.bursts_avoided_per_year) is not None:
        yield Message("fitting.bursts_counted", design=design.id, bursts=bursts)


def summary(result: Result) -> Iterator[TextTable | str]:
    yield _designs(result)
    if result.pressure and result.pressure.yardstick:
        yield result.pressure.yardstick.sentence
    for design in result.designs:
        if design.id == result.suggested and design.fittings:
            yield from _valves(design, result)
    if result.pressure and result.pressure.optimizers:
        runs = [
            (
                run.optimizer,
                f"{run.evaluations:,}",
                figure(run.leakage_m3_per_day, ",.1f"),
                figure(run.leakage_saved, ".2%"),
            )
            for run in result.pressure.optimizers
        ]
        yield TextTable(("Optimizer", "Evaluations", *_WATER), runs)
