"""What the command prints of a pressure study."""

from collections.abc import Iterator

from sectora.design.report import DesignReport, Metrics, Result
from sectora.messages import Message
from sectora.study import TextTable, figure, money_heading


def _row(name: str, valves: int, metrics: Metrics) -> list[str]:
    return [
        name,
        str(metrics.prvs),
        str(valves - metrics.prvs),
        f"{metrics.leakage_m3_per_day:,.1f}",
        figure(metrics.leakage_saved, ".1%"),
        f"{metrics.min_pressure_m:.2f}",
        figure(metrics.saving_per_year, ",.0f"),
        figure(metrics.payback_years, ".2f"),
    ]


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
    water = "Leakage\n(m³/day)", "Saved"
    money = money_heading("Saving\na year", result), "Payback\n(years)"
    rows = [_row(design.id, len(design.prvs), design.metrics) for design in result.designs]
    headings = "Design", "New\nvalves", "Retuned", *water, "Least\npressure (m)", *money
    yield TextTable(headings, [_row("original", 0, result.original.metrics), *rows])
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
        yield TextTable(("Optimizer", "Evaluations", *water), runs)
