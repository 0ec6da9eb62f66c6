"""What the command prints of a pressure study."""

from collections.abc import Iterator

from sectora.design.report import Metrics, Result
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


def summary(result: Result) -> Iterator[TextTable]:
    water = "Leakage\n(m³/day)", "Saved"
    money = money_heading("Saving\na year", result), "Payback\n(years)"
    rows = [_row(design.id, len(design.prvs), design.metrics) for design in result.designs]
    headings = "Design", "New\nvalves", "Retuned", *water, "Least\npressure (m)", *money
    yield TextTable(headings, [_row("original", 0, result.original.metrics), *rows])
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
