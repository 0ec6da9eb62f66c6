"""What the versions of EPANET read differently: repairs that let 2.2 open a file, and warnings of the rest.

What is said of the desktop program comes from its source code. It reads a file with a parser of its own.
"""

from collections.abc import Iterator

from sectora.messages import Message
from sectora.network.reading.draft import Draft
from sectora.network.reading.links import Links
from sectora.network.reading.names import Names
from sectora.network.reading.nodes import Nodes
from sectora.network.reading.row import Row, rows
from sectora.network.text.words import BLANK
from sectora.network.units import Units
from sectora.network.versions import desktop_status_id

_EXAMPLE_SETTING_M = 50.0


def set_aside_idle_rows(draft: Draft) -> None:
    """EPANET 2.3 writes rows that do nothing, and that 2.2 refuses or obeys."""
    for block in draft.blocks:
        if block.section == "LEAKAGE":
            draft.set_aside(block.line, "idle_in_2_3", Message("versions.empty_leakage"))
    for row in rows(draft, "OPTIONS"):
        if [word[:4].upper() for word in row.words] == [b"BACK", b"ALLO", b"YES"]:
            row.set_aside("idle_in_2_3", Message("versions.default_backflow"))
    for row in _disabled_rows(draft):
        row.set_aside("disabled_control", Message("versions.disabled"))


def _disabled_rows(draft: Draft) -> Iterator[Row]:
    yield from (row for row in rows(draft, "CONTROLS") if row.words[-1].upper().startswith(b"DISABLED"))
    rules: list[list[Row]] = [[]]
    for row in rows(draft, "RULES"):
        if row.words[0].upper().startswith(b"RULE"):
            rules.append([])
        rules[-1].append(row)
    for rule in rules:
        if any(row.words[0].upper().startswith(b"DISABLED") for row in rule):
            yield from rule


def warn_of_versions(draft: Draft, nodes: Nodes, links: Links, units: Units) -> None:
    if units.pressure == "METERS" and units.specific_gravity != 1:
        held = _EXAMPLE_SETTING_M / units.specific_gravity
        message = Message("versions.gravity", gravity=units.specific_gravity, setting=_EXAMPLE_SETTING_M, held=held)
        draft.warn(_option_line(draft, b"SPEC"), "specific_gravity", message)
    for row in rows(draft, "PUMPS") if units.metric else ():
        if any(word.upper().startswith(b"POWER") for word in row.words[3:-1:2]):
            row.warn("power_pump", Message("versions.power_pump", id=row.show(0)))
    if units.metric and units.pressure == "KPA":
        draft.warn(_option_line(draft, b"KPA"), "desktop_program", Message("versions.desktop_kpa"))
    controls = [[word.upper() for word in row.words[1:]] for row in rows(draft, "CONTROLS")]
    closed_at_start = {words[0] for words in controls if words[1:] == [b"CLOSED", b"AT", b"TIME", b"0"]}
    for row in rows(draft, "STATUS"):
        sought = desktop_status_id(row.words[0])
        if len(row) == 2 and sought != row.words[0] and row.words[0].upper() not in closed_at_start:
            row.warn("desktop_program", Message("versions.desktop_status", id=row.show(0), sought=sought.decode()))
    for names in (nodes.names, links.names):
        _warn_of_desktop_ids(draft, names)


def _option_line(draft: Draft, start: bytes) -> int | None:
    """The last line of [OPTIONS] that has a word which starts so."""
    lines = [row.line for row in rows(draft, "OPTIONS") if any(word.upper().startswith(start) for word in row.words)]
    return lines[-1] if lines else None


def _warn_of_desktop_ids(draft: Draft, names: Names) -> None:
    """One warning for each kind of id, since a file that has one mostly has many."""
    if BLANK in names.joined:
        spaced = [name for name, word in zip(names.ids, names.words, strict=True) if BLANK in word]
        draft.warn(None, "desktop_program", Message("versions.desktop_blank", ids=spaced))
    if len(set(names.joined.upper().split(b"\n"))) < len(names.index):
        first: dict[bytes, str] = {}
        for name, word in zip(names.ids, names.words, strict=True):
            twin = first.setdefault(word.upper(), name)
            if twin != name and word.isascii():
                draft.warn(None, "desktop_program", Message("versions.desktop_case", first=twin, second=name))
                return
