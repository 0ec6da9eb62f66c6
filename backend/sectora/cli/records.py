"""Flags that name a utility's records: a table or a GIS layer."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sectora.cli.output import say
from sectora.cli.tables import file_and_choices, how_to_answer, is_file
from sectora.errors import InputError
from sectora.network import Network
from sectora.records import MAX_BYTES, RecordFile, Upload
from sectora.records.importing import Imported, Tracing, read_record, require_a_match
from sectora.records.model import MapKind
from sectora.records.reading import has_shapes
from sectora.tables import Question, parse_choices

_MOST_MISSES = 10  # named in the terminal


def _upload(text: str) -> Upload:
    path, *choices = file_and_choices(text)
    try:
        with Path(path).open("rb") as file:
            return Upload(path, file.read(MAX_BYTES + 1), parse_choices(choices))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from error


def _read(network: Network, source: Upload | Tracing, kind: MapKind, crs: str | None, flag: str, text: str) -> Imported:
    """Read it, and say how it was read and what did not match."""
    try:
        imported = require_a_match(read_record(network, source, kind, crs))
    except Question as question:
        raise how_to_answer(question, text, flag) from None
    made = source.made if isinstance(source, Upload) else []
    choices = "".join(f", {each.name}={each.answer}" for each in made if len(each.answers) > 1)
    say(" ".join([f"Read {imported.name}{choices}.", *imported.match.notes]), stderr=True)
    if far := [miss for miss in imported.match.misses if miss.distance_m is not None][:_MOST_MISSES]:
        say("Nearest left out: " + ", ".join(f"{miss.label} ({miss.distance_m:g} m)" for miss in far), stderr=True)
    return imported


def record_file(
    kind: MapKind, text: str, network: Network, crs: str | None, flag: str, others: Mapping[str, Any]
) -> RecordFile:
    """`others` are the values of the other flags, whose meters and closed links districts can be traced from."""
    source: Upload | Tracing
    if kind == "districts" and text in ("tags", "traced") and not is_file(text):
        meters, shut = others.get("meters", ()), others.get("already_closed", ())
        source = Tracing("tags") if text == "tags" else Tracing("traced", meters, shut)
    else:
        source = _upload(text)
    imported = _read(network, source, kind, crs, flag, text)
    return RecordFile.of(Path(imported.name).name, imported.value)


def snapped_ids(kind: MapKind, text: str, network: Network, crs: str | None, flag: str) -> tuple[str, ...] | None:
    """The elements that a file of points marks; None if the text names no such file."""
    if text in network.link_index or text in network.node_index or not is_file(file_and_choices(text)[0]):
        return None
    file = _upload(text)
    return tuple(_read(network, file, kind, crs, flag, text).value) if has_shapes(file, network, kind) else None
