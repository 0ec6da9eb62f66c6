"""Storing and finding networks."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

from sqlalchemy import Executable, RowMapping, Select, bindparam, func, or_, select
from sqlalchemy.orm import Session

from sectora.design.inspection import Inspection
from sectora.store import documents, imports, scenarios, studies
from sectora.store.access import Viewer, for_each_viewer, owned_network, visible_network
from sectora.store.database import Database, now
from sectora.store.records import (
    ImportReport,
    InspectionState,
    NetworkDetail,
    NetworkFacts,
    NetworkSummary,
    Origin,
    Page,
)
from sectora.store.tables import JobRow, NetworkPartRow, NetworkRow, UserRow

Part = Literal["source", "findings", "map", "inspection"]

_DEGREES = ("EPSG:4326", "WGS 84")


@dataclass(frozen=True)
class Upload:
    """What reading a file gave, with the bulky parts as documents."""

    links: int
    facts: NetworkFacts
    findings: bytes
    map: bytes


@dataclass(frozen=True)
class Source:
    """The user's file."""

    filename: str
    gzipped: bytes
    scenarios: tuple[bytes, ...] = ()
    """The files of further scenarios, gzipped too."""


def _part(session: Session, network_id: str, name: Part) -> bytes:
    return session.get_one(NetworkPartRow, (network_id, name)).content


def source_of(session: Session, network: NetworkRow) -> Source:
    """The file of a network that the caller has the right to."""
    return Source(network.filename, _part(session, network.id, "source"), scenarios.gzipped_files(session, network.id))


def _summaries(viewer: Viewer) -> Select[*tuple[Any, ...]]:
    """What `_summary` needs, for the networks that a user can see."""
    derived = [UserRow.name.label("owner"), viewer.owning().label("editable")]
    return select(*NetworkRow.__table__.columns, *derived).outerjoin_from(NetworkRow, UserRow).where(viewer.sees())


def _summary(row: RowMapping) -> NetworkSummary:
    facts = documents.unpack(NetworkFacts, row["facts"])
    crs, crs_name = _DEGREES if facts.geographic and not row["crs"] else (row["crs"], row["crs_name"])
    return NetworkSummary(
        **dict(facts),
        id=row["id"],
        name=row["name"],
        filename=row["filename"],
        owner=row["owner"],
        shared=row["shared"],
        editable=bool(row["editable"]),
        origin=documents.unpack(Origin, row["origin"]) if row["origin"] else None,
        crs=crs,
        crs_name=crs_name,
        created_at=datetime.fromtimestamp(row["created_at"], UTC),
    )


def _detail(session: Session, viewer: Viewer, network: NetworkRow) -> NetworkDetail:
    session.flush()
    row = session.execute(_summaries(viewer).where(NetworkRow.id == network.id)).mappings().one()
    report = documents.unpack(ImportReport, _part(session, network.id, "findings"))
    return NetworkDetail(**dict(_summary(row)), findings=report.findings)


def add(
    database: Database, viewer: Viewer, name: str, file: Source, upload: Upload, origin: Origin | None = None
) -> NetworkDetail:
    """Store a network and queue its inspection, ahead of those of larger networks."""
    with database.write() as session:
        network = NetworkRow(
            owner_id=viewer.id,
            name=name,
            filename=file.filename,
            links=upload.links,
            created_at=now(session),
            facts=documents.pack(upload.facts),
        )
        if origin:
            parent = visible_network(session, viewer, origin.network_id)
            network.family = parent.family or parent.id
            network.origin = documents.pack(origin)
            network.crs, network.crs_name = parent.crs, parent.crs_name
        session.add(network)
        session.flush()
        parts: dict[Part, bytes] = {"source": file.gzipped, "findings": upload.findings, "map": upload.map}
        session.add_all(NetworkPartRow(network_id=network.id, name=part, content=parts[part]) for part in parts)
        if origin:
            imports.inherit(session, origin.network_id, network.id)
        session.add(JobRow(lane="inspection", network_id=network.id, rank=upload.links))
        return _detail(session, viewer, network)


@for_each_viewer
def _page_of_networks(viewer: Viewer) -> Executable:
    query = _summaries(viewer).add_columns(func.count().over().label("total"))
    query = query.order_by(NetworkRow.created_at.desc(), NetworkRow.id)
    return query.limit(bindparam("limit")).offset(bindparam("offset"))


def page(database: Database, viewer: Viewer, limit: int, offset: int) -> Page[NetworkSummary]:
    """The networks that a user can see."""
    if rows := database.glance(_page_of_networks(viewer), limit=limit, offset=offset):
        return Page[NetworkSummary](items=[_summary(row) for row in rows], total=rows[0]["total"])
    (counted,) = database.glance(select(func.count(NetworkRow.id).label("total")).where(viewer.sees()))
    return Page[NetworkSummary](items=[], total=counted["total"])


def family(database: Database, viewer: Viewer, network_id: str) -> list[NetworkSummary]:
    """Of the networks that come from the same upload as this one, those that a user can see, the oldest first."""
    with database.read() as session:
        network = visible_network(session, viewer, network_id)
        root = network.family or network.id
        query = _summaries(viewer).where(or_(NetworkRow.id == root, NetworkRow.family == root))
        return [_summary(row) for row in session.execute(query.order_by(NetworkRow.created_at)).mappings()]


def get(database: Database, viewer: Viewer, network_id: str) -> NetworkDetail:
    with database.read() as session:
        return _detail(session, viewer, visible_network(session, viewer, network_id))


def change(database: Database, viewer: Viewer, network_id: str, **values: str | bool | None) -> NetworkDetail:
    """Set any of a network's `name`, `shared`, `crs` and `crs_name`. Unsharing cancels the studies of others."""
    with database.write() as session:
        network = owned_network(session, viewer, network_id)
        for column, value in values.items():
            setattr(network, column, value)
        if values.get("shared") is False:
            studies.cancel_colleagues(session, network)
        return _detail(session, viewer, network)


def remove(database: Database, viewer: Viewer, network_id: str) -> None:
    """Delete a network with its studies. Their workers find the leases gone, and stop."""
    with database.write() as session:
        session.delete(owned_network(session, viewer, network_id))


def confirm(database: Database, viewer: Viewer, network_id: str, *, to_change: bool = False) -> None:
    """Raise unless the user may see the network, or change it."""
    with database.write() if to_change else database.read() as session:
        (owned_network if to_change else visible_network)(session, viewer, network_id)


def source(database: Database, viewer: Viewer, network_id: str) -> Source:
    """The file as uploaded."""
    with database.read() as session:
        return source_of(session, visible_network(session, viewer, network_id))


def gzipped_map(database: Database, viewer: Viewer, network_id: str) -> bytes:
    """The JSON of a `NetworkMap`, ready to send."""
    with database.read() as session:
        return documents.gzipped(_part(session, visible_network(session, viewer, network_id).id, "map"))


def inspection(database: Database, viewer: Viewer, network_id: str) -> InspectionState:
    """A network's inspection, if it has ended."""
    with database.read() as session:
        visible_network(session, viewer, network_id)
        job = session.scalars(select(JobRow).where(JobRow.network_id == network_id, JobRow.lane == "inspection")).one()
        if job.status == "done":
            found = documents.unpack(Inspection, _part(session, network_id, "inspection"))
            return InspectionState(status="ready", error=None, inspection=found)
        return InspectionState(status="failed" if job.error else "pending", error=job.error, inspection=None)
