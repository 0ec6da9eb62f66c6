"""The repaired text of a network, with enough of an index to edit and draw it without reading it again."""

from dataclasses import dataclass
from functools import cached_property

from sectora.arrays import Floats, Ints, Mask
from sectora.network.text.sections import Block
from sectora.network.text.table import SectionTable, line_starts
from sectora.network.units import Units


@dataclass(frozen=True, eq=False)
class IndexedText:
    text: bytes
    encoding: str
    blocks: tuple[Block, ...]
    node_words: bytes
    """The nodes' ids as the file spells them, one to a line."""
    link_words: bytes
    link_starts: Ints
    """The offset in `text` of each link's row."""
    link_kind: Ints
    starts_closed: Mask
    node_kind: Ints
    ends: Ints
    units: Units
    start_clock_s: int
    xy: Floats
    """NaN for a node that the file does not place."""

    def table(self, section: str) -> SectionTable:
        return SectionTable.of(self.text, self.blocks, section)

    def rows(self, section: str) -> list[tuple[int, list[bytes]]]:
        """Each row of a section: the offset of its line, and its words."""
        table = self.table(section)
        starts = line_starts(self.text)[table.line].tolist() if len(table) else []
        return [(start, table.row(index)) for index, start in enumerate(starts)]

    @cached_property
    def node_positions(self) -> dict[bytes, int]:
        return {word: node for node, word in enumerate(self.node_words.split(b"\n"))}

    @cached_property
    def link_positions(self) -> dict[bytes, int]:
        return {word: link for link, word in enumerate(self.link_words.split(b"\n"))}
