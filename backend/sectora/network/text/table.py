"""A section's rows, split all at once so that large sections can be read by the column."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from sectora.arrays import Ints, Mask
from sectora.network.text.sections import Block, line_end
from sectora.network.text.words import QUOTED, unquoted

_COMMENT = re.compile(rb";[^\n]*")
_CHUNK_BYTES = 2**21


def line_starts(text: bytes) -> Ints:
    """The offset of every line; after a final line end, an empty line is counted."""
    return np.concatenate([[0], np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1])


def _bare(text: bytes) -> bytes:
    """The same lines, each ended, without comments or quotes and with one blank at most after a word."""
    text = _COMMENT.sub(b"", text if text.endswith(b"\n") else text + b"\n")
    if b'"' in text:
        text = QUOTED.sub(lambda match: unquoted(match[0]) + b" ", text)
    codes = np.frombuffer(text, np.uint8)
    in_word = codes > ord(" ")
    keep = in_word | (codes == ord("\n"))
    keep[1:] |= in_word[:-1]
    return bytes(codes[keep].data)


class SectionTable:
    """Row `r` stands on `line[r]` and has `count[r]` words, from `words[first[r]]` on."""

    def __init__(self, section: str, pieces: Sequence[tuple[int, bytes]]) -> None:
        """Split `pieces`, which are runs of whole lines, each with the number of its first."""
        self.section = section
        bare = [(line, _bare(text)) for line, text in pieces if text]
        self.text = b"".join(text for _, text in bare)
        codes = np.frombuffer(self.text, np.uint8)
        word_ends = np.flatnonzero((codes[:-1] > ord(" ")) & (codes[1:] <= ord(" ")))
        starts = line_starts(self.text)
        words_before = np.searchsorted(word_ends, starts)
        counts = np.diff(words_before)
        line_counts = np.diff(np.searchsorted(starts, np.cumsum([0, *(len(text) for _, text in bare)])))
        lines = [np.arange(line, line + count) for (line, _), count in zip(bare, line_counts, strict=True)]
        self.line: Ints = np.concatenate([np.empty(0, np.intp), *lines])[counts > 0]
        self.first: Ints = words_before[:-1][counts > 0]
        self.count: Ints = counts[counts > 0]

    @classmethod
    def of(cls, text: bytes, blocks: Iterable[Block], section: str) -> "SectionTable":
        """Every row of a section, however often its heading is repeated."""
        return cls(section, [(b.line + 1, text[b.body : b.end]) for b in blocks if b.section == section])

    @classmethod
    def chunks(cls, text: bytes, blocks: Iterable[Block], section: str) -> Iterator["SectionTable"]:
        """The same rows a few at a time, for sections that may have millions."""
        for block in blocks:
            start = block.body
            line = block.line + 1
            while block.section == section and start < block.end:
                end = line_end(text, min(start + _CHUNK_BYTES, block.end - 1))
                yield cls(section, [(line, text[start:end])])
                line += text.count(b"\n", start, end)
                start = end

    def __len__(self) -> int:
        return len(self.line)

    @cached_property
    def words(self) -> list[bytes]:
        return self.text.split()

    def cells(self, column: int) -> Ints:
        """Where in `words` a column lies, for the rows that reach it."""
        return self.first[self.count > column] + column

    def at(self, cells: Ints) -> list[bytes]:
        """The words in these cells, which ascend."""
        words, steps = self.words, np.diff(cells)
        if len(steps) and (steps == steps[0]).all():
            return words[cells[0] : cells[-1] + 1 : steps[0]]
        return [words[cell] for cell in cells.tolist()]

    def row(self, index: int) -> list[bytes]:
        first = self.first.item(index)
        return self.words[first : first + self.count.item(index)]

    def tagged_kinds(self) -> tuple[Mask, Mask]:
        """In [TAGS], which complete rows tag a node, and which a link. EPANET ignores any others."""
        keywords = np.where(self.count >= 3, np.char.upper(np.array(self.at(self.first), "S4")), b"")
        return keywords == b"NODE", keywords == b"LINK"
