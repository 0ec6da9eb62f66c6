"""Junctions, reservoirs and tanks, and what is drawn from them."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.messages import Message
from sectora.network.kinds import NodeKind
from sectora.network.reading.columns import Columns
from sectora.network.reading.draft import Draft
from sectora.network.reading.names import Names
from sectora.network.reading.patterns_curves import PatternsAndCurves
from sectora.network.reading.row import Keywords, Row, rows

YES_OR_NO = Keywords("YES", "NO", also={"TRUE": "YES", "FALSE": "NO"})
_TANK_FORM = "id elevation initial-level minimum-level maximum-level diameter"
_TOLERANCE = 1e-6  # in the file's unit of length, for rounding in a tank's levels


@dataclass(frozen=True)
class Nodes:
    """Junctions first, then reservoirs and tanks as the file lists them. Elevations are in the file's unit."""

    names: Names
    kind: Ints
    elevation: Floats


def read_nodes(draft: Draft, series: PatternsAndCurves) -> Nodes:
    junctions = Columns(draft, "JUNCTIONS")
    table = junctions.table
    for row in junctions.rows(table.count == 1):
        if not row.set_aside_if_remark():
            row.warn("no_elevation", Message("files.no_elevation", id=row.show(0)))
    elevation = np.nan_to_num(junctions.numbers(1, what="files.elevation"))
    junctions.numbers(2, what="files.demand")
    junctions.find(3, series.patterns)
    junctions.ignore_after(4)

    stores = sorted([*rows(draft, "RESERVOIRS"), *rows(draft, "TANKS")], key=lambda row: row.line)
    kinds = [NodeKind.JUNCTION] * len(table) + [_read_reservoir_or_tank(row, series) for row in stores]
    levels = [row.number(1, what="files.elevation") if len(row) > 1 else 0.0 for row in stores]
    words = table.at(table.first) + [row.words[0] for row in stores]
    lines = np.concatenate([table.line, np.array([row.line for row in stores], np.intp)])
    return Nodes(Names(draft, "node", words, lines), np.array(kinds, np.intp), np.concatenate([elevation, levels]))


def _read_reservoir_or_tank(row: Row, series: PatternsAndCurves) -> NodeKind:
    """EPANET tells a tank from a reservoir by its row, whichever of the two sections holds it."""
    if len(row) <= 3:
        if row.has(2, _TANK_FORM if row.table.section == "TANKS" else "id head") and len(row) == 3:
            row.find(2, series.patterns)
        if row.table.section == "TANKS":
            row.warn("tank_is_reservoir", Message("files.tank_with_one_level", id=row.show(0)))
        return NodeKind.RESERVOIR
    if len(row) < 6 and row.table.section == "RESERVOIRS":
        row.fault("extra_words", Message("files.reservoir_values", id=row.show(0)))
        return NodeKind.RESERVOIR
    return _read_tank(row, series) if row.has(6, _TANK_FORM) else NodeKind.TANK


def _read_tank(row: Row, series: PatternsAndCurves) -> NodeKind:
    level, low, high = (row.number(position, "not negative", "files.level") for position in (2, 3, 4))
    diameter = row.number(5, "not negative", "files.diameter")
    if len(row) > 6:
        row.number(6, "not negative")
    curve = -1
    if len(row) == 8 and row.words[7].upper() in (b"YES", b"NO") and row.words[7] not in series.curves.index:
        row.respell(7, b"* " + row.words[7], "missing_placeholder")
    elif len(row) > 7 and not row.words[7].startswith(b"*"):
        curve = row.find(7, series.curves)
    if len(row) > 8:
        row.keyword(8, YES_OR_NO)
    if diameter == 0:
        row.warn("tank_is_reservoir", Message("files.tank_without_diameter", id=row.show(0)))
        return NodeKind.RESERVOIR
    if level < low or level > high:
        row.fault("tank_levels", Message("files.tank_level", id=row.show(0), level=level, low=low, high=high))
    elif curve >= 0:
        depths = series.points[curve][:, 0]
        if low < depths[0] - _TOLERANCE or high > depths[-1] + _TOLERANCE:
            row.fault("tank_levels", Message("files.tank_curve", id=row.show(0), low=low, high=high))
    return NodeKind.TANK


def check_demands(draft: Draft, nodes: Nodes, series: PatternsAndCurves) -> None:
    demands = Columns(draft, "DEMANDS")
    table = demands.table
    multiplies = np.zeros(len(table), bool)
    if b"MULT" in table.text.upper():
        words = table.at(table.first)
        multiplies[:] = [word.upper().startswith(b"MULT") and word not in nodes.names.index for word in words]
        multiplies &= table.count == 2
    for row in demands.rows(multiplies):
        lines = [b"[OPTIONS]", b" Demand Multiplier " + row.words[1], b"[DEMANDS]"]
        draft.rewrite(row.line, lines, "old_dialect", Message("files.multiply"))
    demands.require(2, "junction demand pattern")
    demands.numbers(1, what="files.demand")
    demands.find(2, series.patterns)
    emitters = Columns(draft, "EMITTERS")
    emitters.require(2, "junction coefficient")
    emitters.numbers(1, "not negative")
    is_store = np.append(nodes.kind != NodeKind.JUNCTION, False)
    for columns, where in ((demands, ~multiplies), (emitters, None)):
        for row in columns.rows(is_store[columns.find(0, nodes.names, where)]):
            row.warn("ignored_row", Message("files.not_a_junction", id=row.show(0)))
