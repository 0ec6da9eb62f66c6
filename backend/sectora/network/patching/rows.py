"""Finding rows to change, and spelling their numbers."""

from sectora.network.indexed_text import IndexedText
from sectora.network.text.table import SectionTable, line_starts


def rows_of(indexed: IndexedText, section: str) -> list[tuple[int, list[bytes]]]:
    """Each row of a section: the offset of its line, and its words."""
    table = SectionTable.of(indexed.text, indexed.blocks, section)
    starts = line_starts(indexed.text)[table.line].tolist() if len(table) else []
    return [(start, table.row(index)) for index, start in enumerate(starts)]


def number(value: float) -> bytes:
    return b"%.10g" % value
