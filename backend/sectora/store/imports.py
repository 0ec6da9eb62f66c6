"""The utility's records that are stored with a network, and what a study takes of them."""

import gzip
import hashlib
import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, RootModel
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from sectora.messages import Message
from sectora.records import Match, RecordFile, RecordKind, StoredRecord
from sectora.records.parameters import ID_LISTS, record_fields, record_values
from sectora.store import documents
from sectora.store.access import Viewer, owned_network, visible_network, visible_study
from sectora.store.database import Database, now
from sectora.store.errors import NotFoundError
from sectora.store.records import UsedRecord
from sectora.store.tables import RecordRow, StudyRow
from sectora.study import StudyParameters

P = TypeVar("P", bound=StudyParameters)
_Values = RootModel[dict[str, Any]]

_OUTLAST_A_DESIGN: tuple[RecordKind, ...] = ("customers", "valves", "hydrants", "meters")


@dataclass(frozen=True)
class Filled(Generic[P]):
    """A study's parameters with the network's imports in them."""

    parameters: P
    used: list[UsedRecord]


def _record(row: RecordRow) -> StoredRecord:
    match = documents.unpack(Match, row.match) if row.match else None
    created_at = datetime.fromtimestamp(row.created_at, UTC)
    return StoredRecord(kind=row.kind, name=row.name, sha256=row.sha256, match=match, created_at=created_at)


def _rows(session: Session, network_id: str) -> dict[RecordKind, RecordRow]:
    query = select(RecordRow).where(RecordRow.network_id == network_id).order_by(RecordRow.created_at)
    return {row.kind: row for row in session.scalars(query)}


def put(
    database: Database,
    viewer: Viewer,
    network_id: str,
    kind: RecordKind,
    name: str,
    content: bytes,
    match: Match | None = None,
) -> StoredRecord:
    """Store an import in place of any of its kind. Only the network's owner may."""
    row = RecordRow(
        network_id=network_id,
        kind=kind,
        name=name,
        sha256=hashlib.sha256(content).hexdigest(),
        match=documents.pack(match) if match else None,
        content=documents.compress(content),
    )
    with database.write() as session:
        owned_network(session, viewer, network_id)
        session.execute(delete(RecordRow).where(RecordRow.network_id == network_id, RecordRow.kind == kind))
        row.created_at = now(session)
        session.add(row)
        return _record(row)


def listed(database: Database, viewer: Viewer, network_id: str) -> list[StoredRecord]:
    """A network's imports, the oldest first."""
    with database.read() as session:
        visible_network(session, viewer, network_id)
        return [_record(row) for row in _rows(session, network_id).values()]


def content(database: Database, viewer: Viewer, network_id: str, kind: RecordKind) -> bytes | None:
    """What `put` was given; None if the network has no import of this kind."""
    with database.read() as session:
        visible_network(session, viewer, network_id)
        row = _rows(session, network_id).get(kind)
        return gzip.decompress(row.content) if row else None


def remove(database: Database, viewer: Viewer, network_id: str, kind: RecordKind) -> None:
    """Studies that used it keep their own copy."""
    with database.write() as session:
        owned_network(session, viewer, network_id)
        session.execute(delete(RecordRow).where(RecordRow.network_id == network_id, RecordRow.kind == kind))


def inherit(session: Session, parent_id: str, network_id: str) -> None:
    """Give a network that was made from a design those imports of its parent that no design changes."""
    for kind, row in _rows(session, parent_id).items():
        if kind in _OUTLAST_A_DESIGN:
            columns = {column.key: getattr(row, column.key) for column in RecordRow.__table__.columns}
            session.add(RecordRow(**columns | {"network_id": network_id}))


def _named(session: Session, network_id: str, name: str, file: RecordFile, current: RecordRow | None) -> RecordFile:
    """An import that a request names by its digest: the network's own, or one that an earlier study of it kept."""
    if current and current.sha256 == file.sha256:
        return file.model_copy(update={"content": gzip.decompress(current.content)})
    for document in session.scalars(select(StudyRow.record_values).where(StudyRow.network_id == network_id)):
        kept = RecordFile.of(file.name, unpack_values(document).get(name))
        if kept.sha256 == file.sha256 and kept.value() is not None:
            return kept
    raise NotFoundError(Message("records.not_stored", name=file.name))


def fill(database: Database, viewer: Viewer, network_id: str, parameters: P, ignored: Collection[str]) -> Filled[P]:
    """Each parameter that was left out takes the network's import of its kind, unless that kind is `ignored`."""
    model = type(parameters)
    files = record_fields(model)
    lists = {name: kind for name, kind in ID_LISTS.items() if name in model.model_fields}
    if parameters.no_safeguards:
        del lists["hydrants"]  # Listed hydrants would turn the fire rule on again.
    update: dict[str, object] = {}
    used = []
    with database.read() as session:
        visible_network(session, viewer, network_id)
        rows = _rows(session, network_id)
        for name, kind in (files | lists).items():
            if isinstance(given := getattr(parameters, name), RecordFile):
                update[name] = _named(session, network_id, name, given, rows.get(kind))
                used.append(UsedRecord(kind=kind, name=given.name))
            elif (row := rows.get(kind)) and name not in parameters.model_fields_set and kind not in ignored:
                value = json.loads(gzip.decompress(row.content))
                update[name] = RecordFile.of(row.name, value) if name in files else tuple(value)
                used.append(UsedRecord(kind=kind, name=row.name))
    return Filled(parameters.model_copy(update=update), used)


def pack_values(parameters: BaseModel) -> bytes | None:
    """A study's own copy of the imports that its parameters name."""
    values = record_values(parameters)
    return documents.pack(_Values(values)) if values else None


def unpack_values(document: bytes | None) -> dict[str, Any]:
    return documents.unpack(_Values, document).root if document else {}


def values_of_study(database: Database, viewer: Viewer, study_id: str) -> dict[str, Any]:
    with database.read() as session:
        return unpack_values(visible_study(session, viewer, study_id).record_values)
