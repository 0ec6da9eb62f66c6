"""A design as one HTML file that needs nothing else, runs no script, and prints on A4 or Letter."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from sectora.export import charts, checklist, design_tables, schedule, study_tables, valve_tables
from sectora.export.audit_tables import audit_tables
from sectora.export.context import ExportContext
from sectora.export.design_charts import charts_of
from sectora.export.district_pages import DistrictPages
from sectora.export.maps import MapDrawer
from sectora.export.provenance import provenance
from sectora.export.sheet import WIDTH, Ground
from sectora.export.versions import check_export
from sectora.export.work_order import WorkOrder
from sectora.kinds import STUDIES

_TEMPLATES = Environment(
    loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)


def _css_text(text: str) -> str:
    """For a string in a style sheet, where HTML's escapes do not hold. A district's name is the user's text."""
    return "".join(each if each.isalnum() or each == " " else f"\\{ord(each):06x} " for each in text)


_TEMPLATES.filters["css_text"] = _css_text


def write_report(context: ExportContext) -> bytes:
    ground = Ground(context)
    drawer = MapDrawer(ground)
    order = WorkOrder(context)
    has_pages = STUDIES[context.result.kind].draws_districts and context.design.by_district
    pages = list(DistrictPages(ground, order)) if has_pages else []
    work = schedule.devices(context, with_places=not pages), order.by_stage()
    compatibility = check_export(context.network, context.result, context.design)
    tables = (
        design_tables.settings,
        valve_tables.valves,
        valve_tables.warnings,
        valve_tables.curves,
        study_tables.zones,
        design_tables.districts,
        design_tables.measurements,
        design_tables.balances,
        design_tables.connections,
        checklist.dead_ends,
    )
    page = _TEMPLATES.get_template("report.html").render(
        say=context.say,
        context=context,
        title=context.title or f"{context.network.name}: {context.say('Design')} {context.design.id}",
        kind=context.locale.word(STUDIES[context.result.kind].title),
        audit=list(audit_tables(context)),
        checks=checklist.checks_of(context),
        status_labels=checklist.STATUS_LABELS,
        assumptions=[*checklist.assumptions(context), context.locale.word(str(compatibility))],
        maps=[drawer.design(has_pages=bool(pages)), drawer.pressures()],
        map_width=WIDTH,
        plot=charts,
        charts=[*charts_of(context), *valve_tables.curve_charts(context)],
        indicators=design_tables.indicators(context),
        pages=pages,
        tables=[*work, *(make(context) for make in tables), *study_tables.programme(context)],
        inputs=provenance(context),
    )
    return page.encode(errors="replace")
