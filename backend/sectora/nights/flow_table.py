"""A table of night flows by district, as the pressure and renewal studies take it."""

from sectora.errors import InputError
from sectora.messages import Message
from sectora.nights.export_file import open_sheets
from sectora.nights.flow_units import BY_NAME, VOLUMES, flows_mentioned
from sectora.nights.layout import FLOW
from sectora.tables.cells import DECIMAL_MARKS, amount_in, decimal_mark, has, words_of
from sectora.tables.layout import Layout, letter
from sectora.tables.quantities import Unit
from sectora.tables.questions import Choices, Question
from sectora.tables.sheets import Row

_DISTRICT = (r"^district$", r"dma|districts?|distrito|sector|zon[ea]", r"names?|nombre|ids?")
_NIGHT_FLOW = (r"^night flow lps$", r"mnf|(?:night|min\w*) flow|caudal (?:min\w+ )?nocturno", FLOW)
_CHOICES = {"sheet", "flow_unit", "decimal"}
_NO_FIGURE = ("", "null", "none", "nan", "n per a")
_MAX_TITLE_ROWS = 30


def _column(row: Row, patterns: tuple[str, ...], taken: int | None = None) -> int | None:
    for pattern in patterns:
        found = [at for at, cell in enumerate(row.cells) if at != taken and has(pattern, words_of(cell))]
        if found:
            return None if found[1:] else found[0]
    return None


def _unit(layout: Layout, column: int, name: str, choices: Choices) -> Unit:
    flows = {name: unit for name, unit in BY_NAME.items() if unit not in VOLUMES}
    chosen = choices.get("flow_unit")
    units = {flows[chosen]} if chosen in flows else set() if chosen else flows_mentioned(layout.heading(column))
    if len(units) != 1:
        message = Message("tables.which_unit", name=name, column=layout.label(column), heading="night_flow_lps")
        raise Question(message, "flow_unit", list(flows))
    return units.pop()


def _flows(layout: Layout, names: int, column: int, name: str, choices: Choices) -> dict[str, float]:
    size = _unit(layout, column, name, choices).size
    rows = [row for row in layout.rows if words_of(row.cell(column)) not in _NO_FIGURE]
    amounts = [amount_in(row.cell(column)) for row in rows]
    mark = DECIMAL_MARKS.get(choices.get("decimal", "")) or decimal_mark(filter(None, amounts))
    flows: dict[str, float] = {}
    for row, amount in zip(rows, amounts, strict=True):
        place = {"line": row.line, "column": layout.label(column), "cell": row.cell(column)}
        if any(row.cells[len(layout.headings) :]):
            raise InputError(Message("tables.long_row", name=name, line=row.line))
        if layout.heading(column) == "night_flow_lps" and amount and "." in amount.by_mark:
            mark = mark or "."  # The documented form has no thousands marks.
        readings = {number for each, number in amount.by_mark.items() if mark in (None, each)} if amount else set()
        if len(readings) > 1:
            raise Question(Message("tables.which_mark", **place), "decimal", list(DECIMAL_MARKS))
        if not readings or (amount and amount.unit) or min(readings) < 0:
            raise InputError(Message("nights.not_a_flow", name=name, **place))
        flow = readings.pop() * size
        if not row.cell(names) or flows.setdefault(row.cell(names), flow) != flow:
            raise InputError(Message("nights.district_row", name=name, line=row.line, column=letter(names)))
    if not flows:
        raise InputError(Message("tables.no_rows", name=name))
    return flows


def read_flow_table(data: bytes, name: str, choices: Choices) -> dict[str, float]:
    """In L/s. A district whose cell is empty is left out."""
    for choice in choices.keys() - _CHOICES:
        raise InputError(Message("tables.unknown_choice", choice=choice, choices=", ".join(sorted(_CHOICES))))
    for sheet in open_sheets(data, name, choices):
        for at, row in enumerate(sheet.rows[:_MAX_TITLE_ROWS]):
            column = _column(row, _NIGHT_FLOW)
            names = _column(row, _DISTRICT, column)
            if column is not None and names is not None:
                return _flows(Layout(row.cells, sheet.rows[at + 1 :], []), names, column, name, choices)
    raise InputError(Message("nights.no_flow_columns", name=name))
