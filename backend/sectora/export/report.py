"""A design as one HTML file that needs nothing else, runs no script, and prints on A4 or Letter."""

import math
from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M
from sectora.export import charts, design_tables, study_tables
from sectora.export.context import ExportContext
from sectora.export.design_charts import charts_of
from sectora.export.maps import WIDTH, MapDrawer
from sectora.export.provenance import provenance
from sectora.export.versions import check_export
from sectora.hydraulics.period import HOURS_KEPT
from sectora.kinds import STUDIES
from sectora.messages.wording import decimal

_TEMPLATES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)


def _hours_run(context: ExportContext) -> float:
    asked = context.result.parameters["hours"]
    hours = min(context.network.duration_s / 3600, math.inf if asked is None else asked)
    reported = len(context.design.pressures.by_hour)
    halted = reported < HOURS_KEPT and reported <= hours  # as EPANET then does on the original too
    return reported - 1 if halted else hours


def _statements(context: ExportContext) -> Iterator[str]:
    """What was proven, and what it rests on."""
    locale = context.locale
    result = context.result
    design = context.design
    if hours := _hours_run(context):
        figure = decimal(hours, 0 if hours % 1 == 0 else 2, locale.language)
        yield context.say("EPANET ran the exported model over {hours} h.", hours=figure)
    else:
        yield context.say("EPANET ran the exported model at one instant.")
    yield context.say(
        "Every junction with demand keeps {pressure}; one that was already under that loses at most {allowance}. "
        "No node loses its supply, and no tank runs low.",
        pressure=locale.amount(result.parameters["min_pressure"], "pressure"),
        allowance=locale.amount(PRESSURE_ALLOWANCE_M, "pressure"),
    )
    if result.demand_factor != 1:
        yield context.say("Demand is {factor} times the model's.", factor=locale.number(result.demand_factor, "index"))
    if design.leakage:
        yield context.say("The study set the model's leakage, in the original and in the design alike.")
    if design.source_drop_m:
        yield context.say(
            "The design lowers every reservoir by {drop}.", drop=locale.amount(design.source_drop_m, "height")
        )
    yield context.say("Water quality, fire flow and pipe bursts are not part of this proof.")


def write_report(context: ExportContext) -> bytes:
    drawer = MapDrawer(context)
    compatibility = check_export(context.network, context.result, context.design)
    tables = (
        design_tables.devices,
        design_tables.settings,
        study_tables.zones,
        design_tables.districts,
        design_tables.balances,
        design_tables.connections,
    )
    page = _TEMPLATES.get_template("report.html").render(
        say=context.say,
        context=context,
        title=context.title or f"{context.network.name}: {context.say('Design')} {context.design.id}",
        kind=context.locale.word(STUDIES[context.result.kind].title),
        statements=[*_statements(context), context.locale.word(str(compatibility))],
        maps=[drawer.design(), drawer.pressures()],
        map_width=WIDTH,
        plot=charts,
        charts=list(charts_of(context)),
        indicators=design_tables.indicators(context),
        tables=[*(make(context) for make in tables), *study_tables.programme(context)],
        inputs=provenance(context),
    )
    return page.encode(errors="replace")
