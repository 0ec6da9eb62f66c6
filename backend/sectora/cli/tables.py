"""Flags whose value is a table or a list: given in a file, or written out."""

import shlex
from collections.abc import Iterator
from pathlib import Path

from sectora.cli.output import say
from sectora.errors import InputError
from sectora.network import Network
from sectora.tables import Question, Reading, TableKind, TableValue, parse_choices, read_table
from sectora.tables.sheets import MAX_BYTES

_BEFORE_CHOICE = "::"


def is_file(text: str) -> bool:
    try:
        return Path(text).is_file()
    except OSError:  # A long list of ids is too long for a file's name.
        return False


def file_and_choices(text: str) -> list[str]:
    return [text] if is_file(text) else text.split(_BEFORE_CHOICE)


def _columns_read(reading: Reading) -> Iterator[str]:
    for column in reading.kind.columns:
        unit = reading.units.get(column.name)
        label = reading.layout.label(reading.positions[column.name])
        yield f"{column.name} from column {label}" + (f", {unit.spoken}" if unit else "")


def how_to_answer(question: Question, text: str, flag: str) -> InputError:
    """The question, with what to write in order to answer it."""
    if not question.answers:
        return question
    example = shlex.quote(f"{text}{_BEFORE_CHOICE}{question.choice}={question.answers[0]}")
    return InputError(f"{question}\nTo choose, write {flag} {example}. The answers: {', '.join(question.answers)}.")


def table_in_file(kind: TableKind, text: str, network: Network, flag: str) -> TableValue:
    """Read FILE or FILE::CHOICE=ANSWER::..., and say how it was read."""
    path, *choices = file_and_choices(text)
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from error
    try:
        reading = read_table(kind, data, network, path, parse_choices(choices))
    except Question as question:
        raise how_to_answer(question, text, flag) from None
    rows = f"{len(reading.value):,} {'row' if len(reading.value) == 1 else 'rows'}"
    left_out = f" Rows left out for an empty cell: {reading.rows_left_out:,}." if reading.rows_left_out else ""
    say(f"Read {rows} of {reading.name}: {'; '.join(_columns_read(reading))}.{left_out}", stderr=True)
    return reading.value


def ids_in(kind: TableKind, text: str, network: Network, flag: str) -> tuple[str, ...]:
    """One id, a file that lists ids, or ids with commas between."""
    assert kind.ids
    if text in (network.link_index if kind.ids.element == "link" else network.node_index):
        return (text,)
    if is_file(file_and_choices(text)[0]):
        return tuple(map(str, table_in_file(kind, text, network, flag)))
    return tuple(name.strip() for name in text.split(",") if name.strip())


def _pairs(text: str, flag: str) -> Iterator[tuple[str, float]]:
    for pair in filter(str.strip, text.split(",")):
        name, _, number = pair.rpartition("=")
        try:
            value = float(number)
        except ValueError:
            name = ""
        if not name.strip():
            raise InputError(f"{flag}: “{pair}” is not an id with a number, such as J1=30 or J1=12.5.")
        yield name.strip(), value


def numbers_by_id(kind: TableKind, texts: list[str], network: Network, flag: str) -> dict[str, float]:
    """The numbers of files, and of texts such as J1=30,J2=25, which are in SI."""
    numbers: dict[str, float] = {}
    for text in texts:
        path = file_and_choices(text)[0]
        if "=" in path and not is_file(path):
            pairs = list(_pairs(text, flag))
        else:
            table = table_in_file(kind, text, network, flag)
            assert isinstance(table, dict)
            pairs = list(table.items())
        for name, number in pairs:
            if name in numbers and numbers[name] != number:
                raise InputError(f"{flag}: {name} is given both {numbers[name]:g} and {number:g}.")
            numbers[name] = number
    return numbers
