"""The tables of what only some designs have: pressure zones, and a programme of renewal."""

from collections.abc import Iterator
from operator import attrgetter

from sectora.design.pressure_report import Zone
from sectora.design.renewal_report import PipeRenewal, RenewalStep, VelocityComparison, VelocityThreshold
from sectora.export.context import ExportContext
from sectora.export.table import Column, Heading, Table, tabulate

_STEP_FIGURES: dict[str, Heading] = {
    "step": ("Step", "count"),
    "cost": ("Cumulative cost", "money"),
    "length_m": ("Length", "length"),
    "resilience": ("Resilience", "index"),
    "pressure_uniformity": ("Uniformity", "index"),
    "min_pressure_m": ("Lowest pressure", "pressure"),
    "mean_pressure_m": ("Mean pressure", "pressure"),
    "pressure_range_m": ("Range of pressure", "pressure"),
    "source_drop_m": ("Sources lowered", "height"),
    "leakage_m3_per_day": ("Leakage", "daily_volume"),
    "leakage_cost_per_year": ("Yearly cost of leakage", "money"),
    "repairs_avoided_per_year": ("Yearly repairs avoided", "money"),
    "payback_years": ("Payback", "years"),
}


def _step_columns(steps: list[RenewalStep]) -> list[Column[RenewalStep]]:
    """A column for each figure that is not nil at every step."""
    return [
        (*heading, attrgetter(name)) for name, heading in _STEP_FIGURES.items() if any(map(attrgetter(name), steps))
    ]


def zones(context: ExportContext) -> Table:
    columns: list[Column[Zone]] = [
        ("Valves", None, lambda zone: ", ".join(zone.valves)),
        ("Junctions", "count", lambda zone: zone.junctions),
        ("Critical junction", None, lambda zone: zone.critical_junction),
        ("Lowest before", "pressure", lambda zone: min(zone.before_m, default=None)),
        ("Lowest after", "pressure", lambda zone: min(zone.after_m, default=None)),
        ("Leakage before", "daily_volume", lambda zone: zone.leakage_before_m3_per_day),
        ("Leakage after", "daily_volume", lambda zone: zone.leakage_after_m3_per_day),
    ]
    return tabulate(context.locale, "Pressure zones", columns, context.design.zones)


def programme(context: ExportContext) -> Iterator[Table]:
    """The study's whole programme, whichever step the design is."""
    if not (report := context.result.renewal):
        return
    columns: list[Column[tuple[int, PipeRenewal]]] = [
        ("Step", "count", lambda row: row[0]),
        ("Pipe", None, lambda row: row[1].pipe),
        ("Length", "length", lambda row: row[1].length_m),
        ("Diameter", "diameter", lambda row: row[1].from_mm),
        ("New diameter", "diameter", lambda row: row[1].to_mm),
        ("Cost", "money", lambda row: row[1].cost),
    ]
    reached = next((step.step for step in report.steps if step.design == context.design.key), None)
    if reached is not None:
        columns.append(("In this design", None, lambda row: context.say("Yes" if row[0] <= reached else "No")))
    pipes = [(step.step, pipe) for step in report.steps for pipe in step.pipes]
    note = "A pipe that appears twice is laid once, at its last size, and the later row costs the difference."
    yield tabulate(context.locale, "Programme", columns, pipes, note)
    note = "Each step includes all before it."
    yield tabulate(context.locale, "Steps", _step_columns(report.steps), report.steps, note)
    if report.velocity:
        yield from _velocities(context, report.velocity)


def weights(context: ExportContext) -> Table:
    compared = context.result.renewal.weights if context.result.renewal else []
    steps = [step for each in compared for step in each.steps]
    weight_of = {id(step): each.resilience_weight for each in compared for step in each.steps}
    columns: list[Column[RenewalStep]] = [
        ("Resilience weight", "index", lambda step: weight_of[id(step)]),
        *_step_columns(steps),
        ("Pipes", None, lambda step: ", ".join(each.pipe for each in step.pipes) or None),
    ]
    return tabulate(context.locale, "Weights", columns, steps)


def _velocities(context: ExportContext, velocity: VelocityComparison) -> Iterator[Table]:
    columns: list[Column[VelocityThreshold]] = [
        ("Threshold", "velocity", lambda row: row.threshold_m_per_s),
        ("Pipes", "count", lambda row: row.pipes),
        ("Length", "length", lambda row: row.length_m),
        ("Cost", "money", lambda row: row.cost),
        ("Resilience", "index", lambda row: row.resilience),
        ("Least change", "pressure", lambda row: row.pressure_change.least_m if row.pressure_change else None),
        ("Mean change", "pressure", lambda row: row.pressure_change.mean_m if row.pressure_change else None),
        ("Greatest change", "pressure", lambda row: row.pressure_change.greatest_m if row.pressure_change else None),
        ("Valid", None, lambda row: context.say("No" if row.fault else "Yes")),
    ]
    yield tabulate(context.locale, "Velocity thresholds", columns, velocity.thresholds)
    histograms = {"Original": velocity.before}
    for row in velocity.thresholds:
        if row.histogram:
            histograms[context.locale.amount(row.threshold_m_per_s, "velocity")] = row.histogram
    by_bin: list[Column[int]] = [("From", "velocity", velocity.bins_m_per_s.__getitem__)]
    by_bin += [(label, "count", counts.__getitem__) for label, counts in histograms.items()]
    note = "How many pipes reach each velocity, before and with each threshold."
    yield tabulate(context.locale, "Pipes by velocity", by_bin, range(len(velocity.before)), note)
