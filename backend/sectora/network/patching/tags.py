"""Districts and devices as rows of [TAGS]."""

import re
from collections.abc import Mapping

import numpy as np

from sectora.arrays import Ints
from sectora.network.indexed_text import IndexedText
from sectora.network.text.edits import TextEdits
from sectora.network.text.table import line_starts
from sectora.network.text.words import BLANK, row_of

_DEVICE_TAGS = (b"DMA-METER", b"DMA-VALVE")
_EXPORTED_TAG = re.compile(rb"DMA-([1-9]\d*|METER|VALVE)")
_TAG_AS_COMMENT = re.compile(rb"^ ;(NODE|LINK) (.+) (DMA-(?:[1-9]\d*|METER|VALVE))\r?$", re.MULTILINE)
_DISTRICT_TAG = re.compile(rb"DMA-([1-9]\d{0,3})")
_TAG = re.compile(r'[^\s;"\x00-\x1f\x7f]{1,60}')


def node_tags(indexed: IndexedText) -> list[str]:
    """By node, its tag; empty for none."""
    table = indexed.table("TAGS")
    cells = table.first[table.tagged_kinds()[0]]
    tags = dict(zip(table.at(cells + 1), table.at(cells + 2), strict=True))
    words = indexed.node_words.split(b"\n")
    return [tags.get(word, b"").replace(BLANK, b" ").decode(indexed.encoding, "replace") for word in words]


def tagged_districts(indexed: IndexedText) -> Ints:
    """By node, the number in its DMA tag, whether that is a row or a comment; 0 for none."""
    table = indexed.table("TAGS")
    cells = table.first[table.tagged_kinds()[0]]
    tags = dict(zip(table.at(cells + 1), table.at(cells + 2), strict=True))
    if b" ;NODE " in indexed.text:
        tags |= {word: tag for kind, word, tag in _TAG_AS_COMMENT.findall(indexed.text) if kind == b"NODE"}
    numbers = {tag: int(found[1]) for tag in set(tags.values()) if (found := _DISTRICT_TAG.fullmatch(tag))}
    return np.array([numbers.get(tags.get(word, b""), 0) for word in indexed.node_words.split(b"\n")], np.intp)


def write_tags(
    edits: TextEdits, indexed: IndexedText, node_tags: Mapping[int, str], link_tags: Mapping[int, str]
) -> None:
    """An element has one tag, so one that the user has tagged keeps theirs, and the new row is a comment.

    The tags of an earlier export go. A file with no device's tag is no export, so even a DMA-1 in it is the user's.
    """
    exported = any(tag in indexed.text for tag in _DEVICE_TAGS)
    for comment in _TAG_AS_COMMENT.finditer(indexed.text) if exported else ():
        edits.replace_line(comment.start(), [])
    spelled = {tag: _spelled_tag(tag, indexed.encoding) for tag in {*node_tags.values(), *link_tags.values()}}
    table = indexed.table("TAGS")
    starts = line_starts(indexed.text)[table.line] if len(table) else table.line
    kinds = ((b"NODE", indexed.node_words, node_tags), (b"LINK", indexed.link_words, link_tags))
    for (keyword, joined, tags), rows in zip(kinds, table.tagged_kinds(), strict=True):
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
