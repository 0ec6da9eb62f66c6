"""What the command prints of a renewal study."""

from collections.abc import Iterator

from sectora.design.renewal_report import RenewalStep, VelocityComparison
from sectora.design.report import Result
from sectora.messages import Message
from sectora.study import TextTable, figure, money_heading


def _figures(step: RenewalStep) -> list[str]:
    return [f"{step.cost:,.0f}", f"{step.resilience:.4f}", f"{step.pressure_uniformity:.4f}"]


def summary(result: Result) -> Iterator[TextTable | str]:
    if not (report := result.renewal):
        return
    leaks, saves = (
        any(getattr(step, name) for step in report.steps) for name in ("leakage_m3_per_day", "payback_years")
    )
    cost = money_heading("Cost", result)
    headings = ["Step", "Pipes (mm)", cost, "Resil.", "Unif.", "Least\npressure (m)"]
    rows = (
        [
            f"d{step.step}" if step.step else "start",
            Message("common.two_ids", names=[f"{pipe.pipe} ({pipe.to_mm:g})" for pipe in step.pipes]),
            *_figures(step),
            f"{step.min_pressure_m:.2f}",
            *[f"{step.leakage_m3_per_day:,.0f}"] * leaks,
            *[figure(step.payback_years, ",.1f")] * saves,
        ]
        for step in report.steps
    )
    yield TextTable(headings + ["Leakage\n(m³/day)"] * leaks + ["Payback\n(years)"] * saves, list(rows), labels=2)
    if drop := report.steps[-1].source_drop_m:
        yield (f"The reservoirs are {report.steps[0].source_drop_m:g} m lower at the start, and {drop:g} m at the end.")
    if report.weights:
        ends = ([f"{each.resilience_weight:g}", *_figures(each.steps[-1])] for each in report.weights)
        yield TextTable(("Weight", cost, "Resilience", "Uniformity"), list(ends))
    if report.velocity:
        yield _thresholds(report.velocity, cost)


def _thresholds(velocity: VelocityComparison, cost: str) -> TextTable:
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
    return TextTable(
        ("Over (m/s)", "Pipes", "Length (m)", cost, "Resilience", "Mean change in\npressure (m)", "Valid"), list(rows)
    )
