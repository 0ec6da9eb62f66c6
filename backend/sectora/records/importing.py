"""Any import, from its file to what is stored and previewed."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal, get_args

from pydantic import Field

from sectora.errors import InputError
from sectora.messages import Message, Sentence, Worded, joined
from sectora.network import Network
from sectora.records.districts import existing_districts
from sectora.records.model import MapKind, Match, RecordKind
from sectora.records.points import join
from sectora.records.reading import WORDS, has_outlines, layers_of, read_features
from sectora.records.tabular import Table
from sectora.records.upload import Choice, Upload
from sectora.tables import Question
from sectora.tables.cells import has, words_of

Value = dict[str, str] | dict[str, float] | list[str]
"""Districts by node, connections by junction, or the ids of the elements that have a device."""
DistrictSource = Literal["tags", "traced"]

_CHOICES = ("layer", "sheet", "node", "link", "district", "count", "decimal", "within")
_SAMPLE = 40  # rows that tell what a table holds
_DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{2,4}[ T]+\d\d?:\d\d|^\d\d?:\d\d(:\d\d)?$")


@dataclass(frozen=True)
class Tracing:
    """Districts that come from the model and not from a file."""

    source: DistrictSource
    meters: Collection[str] = ()
    shut: Collection[str] = ()


@dataclass(frozen=True)
class Imported:
    """What a file gave."""

    name: str
    value: Value
    match: Match


class RecordPreview(Worded):
    """What an import would store, or else why it cannot be read."""

    kind: RecordKind | None = Field(description="As asked for, or else as the file suggests; null if it does not say")
    value: Value | None = Field(default=None, description="Districts by node, connections by junction, or ids")
    match: Match | None = None
    choices: list[Choice] = Field(default=[], description="How the file was read, and last any open question")
    problem: Sentence | None = None


def read_record(network: Network, source: Upload | Tracing, kind: MapKind, crs: str | None = None) -> Imported:
    """`crs` is the model's coordinate system. Raises `InputError`, which is a `Question` if a choice can lift it."""
    if isinstance(source, Tracing):
        if source.source == "traced" and not source.meters:
            raise InputError(Message("records.no_meters"))
        found = existing_districts(network, meters=source.meters if source.source == "traced" else (), shut=source.shut)
        return Imported(source.source, dict(found.by_node), found.match)
    if unknown := source.choices.keys() - _CHOICES:
        raise InputError(Message("tables.unknown_choice", choice=min(unknown), choices=", ".join(_CHOICES)))
    if kind == "districts":
        found = existing_districts(network, source, crs=crs)
        return Imported(source.name, dict(found.by_node), found.match)
    points = join(network, source, read_features(source, network, kind), kind, crs)
    return Imported(source.name, points.value, points.match)


def require_a_match(imported: Imported) -> Imported:
    if not imported.value:
        raise InputError(Message("records.nothing_matched", name=imported.name, outcome=joined(*imported.match.notes)))
    return imported


def _kind_named(*texts: str) -> MapKind | None:
    words = [words_of(text) for text in texts]
    return next((kind for each in words for kind, pattern in WORDS.items() if has(pattern, each)), None)


def likely_kind(network: Network, file: Upload) -> RecordKind | None:
    """By the file's name, its shapes and its headings."""
    if layers := layers_of(file):
        named = _kind_named(file.name)
        if any(map(has_outlines, layers)) and named in (None, "districts"):
            return "districts"
        return next((kind for kind in (named, _kind_named(layers[0].name)) if kind != "districts" and kind), None)
    try:
        rows = Table(file, network, "nodes").rows[:_SAMPLE]
    except Question as question:
        return likely_kind(network, replace(file, choices={"sheet": question.answers[0]}))
    headings = [words_of(cell) for cell in rows[0].cells]
    if {"from", "to"} <= set(headings) or {"desde", "hacia"} <= set(headings):
        return "meter_districts"
    named = _kind_named(file.name)
    is_series = 2 * sum(any(map(_DATE.search, row.cells[:3])) for row in rows) > len(rows)
    return "flows" if is_series and named in (None, "districts", "meters") else named or _kind_named(*rows[0].cells)


def preview_record(
    network: Network, source: Upload | Tracing, kind: RecordKind | None, crs: str | None
) -> RecordPreview:
    """Read a file as far as it can be read. Loggers' files are only recognised here."""
    made = source.made if isinstance(source, Upload) else []
    try:
        kind = (kind or likely_kind(network, source)) if isinstance(source, Upload) else "districts"
        on_map: MapKind | None = next((each for each in get_args(MapKind) if each == kind), None)
        if on_map is None:
            return RecordPreview(kind=kind)
        imported = read_record(network, source, on_map, crs)
    except Question as question:
        asked = Choice(name=question.choice, answer=None, answers=list(question.answers))
        return RecordPreview(kind=kind, choices=[*made, asked], problem=str(question))
    except InputError as error:
        return RecordPreview(kind=kind, choices=made, problem=str(error))
    return RecordPreview(kind=kind, value=imported.value, match=imported.match, choices=made)
