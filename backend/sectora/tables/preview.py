"""How a file was read, for a user to check and to correct."""

from pydantic import BaseModel, Field

from sectora.errors import InputError
from sectora.messages import Sentence, Worded
from sectora.network import Network
from sectora.tables.kinds import Column, NumberColumn, TableKind
from sectora.tables.layout import letter
from sectora.tables.questions import Choices, Question
from sectora.tables.reader import Reading, TableValue

_SAMPLE_ROWS = 3
_MAX_COLUMNS = 200  # of a file, offered for choosing
_MAX_CHARACTERS = 60  # of a cell or a heading that is shown


class FileColumn(BaseModel):
    """A column of the file."""

    letter: str
    heading: str
    cells: list[str] = Field(description="Its first few cells")


class ColumnReading(BaseModel):
    """A column that the table needs, and how it was read."""

    name: str = Field(description="Choose its column with NAME=LETTER, and its unit with NAME_unit=UNIT")
    letter: str | None = Field(description="The file's column, if one was found")
    unit: str | None = Field(description="The unit that it was read in")
    units: list[str] = Field(description="The units that it can be read in")


class TablePreview(Worded):
    """What was read from a file, or else why it was not."""

    sheets: list[str] = Field(description="Of a workbook")
    sheet: str | None
    file_columns: list[FileColumn]
    columns: list[ColumnReading]
    value: TableValue | None = Field(description="As the parameter takes it, in SI")
    rows_left_out: int = Field(description="Rows whose value is empty")
    problem: Sentence | None
    question: str | None = Field(description="The choice that would settle the problem, if one would")


def _column_reading(column: Column, reading: Reading, choices: Choices) -> ColumnReading:
    position = reading.positions.get(column.name)
    unit = reading.units.get(column.name)
    return ColumnReading(
        name=column.name,
        letter=None if position is None else letter(position),
        unit=unit.name if unit else choices.get(f"{column.name}_unit"),
        units=[each.name for each in column.quantity.units] if isinstance(column, NumberColumn) else [],
    )


def preview_table(kind: TableKind, data: bytes, network: Network, name: str, choices: Choices) -> TablePreview:
    """Read a file as far as it can be read."""
    reading = Reading(kind, name, network, choices)
    refusal = None
    try:
        reading.read(data)
    except InputError as error:
        refusal = error
    layout = reading.layout
    return TablePreview(
        sheets=[sheet.name for sheet in reading.sheets if sheet.name],
        sheet=(reading.sheet and reading.sheet.name) or None,
        file_columns=[
            FileColumn(
                letter=letter(position),
                heading=layout.heading(position)[:_MAX_CHARACTERS],
                cells=[row.cell(position)[:_MAX_CHARACTERS] for row in layout.rows[:_SAMPLE_ROWS]],
            )
            for position in layout.positions[:_MAX_COLUMNS]
        ],
        columns=[_column_reading(column, reading, choices) for column in kind.columns],
        value=None if refusal else reading.value,
        rows_left_out=reading.rows_left_out,
        problem=str(refusal) if refusal else None,
        question=refusal.choice if isinstance(refusal, Question) else None,
    )
