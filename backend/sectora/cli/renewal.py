"""The command of the renewal study."""

from typing import Any

from sectora.cli.flags import parse_flags, with_flags
from sectora.cli.networks import NetworkFile, open_network
from sectora.cli.output import say, tabulate
from sectora.cli.studies import OutFolder, figure, run_and_write
from sectora.design.phrases import some
from sectora.design.renewal_report import RenewalStep, VelocityComparison
from sectora.design.report import Result
from sectora.renewal import RenewalParameters, plan_renewal


@with_flags(RenewalParameters)
def renewal(file: NetworkFile, out: OutFolder, **flags: Any) -> None:  # noqa: ANN401
    """Find which pipes to replace first, for how much, and what that buys. Each step is proven by EPANET."""
    network = open_network(file)
    parameters = parse_flags(RenewalParameters, flags, network)
    run_and_write(network, out, lambda show: plan_renewal(network, parameters, on_progress=show), _print)


def _figures(step: RenewalStep) -> list[str]:
    return [f"{step.cost:,.0f}", f"{step.resilience:.4f}", f"{step.pressure_uniformity:.4f}"]


def _print(result: Result) -> None:
    if not (report := result.renewal):
        return
    leaks, saves = (
        any(getattr(step, name) for step in report.steps) for name in ("leakage_m3_per_day", "payback_years")
    )
    headings = ["Step", "Pipes (mm)", "Cost", "Resil.", "Unif.", "Least\npressure (m)"]
    rows = (
        [
            f"d{step.step}" if step.step else "start",
            some([f"{pipe.pipe} ({pipe.to_mm:g})" for pipe in step.pipes], 2),
            *_figures(step),
            f"{step.min_pressure_m:.2f}",
            *[f"{step.leakage_m3_per_day:,.0f}"] * leaks,
            *[figure(step.payback_years, ",.1f")] * saves,
        ]
        for step in report.steps
    )
    tabulate(headings + ["Leakage\n(m³/day)"] * leaks + ["Payback\n(years)"] * saves, rows, labels=2)
    if drop := report.steps[-1].source_drop_m:
        say(f"The reservoirs are {report.steps[0].source_drop_m:g} m lower at the start, and {drop:g} m at the end.")
    if report.weights:
        ends = ([f"{each.resilience_weight:g}", *_figures(each.steps[-1])] for each in report.weights)
        tabulate(("Weight", "Cost", "Resilience", "Uniformity"), ends)
    if report.velocity:
        _print_thresholds(report.velocity)


def _print_thresholds(velocity: VelocityComparison) -> None:
    rows = (
        [
            f"{row.threshold_m_per_s:g}",
            str(row.pipes),
            f"{row.length_m:,.0f}",
            f"{row.cost:,.0f}",
            figure(row.resilience, ".4f"),
            "" if row.pressure_change is None else f"{row.pressure_change.mean_m:+.2f}",
            "no" if row.fault else "yes",
        ]
        for row in velocity.thresholds
    )
    tabulate(("Over (m/s)", "Pipes", "Length (m)", "Cost", "Resilience", "Mean change in\npressure (m)", "Valid"), rows)
