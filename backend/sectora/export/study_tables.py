"""The tables that a pressure or a renewal study adds."""

from collections.abc import Iterator

from sectora.design.renewal_report import RenewalStep, VelocityComparison
from sectora.export.dossier import Dossier
from sectora.export.table import Cell, Column, Table, tabulate
from sectora.export.voice import Voice

_STEP_COLUMNS: dict[str, Column] = {
    "step": ("Step", "count"),
    "cost": ("Cumulative cost", "money"),
    "length_m": ("Length", "length"),
    "resilience": ("Resilience", "index"),
    "pressure_uniformity": ("Uniformity", "index"),
    "min_pressure_m": ("Lowest pressure", "pressure"),
    "mean_pressure_m": ("Mean pressure", "pressure"),
    "pressure_range_m": ("Range of pressure", "pressure"),
    "source_drop_m": ("Sources lowered", "height"),
    "leakage_m3_per_day": ("Leakage", "daily"),
    "leakage_cost_per_year": ("Yearly cost of leakage", "money"),
    "repairs_avoided_per_year": ("Yearly repairs avoided", "money"),
    "payback_years": ("Payback", "years"),
}


def _step_fields(steps: list[RenewalStep]) -> list[str]:
    return [name for name in _STEP_COLUMNS if any(getattr(step, name) for step in steps)]


def zones(dossier: Dossier, say: Voice) -> Table:
    columns: list[Column] = [
        ("Valves", None),
        ("Junctions", "count"),
        ("Critical junction", None),
        ("Lowest before", "pressure"),
        ("Lowest after", "pressure"),
        ("Leakage before", "daily"),
        ("Leakage after", "daily"),
    ]
    rows: Iterator[list[Cell | float]] = (
        [
            ", ".join(zone.valves),
            zone.junctions,
            zone.critical_junction,
            *(min(pressures, default=None) for pressures in (zone.before_m, zone.after_m)),
            zone.leakage_before_m3_per_day,
            zone.leakage_after_m3_per_day,
        ]
        for zone in dossier.design.zones
    )
    return tabulate(say, "Pressure zones", columns, rows)


def programme(dossier: Dossier, say: Voice) -> Iterator[Table]:
    """The study's whole programme, whichever step the design is."""
    if not (report := dossier.result.renewal):
        return
    done = next((step.step for step in report.steps if step.design == dossier.design.key), None)
    columns: list[Column] = [
        ("Step", "count"),
        ("Pipe", None),
        ("Length", "length"),
        ("Diameter", "diameter"),
        ("New diameter", "diameter"),
        ("Cost", "money"),
        ("In this design", None),
    ]
    pipes: Iterator[list[Cell | float]] = (
        [
            *(step.step, pipe.pipe, pipe.length_m, pipe.from_mm, pipe.to_mm, pipe.cost),
            None if done is None else say("Yes") if step.step <= done else say("No"),
        ]
        for step in report.steps
        for pipe in step.pipes
    )
    note = "A pipe that appears twice is laid once, at its last size, and the later row costs the difference."
    yield tabulate(say, "Programme", columns, pipes, note)
    names = _step_fields(report.steps)
    steps = ([getattr(step, name) for name in names] for step in report.steps)
    yield tabulate(say, "Steps", [_STEP_COLUMNS[name] for name in names], steps, "Each step includes all before it.")
    if report.velocity:
        yield from _velocities(report.velocity, say)


def weights(dossier: Dossier, say: Voice) -> Table:
    compared = dossier.result.renewal.weights if dossier.result.renewal else []
    names = _step_fields([step for each in compared for step in each.steps])
    columns: list[Column] = [("Resilience weight", "index"), *(_STEP_COLUMNS[name] for name in names), ("Pipes", None)]
    rows = (
        [
            each.resilience_weight,
            *(getattr(step, name) for name in names),
            ", ".join(p.pipe for p in step.pipes) or None,
        ]
        for each in compared
        for step in each.steps
    )
    return tabulate(say, "Weights", columns, rows)


def _velocities(velocity: VelocityComparison, say: Voice) -> Iterator[Table]:
    columns: list[Column] = [
        ("Threshold", "velocity"),
        ("Pipes", "count"),
        ("Length", "length"),
        ("Cost", "money"),
        ("Resilience", "index"),
        *((title, "pressure") for title in ("Least change", "Mean change", "Greatest change")),
        ("Valid", None),
    ]
    rows = (
        [
            *(row.threshold_m_per_s, row.pipes, row.length_m, row.cost, row.resilience),
            *(getattr(row.pressure_change, name, None) for name in ("least_m", "mean_m", "greatest_m")),
            say("No") if row.fault else say("Yes"),
        ]
        for row in velocity.thresholds
    )
    yield tabulate(say, "Velocity thresholds", columns, rows)
    known = [row for row in velocity.thresholds if row.histogram]
    headings: list[Column] = [(say.amount(row.threshold_m_per_s, "velocity"), "count") for row in known]
    counts = zip(velocity.bins_m_per_s, velocity.before, *(row.histogram or () for row in known), strict=True)
    note = "How many pipes reach each velocity, before and with each threshold."
    yield tabulate(say, "Pipes by velocity", [("From", "velocity"), ("Original", "count"), *headings], counts, note)
