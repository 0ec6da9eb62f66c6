"""Write a design's changes into a network's own text."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from sectora.network.findings import Finding
from sectora.network.kinds import LinkKind
from sectora.network.original import Original
from sectora.network.text.edits import Edits
from sectora.network.text.table import Table, line_starts
from sectora.network.text.tags import tagged_kinds
from sectora.network.text.words import BLANK, row_of, words_of

_DEVICE_TAGS = (b"DMA-METER", b"DMA-VALVE")
_EXPORTED_TAG = re.compile(rb"DMA-([1-9]\d*|METER|VALVE)")
_TAG_AS_COMMENT = re.compile(rb"^ ;(?:NODE|LINK) .+ DMA-(?:[1-9]\d*|METER|VALVE)\r?$", re.MULTILINE)
_TAG = re.compile(r'[^\s;"\x00-\x1f\x7f]{1,60}')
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

    def __bool__(self) -> bool:
        return any(vars(self).values())


def patched(original: Original, patch: Patch, findings: Sequence[Finding]) -> bytes:
    """Each kind of change is a function that queues line edits and new rows."""
    edits = Edits(original.text, original.blocks)
    _close(edits, original, patch.close)
    _resize(edits, original, patch.diameters_mm)
    if patch.node_tags or patch.link_tags or patch.untag:
        _tag(edits, original, patch)
    if edits:
        _note_repairs(edits, findings)
    return edits.result()


def _close(edits: Edits, original: Original, links: frozenset[int]) -> None:
    """A last row in [STATUS] overrides all others and keeps a valve's setting, but a CV pipe may not have one."""
    rows = []
    for link in sorted(links):
        start = int(original.link_starts[link])
        words = words_of(edits.line(start))
        if original.link_kind[link] == LinkKind.CHECK_VALVE_PIPE:
            edits.set_words(start, {min(len(words) - 1, 7): b"Closed"})
        elif not original.starts_closed[link]:
            rows.append(row_of([words[0], b"Closed"]))
    edits.add_rows("STATUS", rows)


def _resize(edits: Edits, original: Original, diameters_mm: Mapping[int, float]) -> None:
    for link, diameter in diameters_mm.items():
        kind = original.link_kind[link]
        if kind == LinkKind.PUMP or not 0 < diameter < math.inf:
            raise ValueError(f"The link at position {link} cannot have a diameter of {diameter} mm.")
        start, column = int(original.link_starts[link]), 4 if kind < LinkKind.PUMP else 3
        word = b"%.10g" % (diameter / original.millimetres)
        if float(word) != float(words_of(edits.line(start))[column]):
            edits.set_words(start, {column: word})


def _tag(edits: Edits, original: Original, patch: Patch) -> None:
    """An element has one tag, so one that the user has tagged keeps theirs, and the new row is a comment.

    The tags of an earlier export go. A file with no device's tag is no export, so even a DMA-1 in it is the user's.
    """
    exported = any(tag in original.text for tag in _DEVICE_TAGS)
    for comment in _TAG_AS_COMMENT.finditer(original.text) if exported else ():
        edits.replace_line(comment.start(), [])
    spelled = {
        tag: _spelled_tag(tag, original.encoding) for tag in {*patch.node_tags.values(), *patch.link_tags.values()}
    }
    table = Table.of(original.text, original.blocks, "TAGS")
    starts = line_starts(original.text)[table.line] if len(table) else table.line
    kinds = ((b"NODE", original.node_words, patch.node_tags), (b"LINK", original.link_words, patch.link_tags))
    for (keyword, joined, tags), rows in zip(kinds, tagged_kinds(table), strict=True):
        words = joined.split(b"\n")
        wanted = {words[element]: spelled[tag] for element, tag in sorted(tags.items())}
        cells, comments = table.first[rows], []
        for start, word, tag in zip(starts[rows].tolist(), table.at(cells + 1), table.at(cells + 2), strict=True):
            if wanted.get(word) == tag:
                del wanted[word]
            elif exported and _EXPORTED_TAG.fullmatch(tag):
                edits.replace_line(start, [])
            elif word in wanted:
                comments.append(b" ;%b %b %b" % (keyword, word, wanted.pop(word)))
        edits.add_rows("TAGS", comments)
        if BLANK in joined:
            edits.add_rows("TAGS", [row_of([keyword, word, tag]) for word, tag in wanted.items()])
        else:
            edits.add_rows("TAGS", [b" %b %b %b" % (keyword, word, tag) for word, tag in wanted.items()])


def _spelled_tag(tag: str, encoding: str) -> bytes:
    if not _TAG.fullmatch(tag):
        raise ValueError(f"A tag is one short word with no quote or semicolon, unlike {tag!r}.")
    return tag.encode(encoding, "replace")


def _note_repairs(edits: Edits, findings: Sequence[Finding]) -> None:
    repairs = sorted((finding for finding in findings if finding.severity == "repair"), key=lambda f: f.code)
    for code, group in groupby(repairs, key=lambda finding: finding.code):
        lines = [str(finding.line) for finding in group if finding.line]
        listed = ", ".join(lines[:_LINES_NOTED]) + (" and more" if len(lines) > _LINES_NOTED else "")
        where = f" (line {listed} of the uploaded file)" if lines else ""
        edits.add_note(f"Repaired by Sectora: {code.replace('_', ' ')}{where}".encode())
