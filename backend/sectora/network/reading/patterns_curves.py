"""Patterns and curves."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.messages import Message
from sectora.network.reading.columns import Columns
from sectora.network.reading.draft import Draft
from sectora.network.reading.names import Names
from sectora.network.text.words import BLANK


@dataclass(frozen=True)
class PatternsAndCurves:
    """`points[c]` holds the x and y of curve `c`, and `lines[c]` the line of each point."""

    patterns: Names
    curves: Names
    points: list[Floats]
    lines: list[Ints]


def read_patterns_and_curves(draft: Draft) -> PatternsAndCurves:
    patterns, curves = Columns(draft, "PATTERNS"), Columns(draft, "CURVES")
    for row in patterns.rows(patterns.table.count == 1):
        if b"," in row.words[0]:
            row.has(2, "id multiplier multiplier …")
        else:
            row.set_aside("empty_row", Message("files.empty_pattern"))
    patterns.numbers_at(np.delete(np.arange(patterns.table.count.sum()), patterns.table.first))
    curves.require(3, "id x y")
    for row in curves.rows(curves.table.count > 3):
        if row.is_numeric(3):
            row.warn("ignored_words", Message("files.one_point_a_row"))
    points = np.column_stack([curves.numbers(1), curves.numbers(2)])
    curve_names, rows = _grouped(curves, "curve")
    pattern_names, _ = _grouped(patterns, "pattern")
    lines = curves.table.line
    return PatternsAndCurves(pattern_names, curve_names, [points[r] for r in rows], [lines[r] for r in rows])


def _grouped(columns: Columns, what: str) -> tuple[Names, list[list[int]]]:
    """The ids in a section, and the rows of each."""
    table, draft = columns.table, columns.draft
    groups: dict[bytes, list[int]] = {}
    for index, word in enumerate(table.at(table.first)):
        groups.setdefault(word, []).append(index)
    for word, members in groups.items():
        if BLANK in word:
            new = word.replace(BLANK, b"_")
            for line in table.line[members].tolist():
                if new in groups:
                    draft.refuse(line, "bad_id", Message("files.blank_in_id"))
                else:
                    draft.respell(line, {0: new}, "id_spelling", Message("files.blank_replaced", id=draft.show(new)))
    first_lines = table.line[[members[0] for members in groups.values()]]
    return Names(draft, what, list(groups), first_lines, anywhere=True), list(groups.values())


def check_curve_order(draft: Draft, series: PatternsAndCurves) -> None:
    """Call last, when it is known which curves are in use."""
    for curve, (points, lines) in enumerate(zip(series.points, series.lines, strict=True)):
        name = draft.show(series.curves.words[curve])
        for at in (np.flatnonzero(points[1:, 0] <= points[:-1, 0]) + 1).tolist():
            if (points[at] == points[at - 1]).all():
                draft.set_aside(int(lines[at]), "repeated_row", Message("files.repeated_point", id=name))
            elif curve in series.curves.used:
                draft.refuse(int(lines[at]), "curve_order", Message("files.curve_order", id=name))
            else:
                for line in lines.tolist():
                    draft.set_aside(line, "unusable_row", Message("files.unused_curve_order", id=name))
                break
