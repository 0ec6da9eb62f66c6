"""A design as one HTML file that needs nothing else, runs no script, and prints on A4 or Letter."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from sectora.export import charts, checklist, design_tables, study_tables
from sectora.export.context import ExportContext
from sectora.export.design_charts import charts_of
from sectora.export.maps import WIDTH, MapDrawer
from sectora.export.provenance import provenance
from sectora.export.versions import check_export
from sectora.kinds import STUDIES

_TEMPLATES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)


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
        checklist.dead_ends,
    )
    page = _TEMPLATES.get_template("report.html").render(
        say=context.say,
        context=context,
        title=context.title or f"{context.network.name}: {context.say('Design')} {context.design.id}",
        kind=context.locale.word(STUDIES[context.result.kind].title),
        checks=checklist.checks_of(context),
        status_labels=checklist.STATUS_LABELS,
        assumptions=[*checklist.assumptions(context), context.locale.word(str(compatibility))],
        maps=[drawer.design(), drawer.pressures()],
        map_width=WIDTH,
        plot=charts,
        charts=list(charts_of(context)),
        indicators=design_tables.indicators(context),
        tables=[*(make(context) for make in tables), *study_tables.programme(context)],
        inputs=provenance(context),
    )
    return page.encode(errors="replace")
