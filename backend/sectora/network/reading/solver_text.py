"""The text that is handed to the EPANET toolkit.

It is put together from checked rows alone, under headings written here, with no comments, quotes or long lines for
EPANET to read otherwise than the checks did. [REPORT] and the options that name files are left out, so it cannot
make EPANET touch a path. A blank inside an id stays as the stand-in `BLANK`.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from sectora.network.reading.draft import Draft
from sectora.network.reading.options import Options
from sectora.network.text.sections import HYDRAULIC_SECTIONS, LINK_SECTIONS, NODE_SECTIONS, QUALITY_AND_ENERGY_SECTIONS
from sectora.network.text.table import SectionTable

_IN_ANY_ORDER = [
    section
    for section in HYDRAULIC_SECTIONS + QUALITY_AND_ENERGY_SECTIONS
    if section not in (*NODE_SECTIONS, *LINK_SECTIONS, "OPTIONS")
]


def solver_text(draft: Draft, options: Options) -> bytes:
    groups = [NODE_SECTIONS[:1], NODE_SECTIONS[1:], LINK_SECTIONS, *([section] for section in _IN_ANY_ORDER)]
    pieces = [piece for group in groups for piece in _in_file_order([draft.table(section) for section in group])]
    pieces += [b"[OPTIONS]\n", *(b" ".join(words) + b"\n" for words in options.for_solver), b"[END]\n"]
    return b"".join(pieces)


def _in_file_order(tables: Sequence[SectionTable]) -> Iterator[bytes]:
    """EPANET numbers elements as it meets them, so sections that alternate in the file must alternate here."""
    tables = sorted((table for table in tables if len(table)), key=lambda table: int(table.line[0]))
    if all(above.line[-1] < below.line[0] for above, below in pairwise(tables)):
        for table in tables:
            yield from (b"[%b]\n" % table.section.encode(), table.text)
        return
    rows = sorted((int(t.line[index]), t.section, b" ".join(t.row(index))) for t in tables for index in range(len(t)))
    for section, run in groupby(rows, key=lambda row: row[1]):
        yield b"\n".join([b"[%b]" % section.encode(), *(text for _, _, text in run), b""])
