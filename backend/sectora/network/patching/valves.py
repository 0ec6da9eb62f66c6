"""Pressure-reducing valves, new or retuned, with their time controls."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from sectora.network.indexed_text import IndexedText
from sectora.network.kinds import LinkKind, NodeKind
from sectora.network.patching.status import StatusWriter
from sectora.network.text.edits import TextEdits
from sectora.network.text.words import BLANK, number, row_of, words_of

HOURS = 24

_LONGEST_STEM = 24  # an id has 31 bytes at most
_ALONG_THE_PIPE = 0.04  # of its length: where a new node is drawn, apart from the outlet and yet beside it
_STUB_M = 0.1  # the pipe between two valves, too short to lose any head


@dataclass(frozen=True)
class Prv:
    """A PRV at the end of a pipe that meets the node `outlet`; or new settings for a PRV that is there."""

    outlet: int
    settings_m: tuple[float, ...]
    """One setting, or one for each hour of the clock from midnight."""


def changes_of(settings_m: Sequence[float]) -> Iterator[tuple[int, float]]:
    """The hours at which a setting differs from the one before."""
    return ((hour, setting) for hour, setting in enumerate(settings_m) if setting != settings_m[hour - 1])


def first_setting(settings_m: Sequence[float], start_clock_s: int) -> float:
    return settings_m[start_clock_s // 3600 % len(settings_m)]


def write_prvs(
    edits: TextEdits,
    indexed: IndexedText,
    prvs: Mapping[int, Prv],
    node_tags: Mapping[int, str],
    diameters_mm: Mapping[int, float],
) -> None:
    writer = _PrvWriter(edits, indexed, node_tags, Counter(each.outlet for each in prvs.values()))
    per_metre = indexed.units.pressure_per_metre
    for link, prv in sorted(prvs.items()):
        kind = indexed.link_kind[link]
        can_take_prv = kind in (LinkKind.CHECK_VALVE_PIPE, LinkKind.PIPE, LinkKind.PRV)
        if len(prv.settings_m) not in (1, HOURS) or not can_take_prv:
            raise ValueError(f"The link at position {link} cannot take a valve with these settings.")
        setting = number(first_setting(prv.settings_m, indexed.start_clock_s) * per_metre)
        if kind == LinkKind.PRV:
            name = writer.retune(link, setting)
        else:
            name = writer.insert(link, prv.outlet, setting, diameters_mm.get(link))
        for hour, metres in changes_of(prv.settings_m):
            clock = [b"%d:00" % (hour % 12 or 12), b"AM" if hour < 12 else b"PM"]
            edits.add_rows("CONTROLS", [row_of([b"LINK", name, number(metres * per_metre), b"AT CLOCKTIME", *clock])])


class _PrvWriter:
    def __init__(
        self, edits: TextEdits, indexed: IndexedText, node_tags: Mapping[int, str], outlets: Counter[int]
    ) -> None:
        self._edits, self._indexed, self._node_tags = edits, indexed, node_tags
        self._taken = {word.upper() for word in (*indexed.node_positions, *indexed.link_positions)}
        self._junctions = indexed.rows("JUNCTIONS")
        self._statuses = StatusWriter(edits, indexed)
        regulating = np.isin(indexed.link_kind, (LinkKind.PRV, LinkKind.PSV, LinkKind.FCV))
        self._contested = {*indexed.ends[regulating].ravel().tolist(), *(n for n, k in outlets.items() if k > 1)}

    def retune(self, link: int, setting: bytes) -> bytes:
        start = int(self._indexed.link_starts[link])
        name = words_of(self._edits.line(start))[0]
        self._edits.set_words(start, {5: setting})
        self._statuses.keep_setting(name, setting)
        return name

    def insert(self, link: int, outlet: int, setting: bytes, diameter_mm: float | None) -> bytes:
        """End the pipe on a copy of its outlet node, and join the two by the valve.

        EPANET lets no two regulating valves share a node, so there a short pipe follows the valve.
        """
        edits, indexed = self._edits, self._indexed
        ends = indexed.ends[link].tolist()
        if outlet not in ends or indexed.node_kind[outlet] != NodeKind.JUNCTION:
            raise ValueError(f"The pipe at position {link} does not end at a junction at position {outlet}.")
        start = int(indexed.link_starts[link])
        side = ends.index(outlet)
        pipe = words_of(edits.line(start))
        diameter = pipe[4] if diameter_mm is None else number(diameter_mm / indexed.units.millimetres)
        name = self._name(pipe[0])
        target = pipe[1 + side]
        inlet = self._copy_node(name + b"-in", outlet, ends[1 - side], _ALONG_THE_PIPE)
        edits.set_words(start, {1 + side: inlet})
        if outlet in self._contested:
            between = self._copy_node(name + b"-out", outlet, ends[1 - side], _ALONG_THE_PIPE / 2)
            length = b"%.3g" % (_STUB_M / indexed.units.metres)
            edits.add_below(start, [row_of([name + b"-end", between, target, length, diameter, pipe[5]])])
            target = between
        edits.add_links("VALVES", [row_of([name, inlet, target, diameter, b"PRV", setting, b"0"])])
        return name

    def _name(self, pipe: bytes) -> bytes:
        """A new valve's id: after its pipe if that is possible, and else a number."""
        own = b"PRV-" + pipe if len(pipe) + 4 <= _LONGEST_STEM and BLANK not in pipe else None
        numbered = (b"PRV-%d" % serial for serial in count(1))
        name = own or next(numbered)
        while self._taken & (needed := {(name + suffix).upper() for suffix in (b"", b"-in", b"-out", b"-end")}):
            name = next(numbered)
        self._taken |= needed
        return name

    def _copy_node(self, name: bytes, node: int, towards: int, share: float) -> bytes:
        start, words = self._junctions[node]
        self._edits.add_below(start, [row_of([name, words[1] if len(words) > 1 else b"0", b"0"])])
        here, there = self._indexed.xy[[node, towards]]
        if np.isfinite(here).all():
            place = here + share * np.nan_to_num(there - here)
            self._edits.add_rows("COORDINATES", [row_of([name, *(b"%.12g" % value for value in place)])])
        if tag := self._node_tags.get(node):
            self._edits.add_rows("TAGS", [row_of([b"NODE", name, tag.encode()])])
        return name
