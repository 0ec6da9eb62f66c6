"""The [STATUS] section: how links start."""

import re

import numpy as np

from sectora.arrays import Ints
from sectora.messages import Message
from sectora.network.kinds import LinkKind
from sectora.network.reading.draft import Draft
from sectora.network.reading.links import Links
from sectora.network.reading.row import Keywords, Row, rows

OPEN_OR_CLOSED = Keywords("OPEN", "CLOSED")
_LEADING_DIGITS = re.compile(rb"\+?\d{1,18}")


def read_status(draft: Draft, links: Links) -> None:
    ranges = _Ranges(links) if (draft.table("STATUS").count > 2).any() else None
    for row in rows(draft, "STATUS"):
        if not row.has(2, "link OPEN | CLOSED | setting"):
            continue
        last = len(row) - 1
        if last == 1 and row.words[1].upper() == b"ACTIVE":
            _read_active(row, links)
            continue
        state = None if row.is_numeric(last) else row.keyword(last, OPEN_OR_CLOSED)
        setting = row.number(last, "not negative", "files.setting") if row.is_numeric(last) else None
        if ranges and last > 1:
            chosen = ranges.members(row).tolist()
        else:
            link = row.find(0, links.names)
            chosen = [link] if link >= 0 and _may_set(row, LinkKind(links.kind[link]), state, setting) else []
        for link in chosen:
            kind = links.kind[link]
            if state is not None and kind != LinkKind.CHECK_VALVE_PIPE:
                links.closed[link] = state == "CLOSED"
            elif setting is not None and kind >= LinkKind.PUMP and kind != LinkKind.GPV:
                links.closed[link] = kind == LinkKind.PUMP and setting == 0


def _read_active(row: Row, links: Links) -> None:
    link = row.find(0, links.names)
    if link >= 0 and links.kind[link] > LinkKind.PUMP and not links.closed[link]:
        row.set_aside("needless_status", Message("files.active_valve"))
    elif link >= 0:
        row.keyword(1, OPEN_OR_CLOSED)


def _may_set(row: Row, kind: LinkKind, state: str | None, setting: float | None) -> bool:
    name = row.show(0)
    if kind == LinkKind.CHECK_VALVE_PIPE and state == "OPEN":
        row.set_aside("needless_status", Message("files.open_check_valve", id=name))
    elif kind == LinkKind.CHECK_VALVE_PIPE:
        row.fault("check_valve_status", Message("files.check_valve_status", id=name))
    elif kind == LinkKind.GPV and setting is not None:
        row.fault("bad_setting", Message("files.gpv_setting", id=name))
    elif kind == LinkKind.PIPE and setting is not None:
        row.warn("ignored_row", Message("files.pipe_setting", id=name))
    else:
        return True
    return False


class _Ranges:
    """A row with two ids sets every link between them: by number if both begin with one, otherwise by spelling."""

    def __init__(self, links: Links) -> None:
        self._names = links.names
        self._words = np.array([word[:32] for word in links.names.words], np.bytes_)
        self._numbers = np.array([_leading_number(word) for word in links.names.words])

    def members(self, row: Row) -> Ints:
        row.spans(self._names)
        low, high = map(_leading_number, row.words[:2])
        if low > 0 and high > 0:
            members = np.flatnonzero((self._numbers >= low) & (self._numbers <= high))
        else:
            members = np.flatnonzero((self._words >= row.words[0]) & (self._words <= row.words[1]))
        row.warn("status_range", Message("files.status_range", count=len(members), first=row.show(0), last=row.show(1)))
        return members


def _leading_number(word: bytes) -> int:
    match = _LEADING_DIGITS.match(word)
    return int(match[0]) if match else 0
