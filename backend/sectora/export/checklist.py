"""What was checked of a design, what was assumed, and the dead ends that it leaves."""

from collections.abc import Iterator

from sectora.design.checklist import Check
from sectora.design.report import DeadEnd
from sectora.design.restoring import judged_hours
from sectora.export.context import ExportContext
from sectora.export.design_tables import district_cell
from sectora.export.table import Column, Table, tabulate
from sectora.hydraulics.period import HOURS_KEPT
from sectora.messages.wording import decimal

STATUS_LABELS = {"broken": "Broken", "passed": "Passed", "unchecked": "Not checked"}
"""In the order in which a checklist is shown."""
_EARLIER_ALLOWANCE_M = 0.5  # of pressure, in release 0.1
_WHOLE_DAY_H = 23  # a period that ends at 23:00 has seen every hour


def checks_of(context: ExportContext) -> list[Check]:
    """The design's checklist in the reader's language and units, with what is broken first."""
    word = context.locale.word
    checks = [
        check.model_copy(update={"claim": word(check.claim), "finding": check.finding and word(check.finding)})
        for check in context.design.checks or _earlier_checks(context)
    ]
    return sorted(checks, key=lambda check: list(STATUS_LABELS).index(check.status))


def _hours_run(context: ExportContext) -> float:
    hours = judged_hours(context.network, context.result)
    reported = len(context.design.pressures.by_hour)
    halted = reported < HOURS_KEPT and reported <= hours  # as EPANET then does on the original too
    return reported - 1 if halted else hours


def _earlier_checks(context: ExportContext) -> Iterator[Check]:
    """Release 0.1 stored no checklist. This is what it held every design to, and what it did not."""
    locale = context.locale
    hours = _hours_run(context)
    period = context.say("EPANET ran the exported model at one instant.")
    if hours:
        figure = decimal(hours, 0 if hours % 1 == 0 else 2, locale.language)
        period = context.say("EPANET ran the exported model over {hours} h.", hours=figure)
    yield Check(rule="completion", status="passed", claim=period)
    pressure = context.say(
        "Every junction with demand keeps {pressure}; one that was already under that loses at most {allowance}. "
        "No node loses its supply, and no tank runs low.",
        pressure=locale.amount(context.result.parameters["min_pressure"], "pressure"),
        allowance=locale.amount(_EARLIER_ALLOWANCE_M, "pressure"),
    )
    unrecorded = context.say("This design is older than the safeguards, and its margins were not recorded.")
    yield Check(rule="pressure", status="passed", claim=pressure, finding=unrecorded)
    if hours < _WHOLE_DAY_H:
        yield Check(rule="whole_day", status="unchecked", claim=context.say("The rest of the day."))
    others = context.say("Fire flow, delivered demand, water age, dead ends and pipe bursts.")
    yield Check(rule="other", status="unchecked", claim=others)


def assumptions(context: ExportContext) -> Iterator[str]:
    """What the checks rest on, where that is not the model as it was given."""
    locale = context.locale
    if context.result.demand_factor != 1:
        factor = locale.number(context.result.demand_factor, "index")
        yield context.say("Demand is {factor} times the model's.", factor=factor)
    if context.design.leakage:
        yield context.say("The study set the model's leakage, in the original and in the design alike.")
    if context.design.source_drop_m:
        drop = locale.amount(context.design.source_drop_m, "height")
        if context.design.source_drop_of == "head":
            yield context.say("The design lowers every reservoir by {drop}.", drop=drop)
        else:
            yield context.say("The design lowers every reservoir by {drop}, times any head pattern.", drop=drop)


def checklist(context: ExportContext) -> Table:
    columns: list[Column[Check]] = [
        ("Result", None, lambda check: context.say(STATUS_LABELS[check.status])),
        ("Rule", None, lambda check: check.claim),
        ("Margin and place", None, lambda check: check.finding),
        ("Nodes", None, lambda check: ", ".join(check.nodes) or None),
        ("Links", None, lambda check: ", ".join(check.links) or None),
    ]
    return tabulate(context.locale, "Checklist", columns, checks_of(context))


def dead_ends(context: ExportContext) -> Table:
    columns: list[Column[DeadEnd]] = [
        ("Closed link", None, lambda end: end.link),
        ("On the side of", None, lambda end: end.node),
        ("District", "count", lambda end: district_cell(context, end.district)),
        ("Length", "length", lambda end: end.length_m),
    ]
    longest_first = sorted(context.design.dead_ends, key=lambda end: -end.length_m)
    note = (
        "Water stands on both sides of a closed valve. The length is from the middle of its pipe to the first branch."
    )
    return tabulate(context.locale, "New dead ends", columns, longest_first, note)
