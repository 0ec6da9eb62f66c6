"""Pipes, pumps and valves, gathered in the order of the file."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.messages import Message
from sectora.network.kinds import LinkKind, NodeKind
from sectora.network.reading.columns import Columns
from sectora.network.reading.draft import Draft
from sectora.network.reading.names import Names
from sectora.network.reading.nodes import Nodes
from sectora.network.reading.patterns_curves import PatternsAndCurves
from sectora.network.reading.pumps import read_drive
from sectora.network.reading.row import Keywords, rows
from sectora.network.reading.valves import check_valve_places, read_valve_kinds
from sectora.network.text.sections import LINK_SECTIONS

_PIPE_STATUS = Keywords("OPEN", "CLOSED", "CV")
_OPEN, _CLOSED, _CHECK_VALVE = range(3)  # positions in _PIPE_STATUS


@dataclass(frozen=True)
class Links:
    """Sizes are in the file's units. Reading [STATUS] alters `closed`; reading controls and rules, `controlled`."""

    names: Names
    kind: Ints
    ends: Ints
    length: Floats
    diameter: Floats
    roughness: Floats
    closed: Mask
    controlled: Mask


def read_links(draft: Draft, nodes: Nodes, series: PatternsAndCurves) -> Links:
    pipes, _, valves = sections = [Columns(draft, section) for section in LINK_SECTIONS]
    lines = np.concatenate([columns.table.line for columns in sections])
    order = np.argsort(lines, kind="stable")
    words = [word for columns in sections for word in columns.table.at(columns.table.first)]
    names = Names(draft, "link", [words[index] for index in order.tolist()], lines[order])
    ends = [_read_ends(columns, nodes) for columns in sections]

    pipes.require(6, "id from to length diameter roughness")
    length = pipes.numbers(3, "positive", "files.length")
    diameter = pipes.numbers(4, "positive", "files.diameter")
    roughness = pipes.numbers(5, "positive", "files.roughness")
    status = _read_pipe_status(pipes)
    pipes.ignore_after(8)
    drives = [read_drive(row, series) for row in rows(draft, "PUMPS")]
    valve_kind = read_valve_kinds(valves, series)
    check_valve_places(valves, valve_kind, ends[2], nodes, np.searchsorted(names.lines, valves.table.line))

    def gathered(dtype: type, *values: object) -> np.ndarray:
        """One value, or one for each row, for the pipes, the pumps and the valves."""
        sizes = (len(columns.table) for columns in sections)
        return np.concatenate([np.full(n, v, dtype) for n, v in zip(sizes, values, strict=True)])[order]

    pipe_kind = np.where(status == _CHECK_VALVE, LinkKind.CHECK_VALVE_PIPE, LinkKind.PIPE)
    return Links(
        names,
        kind=gathered(np.intp, pipe_kind, LinkKind.PUMP, valve_kind),
        ends=np.concatenate(ends)[order],
        length=gathered(float, length, 0, 0),
        diameter=gathered(float, diameter, 0, valves.numbers(3, "positive", "files.diameter")),
        roughness=gathered(float, roughness, 0, 0),
        closed=gathered(bool, status == _CLOSED, [drive.stopped for drive in drives], False),
        controlled=gathered(bool, False, [drive.scheduled for drive in drives], False),
    )


def _read_ends(columns: Columns, nodes: Nodes) -> Ints:
    ends = np.column_stack([columns.find(1, nodes.names), columns.find(2, nodes.names)])
    for row in columns.rows((ends[:, 0] == ends[:, 1]) & (ends[:, 0] >= 0)):
        row.fault("same_ends", Message("files.same_ends", id=row.show(0), node=row.show(1)))
    return ends


def _read_pipe_status(pipes: Columns) -> Ints:
    """The seventh word is the minor loss, or the status if it is the last."""
    table = pipes.table
    status_column = np.where(table.count > 7, 7, 0)
    seven = np.flatnonzero(table.count == 7)
    status_column[seven] = [6 * word[:1].isalpha() for word in table.at(table.first[seven] + 6)]
    pipes.numbers_at(table.first[(table.count > 6) & (status_column != 6)] + 6, "not negative", "files.minor_loss")
    status = np.full(len(table), _OPEN)
    given = status_column > 0
    status[given] = pipes.keywords_at((table.first + status_column)[given], _PIPE_STATUS, "OPEN")
    return status


def check_leakage(draft: Draft, links: Links) -> None:
    leakage = Columns(draft, "LEAKAGE")
    leakage.require(3, "pipe leak-area leak-expansion")
    leakage.find(0, links.names)
    leakage.numbers(1, "not negative")
    leakage.numbers(2, "not negative")


def check_connections(draft: Draft, nodes: Nodes, links: Links) -> None:
    if (nodes.kind == NodeKind.JUNCTION).all():
        draft.refuse(None, "no_source", Message("files.no_source"))
    if not (nodes.kind == NodeKind.JUNCTION).any():
        draft.refuse(None, "no_junctions", Message("files.no_junctions"))
    if draft.problems.has_errors:
        return
    unlinked = (np.bincount(links.ends.ravel(), minlength=len(nodes.kind)) == 0) & (nodes.kind == NodeKind.JUNCTION)
    for node in np.flatnonzero(unlinked).tolist():
        message = Message("files.unlinked_junction", id=nodes.names.ids[node])
        draft.warn(int(nodes.names.lines[node]), "unlinked_junction", message)
