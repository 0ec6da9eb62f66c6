"""The command of the pressure study."""

from typing import Any

from sectora.cli.flags import parse_flags, with_flags
from sectora.cli.networks import NetworkFile, open_network
from sectora.cli.output import tabulate
from sectora.cli.studies import OutFolder, figure, run_and_write
from sectora.design.report import Metrics, Result
from sectora.pressure import PressureParameters, plan_pressure


@with_flags(PressureParameters)
def pressure(file: NetworkFile, out: OutFolder, **flags: Any) -> None:  # noqa: ANN401
    """Place and set pressure-reducing valves against leakage, each design proven by EPANET."""
    network = open_network(file)
    parameters = parse_flags(PressureParameters, flags, network)
    run_and_write(network, out, lambda show: plan_pressure(network, parameters, on_progress=show), _print_front)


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


def _print_front(result: Result) -> None:
    water = "Leakage\n(m³/day)", "Saved"
    money = "Saving\na year", "Payback\n(years)"
    rows = [_row(design.id, len(design.prvs), design.metrics) for design in result.designs]
    headings = "Design", "New\nvalves", "Retuned", *water, "Least\npressure (m)", *money
    tabulate(headings, [_row("original", 0, result.original.metrics), *rows])
    if result.pressure and result.pressure.optimizers:
        runs = (
            (
                run.optimizer,
                f"{run.evaluations:,}",
                figure(run.leakage_m3_per_day, ",.1f"),
                figure(run.leakage_saved, ".2%"),
            )
            for run in result.pressure.optimizers
        )
        tabulate(("Optimizer", "Evaluations", *water), runs)
