"""A file on its way to being repaired."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from sectora.arrays import Ints
from sectora.messages import Message
from sectora.network.reading.commas import commas_are_decimal
from sectora.network.reading.finding_log import FindingLog, printable
from sectora.network.text.edits import TextEdits
from sectora.network.text.encoding import narrow_encoding, shown
from sectora.network.text.sections import HYDRAULIC_SECTIONS, Block, find_blocks
from sectora.network.text.table import SectionTable, line_starts

_SHOWN_CHARACTERS = 80


class Draft:
    """One version of the text, and what checking it has found. Lines count from 0.

    A repair only queues an edit. The edited text becomes the next draft and is checked from the start, so the last
    draft needs no repair. `repairs` passes from draft to draft; `problems` is this draft's alone.
    """

    def __init__(self, text: bytes, encoding: str, repairs: FindingLog, origin: Ints | None = None) -> None:
        self.text = text
        self.encoding = encoding
        self.repairs = repairs
        self.problems = FindingLog()
        self.blocks = find_blocks(text)
        self.starts = line_starts(text)
        self.edits = TextEdits(text, self.blocks)
        self.early_line: int | None = None
        self.needs_2_3 = False
        """The model uses what EPANET 2.2 lacks, so no line is changed just to let 2.2 open it."""
        self._origin = np.arange(len(self.starts)) if origin is None else origin
        self._tables: dict[str, SectionTable] = {}
        self._decimal_commas: dict[int, bool] = {}

    def table(self, section: str) -> SectionTable:
        if section not in self._tables:
            self._tables[section] = SectionTable.of(self.text, self.blocks, section)
        return self._tables[section]

    def commas_are_decimal(self, table: SectionTable) -> bool:
        key = int(table.line[0])
        if key not in self._decimal_commas:
            self._decimal_commas[key] = commas_are_decimal(table, map(self.table, HYDRAULIC_SECTIONS))
        return self._decimal_commas[key]

    def line(self, line: int) -> bytes:
        return self.edits.line(int(self.starts[line]))

    def line_number(self, line: int) -> int:
        """The number that an editor shows for this line in the uploaded file."""
        return int(self._origin[line]) + 1

    def show(self, word: bytes) -> str:
        text = printable(shown(word, self.encoding))
        return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…"

    @cached_property
    def _block_lines(self) -> Ints:
        return np.array([block.line for block in self.blocks])

    def in_blocks(self, lines: Ints) -> Iterator[tuple[int, Block]]:
        """Each of these lines with its block, leaving out whatever follows [END]."""
        for line, index in zip(lines.tolist(), np.searchsorted(self._block_lines, lines, "right") - 1, strict=True):
            if self.blocks[index].section != "END" or line == self.blocks[index].line:
                yield line, self.blocks[index]

    def lines_with(self, marked: Ints) -> Iterator[tuple[int, Block]]:
        """The lines that hold these byte offsets, as `in_blocks` gives them."""
        return self.in_blocks(np.unique(np.searchsorted(self.starts, marked, "right") - 1))

    def refuse(self, line: int | None, code: str, message: str) -> None:
        self.problems.add("error", code, message, None if line is None else int(self._origin[line]))

    def refuse_for_good(self, line: int, code: str, message: str) -> None:
        """Refuse over something that the repairs will hide from later drafts."""
        self.repairs.add("error", code, message, int(self._origin[line]))

    def warn(self, line: int | None, code: str, message: str) -> None:
        self.problems.add("warning", code, message, None if line is None else int(self._origin[line]))

    def note_repair(self, line: int, code: str, message: str) -> None:
        self.repairs.add("repair", code, message, int(self._origin[line]))

    def respell(self, line: int, words: dict[int, bytes], code: str, message: str) -> None:
        self.edits.set_words(int(self.starts[line]), words)
        self.note_repair(line, code, message)

    def rewrite(self, line: int, lines: Sequence[bytes], code: str, message: str) -> None:
        self.edits.replace_line(int(self.starts[line]), lines)
        self.note_repair(line, code, message)

    def set_aside(self, line: int, code: str, reason: str) -> None:
        self.rewrite(line, [b";" + self.line(line)], code, Message("files.set_aside", reason=reason))

    def comes_early(self, line: int) -> None:
        """Record a row that names a node or a link which the file defines only later."""
        self.early_line = line if self.early_line is None else min(line, self.early_line)

    def edited(self) -> "Draft":
        splices = self.edits.splices()
        copies = np.ones(len(self.starts), np.intp)
        lines = np.searchsorted(self.starts, [start for start, _, _ in splices], "right") - 1
        np.add.at(copies, lines, [new.count(b"\n") - self.text.count(b"\n", a, b) for a, b, new in splices])
        text = self.edits.result(splices)
        return Draft(text, narrow_encoding(text), self.repairs, np.repeat(self._origin, copies))

    def rearranged(self, order: Sequence[Block | bytes], newline: bytes) -> "Draft":
        """A draft of the same blocks in another order. Bytes among them are new lines."""
        pieces = []
        origins = []
        for item in order:
            piece = item if isinstance(item, bytes) else self.text[item.start : item.end]
            pieces.append(piece + newline if piece and not piece.endswith(b"\n") else piece)
            first = len(self._origin) - 1 if isinstance(item, bytes) else max(item.line, 0)
            origins.append(self._origin[first : first + pieces[-1].count(b"\n")])
        text = b"".join(pieces)
        return Draft(text, narrow_encoding(text), self.repairs, np.concatenate([*origins, self._origin[-1:]]))
