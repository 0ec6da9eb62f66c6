"""A logger's export, from its bytes to each meter's readings in L/s."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.errors import InputError
from sectora.messages import Message
from sectora.nights import flow_units
from sectora.nights.columns import flow_column, flow_columns, name_column
from sectora.nights.flow_units import VOLUMES, flows_mentioned, split_unit, unit_named
from sectora.nights.layout import FLOW, MEAN, VALUE, SeriesLayout, find_layouts
from sectora.nights.numbers import Numbers
from sectora.nights.timestamps import ORDERS, is_clock, is_stamp, read_times
from sectora.tables.cells import DECIMAL_MARKS, words_of
from sectora.tables.layout import is_number, letter
from sectora.tables.long_workbook import long_workbook_sheets
from sectora.tables.quantities import Unit
from sectora.tables.questions import Choices, Question
from sectora.tables.sheets import MAX_BYTES, Sheet, text_sheet
from sectora.tables.workbook import is_workbook

MAX_METERS = 1000
_ANSWERS: dict[str, Collection[str]] = {
    "sheet": (),
    "meter": (),
    "flow": (),
    "flow_unit": flow_units.BY_NAME,
    "decimal": DECIMAL_MARKS,
    "dates": ORDERS,
    "timezone": (),
    "zeros": ("dead", "shut"),
}
"""The choices, with their answers where these do not depend on the file."""
_PLAIN_HEADING = rf"(?:(?:{FLOW}|{MEAN}|{VALUE}|rate) ?)*"
_REGISTER_FALLS = 0.02  # of its steps at most: a register falls only when it is reset or rolls over
_FEWEST_TO_TELL = 24  # readings: fewer may rise all along by chance
_LARGEST_ASSUMED_LPS = 1000  # a median flow above that of any district's inlet


@dataclass(frozen=True)
class Readings:
    """One meter's flows, in the order of the file. A gap is NaN."""

    clock_s: Ints
    flow_lps: Floats
    lines: Ints


@dataclass
class Export:
    """What a file holds, and how it was read."""

    name: str
    meters: dict[str, Readings] = field(default_factory=dict)
    units: set[str] = field(default_factory=set)
    unit_assumed: bool = False
    in_utc: bool = False
    left_out: list[str] = field(default_factory=list)
    """The columns of a wide table that hold something other than flows."""

    def add(self, meter: str, new: Readings) -> None:
        if old := self.meters.get(meter):
            new = Readings(
                np.r_[old.clock_s, new.clock_s], np.r_[old.flow_lps, new.flow_lps], np.r_[old.lines, new.lines]
            )
        self.meters[meter] = new
        if len(self.meters) > MAX_METERS:
            raise InputError(Message("nights.too_many_meters", name=self.name, maximum=MAX_METERS))


def open_sheets(data: bytes, name: str, choices: Choices) -> list[Sheet]:
    """The sheet that is chosen, or else all that are shown."""
    if len(data) > MAX_BYTES:
        raise InputError(Message("tables.too_large", name=name, megabytes=MAX_BYTES / 1e6))
    if is_workbook(data):
        sheets = long_workbook_sheets(data, name)
    else:
        sheets = [text_sheet(data, name, (), lambda cell: is_number(cell) or is_stamp(cell) or is_clock(cell))]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise InputError(Message("tables.empty", name=name))
    if chosen := choices.get("sheet"):
        sheets = [sheet for sheet in sheets if sheet.name == chosen]
        if not sheets:
            raise InputError(Message("tables.no_such_sheet", name=name, sheet=chosen))
    return [sheet for sheet in sheets if not sheet.hidden] or sheets


def _check_choices(choices: Choices) -> None:
    for choice, answer in choices.items():
        if choice not in _ANSWERS:
            raise InputError(Message("tables.unknown_choice", choice=choice, choices=", ".join(_ANSWERS)))
        if _ANSWERS[choice] and answer not in _ANSWERS[choice]:
            answers = ", ".join(_ANSWERS[choice])
            raise InputError(Message("tables.unknown_answer", choice=choice, answer=answer, answers=answers))


def _is_register(clock_s: Ints, values: Floats) -> bool:
    steps = np.diff(values[np.argsort(clock_s, kind="stable")])
    steps = steps[np.isfinite(steps) & (steps != 0)]
    return len(steps) >= _FEWEST_TO_TELL and bool((steps < 0).mean() <= _REGISTER_FALLS)


def _flow_from_volumes(clock_s: Ints, litres: Floats) -> Floats:
    """A register gives the flow until its next reading. Across a gap or a change of the clock it gives none."""
    gaps: Floats = np.diff(np.unique(clock_s)).astype(float)
    step = float(np.median(gaps)) if len(gaps) else np.nan
    if not _is_register(clock_s, litres):
        return litres / step
    order = np.argsort(clock_s, kind="stable")
    passed, spans = np.diff(litres[order]), np.diff(clock_s[order])
    repeated = np.isin(clock_s[order], clock_s[order][1:][spans == 0])
    regular = (np.abs(spans - step) < step / 2) & (passed >= 0) & ~repeated[1:] & ~repeated[:-1]
    flows = np.full(len(litres), np.nan)
    flows[order[:-1][regular]] = passed[regular] / spans[regular]
    return flows


class _SheetReader:
    """Adds one sheet's meters to an export."""

    def __init__(self, export: Export, layout: SeriesLayout, known: Collection[str], choices: Choices) -> None:
        self._export = export
        self._layout = layout
        self._known = known
        self._choices = choices
        self._names = name_column(layout, known, choices)
        if self._names is None:
            self._flows = flow_columns(layout, known, choices)
            unread = [at for at in layout.free if at not in self._flows and layout.holds_numbers(at)]
            export.left_out += map(layout.label, unread)
        else:
            self._flows = [flow_column(layout, self._names, choices)]

    def read(self, unnamed: str, usual_mark: str) -> None:
        """`unnamed` is the name of a meter whose heading says only that it is a flow."""
        layout = self._layout
        hint = " ".join(map(layout.heading, layout.time_columns))
        times = read_times(layout.stamps, hint, self._choices, layout.name, lambda at: layout.rows[at].line)
        self._export.in_utc |= times.in_utc
        lines = np.array([row.line for row in layout.rows], np.intp)
        numbers = Numbers(layout, self._flows, self._choices, usual_mark)
        seen: dict[str, int] = {}
        for position in self._flows:
            values = numbers.of(position)
            for (meter, stated), rows in self._groups(position, numbers, unnamed):
                if seen.setdefault(meter, position) != position:
                    columns = [layout.label(seen[meter]), layout.label(position)]
                    raise InputError(Message("nights.same_name", name=layout.name, columns=columns))
                flows = self._in_lps(position, stated, times.clock_s[rows], values[rows])
                self._export.add(meter, Readings(times.clock_s[rows], flows, lines[rows]))

    def _meter_name(self, position: int, unnamed: str) -> str:
        heading = " ".join(self._layout.heading(position).split())
        name = heading if heading in self._known else split_unit(heading)[0]
        if len(self._flows) == 1 and name not in self._known and re.fullmatch(_PLAIN_HEADING, words_of(name)):
            return unnamed
        return name or letter(position)

    def _groups(self, position: int, numbers: Numbers, unnamed: str) -> Iterator[tuple[tuple[str, str], Ints]]:
        """A column's rows by their meter, and by the unit that the row itself states."""
        layout = self._layout
        cells = layout.column(position)
        meters = (
            [self._meter_name(position, unnamed)] * len(cells) if self._names is None else layout.column(self._names)
        )
        units = map(numbers.unit_in, cells) if layout.unit_column is None else layout.column(layout.unit_column)
        groups = defaultdict(list)
        for row, key in enumerate(zip(meters, units, strict=True)):
            groups[key].append(row)
        for (meter, unit), rows in groups.items():
            if not flow_units.is_other_quantity(unit):
                name, unit_in_name = (meter, "") if meter in self._known else split_unit(meter)
                if not flow_units.is_other_quantity(unit_in_name):
                    yield (str(name or meter), unit or unit_in_name), np.array(rows, np.intp)

    def _in_lps(self, position: int, stated: str, clock_s: Ints, values: Floats) -> Floats:
        if np.isnan(values).all():
            return values
        unit = self._unit(position, stated, values)
        self._export.units.add(unit.name)
        if unit in VOLUMES:
            return _flow_from_volumes(clock_s, values * unit.size)
        if _is_register(clock_s, values):
            message = Message("nights.register", name=self._layout.name, column=self._layout.label(position))
            raise Question(message, "flow_unit", [volume.name for volume in VOLUMES])
        return values * unit.size

    def _unit(self, position: int, stated: str, values: Floats) -> Unit:
        """That of the user, the row, the heading or the titles. L/s is assumed only if nothing names any unit."""
        layout = self._layout
        if chosen := self._choices.get("flow_unit"):
            return flow_units.BY_NAME[chosen]
        heading = layout.heading(position)
        text = stated or split_unit(heading)[1]
        titles = [layout.name, *(cell for row in layout.remarks for cell in row.filled)]
        if named := unit_named(text):
            return named
        found = flows_mentioned(text or heading)
        if not (text or found):
            found = {unit for title in titles[1:] for unit in flows_mentioned(title)} or flows_mentioned(titles[0])
        is_strange = flow_units.is_strange(text or heading)
        if len(found) == 1 and not is_strange:
            return found.pop()
        others_have_units = any(split_unit(layout.heading(at))[1] for at in self._flows)
        is_odd = any(map(flow_units.is_strange, titles[1:])) or np.nanmedian(np.abs(values)) > _LARGEST_ASSUMED_LPS
        if text or found or is_strange or others_have_units or is_odd or re.search(r"(?i)volum|m[3³]", heading):
            message = Message(
                "tables.which_unit", name=layout.name, column=layout.label(position), heading="flow (L/s)"
            )
            raise Question(message, "flow_unit", list(flow_units.BY_NAME))
        self._export.unit_assumed = True
        return flow_units.LITRES_A_SECOND


def _usual_mark(data: bytes, sheet: Sheet) -> str:
    """Programs separate with semicolons where the decimal mark is a comma."""
    return "" if sheet.name else "," if data.count(b";") >= len(sheet.rows) / 2 else "."


def _place(name: str, sheet: Sheet) -> str:
    return Message("tables.sheet", name=name, sheet=sheet.name) if sheet.name else name


def read_export(data: bytes, name: str, choices: Choices, known: Collection[str] = ()) -> Export:
    """Read every sheet that has dates. `known` are the names of meters, where a table gives them."""
    _check_choices(choices)
    export = Export(name)
    layouts = [
        (sheet, layout)
        for sheet in open_sheets(data, name, choices)
        for layout in find_layouts(sheet.rows, _place(name, sheet))
    ]
    if not layouts:
        raise InputError(Message("nights.no_times", name=name))
    for sheet, layout in layouts:
        unnamed = (sheet.name if layouts[1:] else "") or PurePath(name).stem
        if sum(each is sheet for each, _ in layouts) > 1:
            unnamed += f" {letter(layout.time_columns[0] + 1)}"
        _SheetReader(export, layout, known, choices).read(unnamed, _usual_mark(data, sheet))
    if not export.units:
        raise InputError(Message("nights.no_flows", name=name))
    return export
