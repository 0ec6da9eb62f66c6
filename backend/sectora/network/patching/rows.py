"""Finding rows to change, and spelling their numbers."""

from sectora.network.original import Original
from sectora.network.text.table import Table, line_starts


def rows_of(original: Original, section: str) -> list[tuple[int, list[bytes]]]:
    """Each row of a section: the offset of its line, and its words."""
    table = Table.of(original.text, original.blocks, section)
    starts = line_starts(original.text)[table.line].tolist() if len(table) else []
    return [(start, table.row(index)) for index, start in enumerate(starts)]


def number(value: float) -> bytes:
    return b"%.10g" % value
