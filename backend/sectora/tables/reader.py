"""Reading a table, from its bytes to the value of a parameter."""

from collections.abc import Iterator, Sequence
from functools import reduce

from sectora.errors import InputError
from sectora.messages import Message, joined
from sectora.network import Network
from sectora.tables.cells import DECIMAL_MARKS, Amount, Ids, amount_in, decimal_mark, words_of
from sectora.tables.columns import ColumnFinder
from sectora.tables.kinds import NumberColumn, TableKind
from sectora.tables.layout import Layout, LayoutFinder, is_number
from sectora.tables.quantities import WHOLE_PIPE, Evidence, Unit
from sectora.tables.questions import Choices, Question
from sectora.tables.sheets import MAX_BYTES, Row, Sheet, text_sheet
from sectora.tables.workbook import is_workbook, workbook_sheets

TableValue = list[str] | dict[str, float] | list[dict[str, float]]
"""A list of ids, a number by id, or rows of numbers by their documented headings."""

_MAX_PROBLEMS = 10  # named in one refusal
_MAX_QUOTED = 80  # characters of a cell in a message
_DIGITS = 12  # significant ones, so that converting 4 in gives 101.6 mm and no tail
_UNKNOWN = {
    "link": "tables.no_such_link",
    "node": "tables.no_such_node",
    "pipe": "tables.no_such_pipe",
    "junction": "tables.no_such_junction",
}


def _listed(items: Sequence[str]) -> str:
    """Messages as one list: A, B and C, or the first few and how many more."""
    named = items[:_MAX_PROBLEMS] if len(items) > _MAX_PROBLEMS else items[:-1]
    if not named:
        return items[0]
    first = reduce(lambda first, second: Message("tables.comma", first=first, second=second), named)
    if len(items) > _MAX_PROBLEMS:
        return Message("common.and_more", first=first, count=len(items) - _MAX_PROBLEMS)
    return Message("common.and", first=first, last=items[-1])


class Reading:
    """One attempt to read a file. What `read` has found stays in the attributes, even if it then refuses."""

    def __init__(self, kind: TableKind, name: str, network: Network | None, choices: Choices) -> None:
        self.kind = kind
        self.name = name
        self.sheets: list[Sheet] = []
        self.sheet: Sheet | None = None
        self.layout = Layout([], [], [])
        self.positions: dict[str, int] = {}
        self.units: dict[str, Unit] = {}
        self.value: TableValue = []
        self.rows_left_out = 0
        self._network = network
        self._choices = choices
        self._ids = Ids(network, kind.ids.element if kind.ids else None)
        self._mark: str | None = None

    def open(self, data: bytes) -> Sheet:
        """The first step of `read`: find the sheet."""
        self._check_choices()
        self.sheets = [sheet for sheet in self._open(data) if sheet.rows]
        if not self.sheets:
            raise InputError(Message("tables.empty", name=self.name))
        self.sheet = self._choose_sheet()
        return self.sheet

    def locate(self) -> ColumnFinder:
        """The second step of `read`: find the rows and the columns."""
        assert self.sheet
        columns = self._find_columns(self.sheet)
        self.name = columns.name
        self.layout = columns.layout
        self.positions = columns.found
        if not self.layout.rows:
            raise InputError(Message("tables.no_rows", name=self.name))
        if columns.questions:
            raise columns.questions[0]
        if not self.sheet.name:
            self._check_widths()
        return columns

    def read(self, data: bytes) -> None:
        """Raises `InputError`, which is a `Question` if a choice can lift it."""
        self.open(data)
        columns = self.locate()
        if not self.kind.numbers:
            columns.check_all_rows_are_meant()
        rows = self._rows_to_read()
        self._mark = self._choose_mark(rows)
        for column in self.kind.numbers:
            if column.quantity.units:
                self.units[column.name] = self._choose_unit(column, rows)
        self.value = self._value(rows)

    def _check_choices(self) -> None:
        allowed = {f"{each.name}_unit": [unit.name for unit in each.quantity.units] for each in self.kind.numbers}
        allowed = {choice: units for choice, units in allowed.items() if units} | {"decimal": list(DECIMAL_MARKS)}
        names = ["sheet", *(column.name for column in self.kind.columns), *allowed]
        for choice, answer in self._choices.items():
            if choice not in names:
                raise InputError(Message("tables.unknown_choice", choice=choice, choices=", ".join(names)))
            if choice in allowed and answer not in allowed[choice]:
                answers = ", ".join(allowed[choice])
                raise InputError(Message("tables.unknown_answer", choice=choice, answer=answer, answers=answers))

    def _open(self, data: bytes) -> list[Sheet]:
        if len(data) > MAX_BYTES:
            raise InputError(Message("tables.too_large", name=self.name, megabytes=MAX_BYTES / 1e6))
        if is_workbook(data):
            return workbook_sheets(data, self.name)
        ids = self._ids
        return [text_sheet(data, self.name, ids.known, lambda cell: is_number(cell) or bool(ids.named_by(cell)))]

    def _find_columns(self, sheet: Sheet) -> ColumnFinder:
        name = Message("tables.sheet", name=self.name, sheet=sheet.name) if sheet.name else self.name
        layout = LayoutFinder(self.kind, self._ids).layout(sheet.rows)
        return ColumnFinder(name, layout, self.kind, self._ids, self._choices)

    def _choose_sheet(self) -> Sheet:
        if chosen := self._choices.get("sheet"):
            fitting = [sheet for sheet in self.sheets if sheet.name == chosen]
            if not fitting:
                raise InputError(Message("tables.no_such_sheet", name=self.name, sheet=chosen))
            return fitting[0]
        shown = [sheet for sheet in self.sheets if not sheet.hidden] or self.sheets
        if len(shown) == 1:
            return shown[0]
        fitting = [sheet for sheet in shown if self._find_columns(sheet).is_plausible] or shown
        if len(fitting) > 1:
            names = [sheet.name for sheet in fitting]
            raise Question(Message("tables.which_sheet", name=self.name, sheets=names), "sheet", names)
        return fitting[0]

    def _check_widths(self) -> None:
        """Refuse a line whose cells have slipped under other headings. A remark at its end is harmless."""
        width = len(self.layout.headings)
        if width < 2:
            return
        ends_in_number = any(self.positions[column.name] == width - 1 for column in self.kind.numbers)
        for row in self.layout.rows:
            if any(row.cells[width:]) and (is_number(row.cells[width]) or not ends_in_number):
                raise InputError(Message("tables.long_row", name=self.name, line=row.line))

    def _rows_to_read(self) -> list[Row]:
        optional = (
            [column for column in self.kind.numbers if column.optional] if self.kind.numbers else self.kind.columns
        )
        rows = [row for row in self.layout.rows if all(row.cell(self.positions[each.name]) for each in optional)]
        self.rows_left_out = len(self.layout.rows) - len(rows)
        if not rows:
            raise InputError(Message("tables.no_rows", name=self.name))
        if len(rows) > self.kind.max_rows:
            raise InputError(
                Message("tables.too_many_rows", name=self.name, count=len(rows), maximum=self.kind.max_rows)
            )
        return rows

    def _amounts(self, column: NumberColumn, rows: list[Row]) -> Iterator[tuple[Row, Amount]]:
        position = self.positions[column.name]
        return ((row, amount) for row in rows if (amount := amount_in(row.cell(position))))

    def _choose_mark(self, rows: list[Row]) -> str | None:
        """The decimal mark, or None if each number shows its own."""
        if "decimal" in self._choices:
            return DECIMAL_MARKS[self._choices["decimal"]]
        amounts = [(column, *found) for column in self.kind.numbers for found in self._amounts(column, rows)]
        mark = decimal_mark(amount for _, _, amount in amounts)
        for column, row, amount in amounts:
            if mark is None and len(set(amount.by_mark.values())) > 1:
                problem = Message("tables.which_mark", **self._place(row, column.name))
                raise Question(self._refusal([problem]), "decimal", list(DECIMAL_MARKS))
        return mark

    def _figure(self, amount: Amount) -> float | None:
        return amount.by_mark.get(self._mark) if self._mark else next(iter(amount.by_mark.values()))

    def _choose_unit(self, column: NumberColumn, rows: list[Row]) -> Unit:
        """The unit that the user chose, or that the heading or the cells state, or else the documented one."""
        quantity = column.quantity
        choice = f"{column.name}_unit"
        if choice in self._choices:
            return next(unit for unit in quantity.units if unit.name == self._choices[choice])
        position = self.positions[column.name]
        words = self.layout.words(position)
        amounts = [amount for _, amount in self._amounts(column, rows)]
        numbers = [number for amount in amounts if (number := self._figure(amount)) is not None]
        in_cells = {
            unit for text in {each.unit for each in amounts} for unit in quantity.strip_units(words_of(text))[0]
        }
        stated = set(quantity.units_in(words)) or in_cells
        unit = next(iter(stated), quantity.units[0])
        if not numbers:
            return unit  # Its cells are then refused, line by line.
        if len(stated) > 1 or not (stated or self._may_assume(column, numbers)):
            code = quantity.question
        elif not quantity.is_credible(unit, numbers):
            code = "tables.unlikely_unit"
        else:
            return unit
        label = self.layout.label(position)
        message = Message(code, name=self.name, column=label, value=f"{numbers[0]:g}", heading=column.heading)
        raise Question(message, choice, [unit.name for unit in quantity.units])

    def _may_assume(self, column: NumberColumn, numbers: list[float]) -> bool:
        """Whether a column that states no unit is in the documented one."""
        quantity = column.quantity
        position = self.positions[column.name]
        asides = {*self.layout.asides(position), self.sheet.name if self.sheet else ""}
        named = {unit for aside in asides for unit in quantity.strip_units(words_of(aside))[0]}
        contradicted = any(quantity.is_credible(unit, numbers) for unit in named - {quantity.units[0]})
        flow_units = self._network.flow_units if self._network else ""
        other_units = [unit.name for unit in self.units.values()]
        evidence = Evidence(numbers, other_units, flow_units, contradicted)
        return quantity.may_assume(self.layout.words(position), evidence)

    def _place(self, row: Row, column: str) -> dict[str, object]:
        position = self.positions[column]
        return {"line": row.line, "column": self.layout.label(position), "cell": row.cell(position)[:_MAX_QUOTED]}

    def _refusal(self, problems: list[str]) -> str:
        more = Message("tables.more", count=len(problems) - _MAX_PROBLEMS) if problems[_MAX_PROBLEMS:] else None
        return joined(Message("tables.unreadable", name=self.name), *problems[:_MAX_PROBLEMS], more, lines=True)

    def _element_ids(self, rows: list[Row]) -> list[str]:
        """The id that each row names; an empty one for each, if this kind of table has no ids."""
        column = self.kind.ids
        if column is None:
            return [""] * len(rows)
        position = self.positions[column.name]
        named = [self._ids.named_by(row.cell(position)) for row in rows]
        if unknown := [row for row, ids in zip(rows, named, strict=True) if not ids]:
            listed = _listed(
                [
                    Message("tables.id_at", cell=row.cell(position)[:_MAX_QUOTED] or "“”", line=row.line)
                    for row in unknown
                ]
            )
            refusal = Message(_UNKNOWN[column.element], name=self.name, column=self.layout.label(position), ids=listed)
            spoiled = any(self._ids.is_spoiled(row.cell(position)) for row in unknown)
            raise InputError(joined(refusal, Message("tables.spoiled_ids") if spoiled else None))
        for row, ids in zip(rows, named, strict=True):
            if len(ids) > 1:
                raise InputError(self._refusal([Message("tables.which_id", ids=ids, **self._place(row, column.name))]))
        return [ids[0] for ids in named]

    def _number(self, row: Row, column: NumberColumn, element_id: str) -> float:
        """A cell in the documented unit. Raises `InputError` for that cell alone."""
        cell = row.cell(self.positions[column.name])
        amount = amount_in(cell)
        figure = self._figure(amount) if amount else None
        if not cell:
            raise InputError(Message("tables.no_value", **self._place(row, column.name)))
        if cell.startswith("="):
            raise InputError(Message("tables.formula", **self._place(row, column.name)))
        if amount is None or figure is None or (amount.unit and not is_number(cell)):
            raise InputError(Message("tables.not_a_number", **self._place(row, column.name)))
        unit = self.units.get(column.name)
        if amount.unit and (unit is None or column.quantity.units_in(words_of(amount.unit)) != [unit]):
            raise InputError(Message("tables.other_unit", **self._place(row, column.name)))
        size = unit.size if unit else 1
        if unit is WHOLE_PIPE and self._network:
            size = 1000 / float(self._network.length_m[self._network.link_index[element_id]])
        number = figure if size == 1 else float(f"{figure * size:.{_DIGITS}g}")
        if number < column.minimum:
            raise InputError(Message("tables.too_small", bound=column.minimum / size, **self._place(row, column.name)))
        if number > column.maximum:
            raise InputError(Message("tables.too_great", bound=column.maximum / size, **self._place(row, column.name)))
        return number

    def _value(self, rows: list[Row]) -> TableValue:
        """Every faulty cell is named at once. A row may be repeated, but not contradicted."""
        kind = self.kind
        problems: list[str] = []
        entries: dict[str | float, tuple[Row, dict[str, float]]] = {}
        for row, element_id in zip(rows, self._element_ids(rows), strict=True):
            numbers = {}
            for column in kind.numbers:
                try:
                    numbers[column.heading] = self._number(row, column, element_id)
                except InputError as error:
                    problems.append(str(error))
            if len(numbers) < len(kind.numbers):
                continue
            first_row, first = entries.setdefault(element_id or numbers[kind.columns[0].heading], (row, numbers))
            if first != numbers:
                problems.append(
                    Message("tables.second_row", first=first_row.line, **self._place(row, kind.columns[0].name))
                )
        if problems:
            raise InputError(self._refusal(problems))
        if not kind.ids:
            return [numbers for _, numbers in entries.values()]
        if not kind.numbers:
            return [str(key) for key in entries]
        return {str(key): numbers[kind.numbers[0].heading] for key, (_, numbers) in entries.items()}


def read_table(
    kind: TableKind, data: bytes, network: Network | None = None, name: str = "table", choices: Choices | None = None
) -> Reading:
    """Read a CSV file or a workbook. A kind that names elements needs the network."""
    reading = Reading(kind, name, network, choices or {})
    reading.read(data)
    return reading


def table_value(kind: TableKind, data: bytes, network: Network | None = None, name: str = "table") -> TableValue:
    """The value that a file gives a parameter."""
    return read_table(kind, data, network, name).value
