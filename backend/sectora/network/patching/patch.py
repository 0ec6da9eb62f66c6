"""A list of changes to a text, and those that need no file of their own."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from sectora.network.findings import Finding
from sectora.network.indexed_text import IndexedText
from sectora.network.kinds import LinkKind
from sectora.network.patching.leaks import NewEmitters, add_emitters, scale_leaks
from sectora.network.patching.pressure_unit import use_usual_pressure_unit
from sectora.network.patching.reservoirs import lower_reservoirs
from sectora.network.patching.status import StatusWriter
from sectora.network.patching.tags import write_tags
from sectora.network.patching.valves import Prv, write_prvs
from sectora.network.text.edits import TextEdits
from sectora.network.text.words import number, words_of

_LINES_NOTED = 10


@dataclass(frozen=True)
class Patch:
    """Changes to write into a network's text. Elements are named by position, and a tag is one word."""

    close: frozenset[int] = frozenset()
    diameters_mm: Mapping[int, float] = field(default_factory=dict)
    node_tags: Mapping[int, str] = field(default_factory=dict)
    link_tags: Mapping[int, str] = field(default_factory=dict)
    untag: bool = False
    """Remove an earlier export's tags, as giving any new tag does."""
    roughness: Mapping[int, float] = field(default_factory=dict)
    """Roughness in the model's formula; in mm for Darcy-Weisbach."""
    prvs: Mapping[int, Prv] = field(default_factory=dict)
    reservoir_drop_m: float = 0.0
    drops_base_head: bool = False
    """Take the drop off the base head, which a head pattern then multiplies."""
    emitters: NewEmitters | None = None
    emitter_factors: Mapping[int, float] = field(default_factory=dict)
    pipe_leak_factors: Mapping[int, float] = field(default_factory=dict)
    keep_going: bool = False
    """Where links keep switching within a step, have EPANET freeze them and go on, rather than halt."""
    reopen: frozenset[int] = frozenset()
    """Pipes and throttle valves that start closed, and that no control touches."""

    def __bool__(self) -> bool:
        return any(vars(self).values())


def patched(indexed: IndexedText, patch: Patch, findings: Sequence[Finding]) -> bytes:
    edits = TextEdits(indexed.text, indexed.blocks)
    _set_statuses(edits, indexed, patch)
    _resize(edits, indexed, patch.diameters_mm)
    for link, roughness in patch.roughness.items():
        edits.set_words(int(indexed.link_starts[link]), {5: number(roughness / indexed.units.roughness)})
    if patch.reservoir_drop_m:
        lower_reservoirs(edits, indexed, patch.reservoir_drop_m, base_only=patch.drops_base_head)
    if patch.emitters:
        add_emitters(edits, indexed, patch.emitters)
        use_usual_pressure_unit(edits, indexed)
    if patch.keep_going:
        edits.add_rows("OPTIONS", [b" Unbalanced Continue 10"])
    scale_leaks(edits, indexed, patch.emitter_factors, patch.pipe_leak_factors)
    if patch.node_tags or patch.link_tags or patch.untag:
        write_tags(edits, indexed, patch.node_tags, patch.link_tags)
    if patch.prvs:
        write_prvs(edits, indexed, patch.prvs, patch.node_tags, patch.diameters_mm)
    if edits:
        _note_repairs(edits, findings)
    return edits.result()


def _set_statuses(edits: TextEdits, indexed: IndexedText, patch: Patch) -> None:
    if patch.close or patch.reopen:
        writer = StatusWriter(edits, indexed)
        for link in sorted(patch.close):
            writer.close(link)
        for link in sorted(patch.reopen):
            writer.reopen(link)


def _resize(edits: TextEdits, indexed: IndexedText, diameters_mm: Mapping[int, float]) -> None:
    for link, diameter in diameters_mm.items():
        kind = indexed.link_kind[link]
        if kind == LinkKind.PUMP or not 0 < diameter < math.inf:
            raise ValueError(f"The link at position {link} cannot have a diameter of {diameter} mm.")
        start = int(indexed.link_starts[link])
        column = 4 if kind < LinkKind.PUMP else 3
        word = number(diameter / indexed.units.millimetres)
        if float(word) != float(words_of(edits.line(start))[column]):
            edits.set_words(start, {column: word})


def _note_repairs(edits: TextEdits, findings: Sequence[Finding]) -> None:
    repairs = sorted((finding for finding in findings if finding.severity == "repair"), key=lambda f: f.code)
    for code, group in groupby(repairs, key=lambda finding: finding.code):
        lines = [str(finding.line) for finding in group if finding.line]
        listed = ", ".join(lines[:_LINES_NOTED]) + (" and more" if len(lines) > _LINES_NOTED else "")
        where = f" (line {listed} of the uploaded file)" if lines else ""
        edits.add_note(f"Repaired by Sectora: {code.replace('_', ' ')}{where}".encode())
