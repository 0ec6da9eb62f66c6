"""A design as an .xlsx workbook. Numbers are numbers, at full precision, and text is never a formula."""

import io
from operator import itemgetter

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from sectora.export import checklist, design_tables, schedule, study_tables, valve_tables
from sectora.export.audit_tables import audit_tables
from sectora.export.context import ExportContext
from sectora.export.locale import Locale, Quantity
from sectora.export.provenance import provenance
from sectora.export.table import Amount, Cell, Table, tabulate
from sectora.export.work_order import WorkOrder

_LONGEST_TEXT = 32_767  # characters that Excel allows in a cell
_MIN_WIDTH = 11  # of a column, in characters
_MAX_WIDTH = 70


def _commissioning(context: ExportContext) -> Table:
    return WorkOrder(context).by_step()


def _tables(context: ExportContext) -> list[Table]:
    """The sheets. Devices, districts and balances always have theirs, so that a script can count on them."""
    fixed = (schedule.devices, design_tables.districts, design_tables.balances, design_tables.indicators)
    others = (
        checklist.checklist,
        _commissioning,
        design_tables.measurements,
        design_tables.connections,
        checklist.dead_ends,
        design_tables.settings,
        valve_tables.valves,
        valve_tables.warnings,
        valve_tables.curves,
        study_tables.zones,
        study_tables.weights,
    )
    inputs = provenance(context)
    facts: list[tuple[str, str]] = [(context.say("Title"), context.title)] if context.title else []
    if context.design.breaks:
        facts.append((context.say("Breaks a safeguard"), context.locale.word(context.design.breaks)))
    facts += [*inputs.facts, (context.say("Command"), inputs.command)]
    facts += [(context.say("Assumed"), sentence) for sentence in checklist.assumptions(context)]
    if context.result.held_back:
        facts.append((context.say("Held back"), context.locale.word(context.result.held_back)))
    facts += [(context.say("Warning"), context.locale.word(warning)) for warning in context.result.warnings]
    facts += [(name, line) for name, text in inputs.files.items() for line in text.splitlines()]
    return [
        *study_tables.programme(context),
        *audit_tables(context),
        *(make(context) for make in fixed),
        *(table for make in others if (table := make(context)).rows),
        tabulate(context.locale, "Inputs", [("Name", None, itemgetter(0)), ("Value", None, itemgetter(1))], facts),
    ]


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    text = text.encode(errors="replace").decode()[:_LONGEST_TEXT]
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _width(heading: str, cells: list[Cell], locale: Locale) -> int:
    texts = [locale.number(cell.value, cell.quantity) if isinstance(cell, Amount) else cell or "" for cell in cells]
    return min(max(_MIN_WIDTH, *(len(text) + 3 for text in [*heading.split(), *texts])), _MAX_WIDTH)


def _pattern(quantity: Quantity, digits: int) -> str:
    whole = "0" if quantity == "coordinate" else "#,##0"
    return f"{whole}.{'0' * digits}" if digits else whole


def write_workbook(context: ExportContext) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        head = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1, "bg_color": "#E8EEF2"})
        text = book.add_format({"num_format": "@"})
        prose = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        units = context.locale.units
        numbers = {name: book.add_format({"num_format": _pattern(name, unit.digits)}) for name, unit in units.items()}
        for table in _tables(context):
            sheet = book.add_worksheet(table.title)
            is_checklist = table.title == context.say("Checklist")
            if is_checklist and context.design.breaks:
                sheet.activate()
                sheet.set_tab_color("#B0301F")
            for column, heading in enumerate(table.headings):
                cells = [row[column] for row in table.rows]
                wraps = is_checklist or heading == context.say("Warning")
                sheet.set_column(column, column, _width(heading, cells, context.locale))
                sheet.write_string(0, column, heading, head)
                for row, cell in enumerate(cells, 1):
                    if isinstance(cell, Amount):
                        sheet.write_number(row, column, cell.value / units[cell.quantity].size, numbers[cell.quantity])
                    elif cell:
                        _write_text(sheet, row, column, cell, prose if wraps else text)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table.rows), len(table.headings) - 1)
            sheet.repeat_rows(0)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
    return file.getvalue()
