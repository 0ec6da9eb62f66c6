"""Junctions, reservoirs and tanks, and what is drawn from them."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.network.kinds import NodeKind
from sectora.network.reading.columns import Columns
from sectora.network.reading.draft import Draft
from sectora.network.reading.names import Names
from sectora.network.reading.patterns_curves import PatternsAndCurves
from sectora.network.reading.row import Keywords, Row, rows

YES_OR_NO = Keywords("YES", "NO", also={"TRUE": "YES", "FALSE": "NO"})
_TANK_FORM = "id elevation initial-level minimum-level maximum-level diameter"
_TOLERANCE = 1e-6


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
            draft.warn(row.line, "no_elevation", f"Junction {row.show(0)} has no elevation, so it stands at 0.")
    elevation = np.nan_to_num(junctions.numbers(1, "elevation"))
    junctions.numbers(2, "demand")
    junctions.find(3, series.patterns)
    junctions.ignore_after(4)

    stores = sorted([*rows(draft, "RESERVOIRS"), *rows(draft, "TANKS")], key=lambda row: row.line)
    kinds = [NodeKind.JUNCTION] * len(table) + [_read_store(row, series) for row in stores]
    levels = [row.number(1, "elevation or head") if len(row) > 1 else 0.0 for row in stores]
    words = table.at(table.first) + [row.words[0] for row in stores]
    lines = np.concatenate([table.line, np.array([row.line for row in stores], np.intp)])
    return Nodes(Names(draft, "node", words, lines), np.array(kinds, np.intp), np.concatenate([elevation, levels]))


def _read_store(row: Row, series: PatternsAndCurves) -> NodeKind:
    """EPANET tells a tank from a reservoir by its row, whichever of the two sections holds it."""
    if len(row) <= 3:
        if row.has(2, _TANK_FORM if row.table.section == "TANKS" else "id head") and len(row) == 3:
            row.find(2, series.patterns)
        if row.table.section == "TANKS":
            row.draft.warn(row.line, "tank_is_reservoir", f"Tank {row.show(0)} has only a level, so it is a reservoir.")
        return NodeKind.RESERVOIR
    if len(row) < 6 and row.table.section == "RESERVOIRS":
        row.fault("extra_words", f"Reservoir {row.show(0)} has too many values.", "Write: id head pattern.")
        return NodeKind.RESERVOIR
    return _read_tank(row, series) if row.has(6, _TANK_FORM) else NodeKind.TANK


def _read_tank(row: Row, series: PatternsAndCurves) -> NodeKind:
    labels = ("initial level", "minimum level", "maximum level", "tank's diameter", "minimum volume")
    level, low, high, diameter, *_ = (
        row.number(position, what, "not negative") for position, what in enumerate(labels[: len(row) - 2], 2)
    )
    curve = -1
    if len(row) == 8 and row.words[7].upper() in (b"YES", b"NO") and row.words[7] not in series.curves.index:
        row.respell(7, b"* " + row.words[7], "missing_placeholder")
    elif len(row) > 7 and not row.words[7].startswith(b"*"):
        curve = row.find(7, series.curves)
    if len(row) > 8:
        row.keyword(8, YES_OR_NO, "overflow setting")
    name = f"Tank {row.show(0)}"
    if diameter == 0:
        message = f"{name} has diameter 0, so EPANET treats it as a reservoir, even with a volume curve."
        row.draft.warn(row.line, "tank_is_reservoir", f"{message} Give it any diameter to make it a tank.")
        return NodeKind.RESERVOIR
    if level < low or level > high:
        problem = f"{name} starts at level {level:g}, outside its range of {low:g} to {high:g}."
        row.fault("tank_levels", problem, "Correct the levels.")
    elif curve >= 0:
        depths = series.points[curve][:, 0]
        if low < depths[0] - _TOLERANCE or high > depths[-1] + _TOLERANCE:
            problem = f"{name} has levels from {low:g} to {high:g}, beyond those of its volume curve."
            row.fault("tank_levels", problem, "Extend the curve, or narrow the levels.")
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
        draft.rewrite(row.line, lines, "old_dialect", "MULTIPLY became the option Demand Multiplier.")
    demands.require(2, "junction demand pattern")
    demands.numbers(1, "demand")
    demands.find(2, series.patterns)
    emitters = Columns(draft, "EMITTERS")
    emitters.require(2, "junction coefficient")
    emitters.numbers(1, "emitter coefficient", "not negative")
    is_store = np.append(nodes.kind != NodeKind.JUNCTION, False)
    for columns, where in ((demands, ~multiplies), (emitters, None)):
        for row in columns.rows(is_store[columns.find(0, nodes.names, where)]):
            draft.warn(row.line, "ignored_row", f"{row.show(0)} is not a junction, so EPANET ignores this row.")
