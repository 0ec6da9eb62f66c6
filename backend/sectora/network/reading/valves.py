"""Valves: their type and setting, and where EPANET lets them stand."""

from collections.abc import Iterable

import numpy as np

from sectora.arrays import Ints
from sectora.messages import Message
from sectora.network.kinds import LinkKind, NodeKind
from sectora.network.reading.columns import Columns
from sectora.network.reading.nodes import Nodes
from sectora.network.reading.patterns_curves import PatternsAndCurves
from sectora.network.reading.row import Keywords

_TYPES = Keywords(*(kind.name for kind in LinkKind if kind > LinkKind.PUMP))
_REGULATING = (LinkKind.PRV, LinkKind.PSV, LinkKind.FCV)

End = tuple[int, int]
"""A type of valve, and its inlet (0) or outlet (1)."""

_CANNOT_MEET: tuple[tuple[End, End], ...] = (
    ((LinkKind.PRV, 1), (LinkKind.PRV, 1)),
    ((LinkKind.PRV, 1), (LinkKind.PRV, 0)),
    ((LinkKind.PSV, 0), (LinkKind.PSV, 0)),
    ((LinkKind.PSV, 0), (LinkKind.PSV, 1)),
    ((LinkKind.PSV, 0), (LinkKind.PRV, 1)),
    ((LinkKind.FCV, 1), (LinkKind.PSV, 0)),
    ((LinkKind.FCV, 0), (LinkKind.PRV, 1)),
)


def read_valve_kinds(valves: Columns, series: PatternsAndCurves) -> Ints:
    table = valves.table
    valves.require(6, "id from to diameter type setting")
    kind = np.full(len(table), LinkKind.TCV)
    kind[table.count > 4] = LinkKind.PRV + valves.keywords_at(table.cells(4), _TYPES, "TCV")
    has_setting = (table.count > 5) & (kind != LinkKind.GPV)
    valves.numbers_at(table.first[has_setting] + 5, what="files.setting")
    valves.numbers(6, "not negative", "files.minor_loss")
    for column, owner in ((5, LinkKind.GPV), (7, LinkKind.PCV)):
        for row in valves.rows((kind == owner) & (table.count > column)):
            row.find(column, series.curves)
    return kind


def check_valve_places(valves: Columns, kind: Ints, ends: Ints, nodes: Nodes, links_before: Ints) -> None:
    """`links_before` counts the links above each valve: EPANET 2.3 forgets to compare one with the link just above."""
    chosen = np.isin(kind, _REGULATING) & (ends >= 0).all(axis=1)
    seen: dict[tuple[End, int], list[tuple[int, str]]] = {}
    for index, row in zip(np.flatnonzero(chosen).tolist(), valves.rows(chosen), strict=True):
        name = f"{LinkKind(kind[index]).name} {row.show(0)}"
        if (nodes.kind[ends[index]] != NodeKind.JUNCTION).any():
            row.fault("valve_place", Message("files.valve_at_source", valve=name))
        own = [((int(kind[index]), side), int(ends[index, side])) for side in (0, 1)]
        rivals = [rival for end, node in own for other in _clashing(end) for rival in seen.get((other, node), [])[:2]]
        for position, rival in rivals:
            if position == links_before[index] - 1:
                row.warn("valve_place", Message("files.valves_meet_in_2_2", valve=name, other=rival))
            else:
                row.fault("valve_place", Message("files.valves_meet", valve=name, other=rival))
        for key in own:
            seen.setdefault(key, []).append((int(links_before[index]), name))


def _clashing(end: End) -> Iterable[End]:
    return {pair[1 - side] for pair in _CANNOT_MEET for side in (0, 1) if pair[side] == end}
