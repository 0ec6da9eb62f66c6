"""Restating a file's pressures in the unit that goes with its flow unit.

With any other, EPANET 2.2 and 2.3 read emitters or valve settings differently.
"""

import re

from sectora.network.indexed_text import IndexedText
from sectora.network.kinds import LinkKind, NodeKind
from sectora.network.text.edits import TextEdits
from sectora.network.text.words import number

_NUMBER = re.compile(rb"[-+]?[\d.]+([eE][-+]?\d+)?")
_SET_BY_PRESSURE = (LinkKind.PRV, LinkKind.PSV, LinkKind.PBV)


def use_usual_pressure_unit(edits: TextEdits, indexed: IndexedText) -> None:
    units = indexed.units
    if units.pressure == units.usual().pressure:
        return
    ratio = units.usual().pressure_per_metre / units.pressure_per_metre
    for section in ("OPTIONS", "VALVES", "STATUS", "CONTROLS", "RULES"):
        for start, words in indexed.rows(section):
            columns = [column for column in _pressures(indexed, section, words) if _NUMBER.fullmatch(words[column])]
            if columns:
                edits.set_words(start, {column: number(float(words[column]) * ratio) for column in columns})
            elif section == "OPTIONS" and len(words) == 2 and words[0].upper().startswith(b"PRES"):
                edits.set_words(start, {1: units.usual().pressure.encode()})


def _pressures(indexed: IndexedText, section: str, words: list[bytes]) -> list[int]:
    """The columns of a row that may hold a pressure."""

    def is_valve(column: int) -> bool:
        link = indexed.link_positions.get(words[column])
        return link is not None and indexed.link_kind[link] in _SET_BY_PRESSURE

    if section == "OPTIONS":
        return [2] if len(words) > 2 and words[0].upper().startswith((b"MINI", b"REQ")) else []
    if section == "VALVES":
        return [5] if is_valve(0) else []
    if section == "STATUS":
        return [1] if len(words) == 2 and is_valve(0) else []
    if section == "CONTROLS":
        node = indexed.node_positions.get(words[5]) if len(words) > 7 and words[3].upper() == b"IF" else None
        return [2] * is_valve(1) + [7] * bool(node is not None and indexed.node_kind[node] == NodeKind.JUNCTION)
    if len(words) != 6:
        return []
    variable = words[3].upper()
    return [5] if variable == b"PRESSURE" or (variable in (b"SETTING", b"STATUS") and is_valve(2)) else []
