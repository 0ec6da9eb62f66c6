"""One reader for every table that a study can be given, as CSV or as an .xlsx workbook.

A file becomes `sheets` of cells. `layout` finds a sheet's heading, `columns` the columns that a kind of table needs,
and `quantities` their units. `kinds` declares the kinds. Whatever could be read in two ways is refused with a
`Question`, which the user answers with a choice, such as `{"pipe": "B"}` or `{"diameter_unit": "in"}`.
"""

from sectora.tables.kinds import KINDS, TableKind, kind_of
from sectora.tables.preview import TablePreview, preview_table
from sectora.tables.questions import Question, parse_choices
from sectora.tables.reader import Reading, TableValue, read_table, table_value

__all__ = [
    "KINDS",
    "Question",
    "Reading",
    "TableKind",
    "TablePreview",
    "TableValue",
    "kind_of",
    "parse_choices",
    "preview_table",
    "read_table",
    "table_value",
]
