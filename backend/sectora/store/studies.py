"""Starting, finding and ending studies."""

from collections.abc import Callable, Sequence
from typing import Any

from pydantic import BaseModel, RootModel
from sqlalchemy import ColumnElement, Executable, RowMapping, Select, bindparam, case, func, select, tuple_, update
from sqlalchemy.orm import Session, aliased

from sectora.messages import Message
from sectora.store import documents, imports, workers
from sectora.store.access import Viewer, for_each_viewer, lock_network, managed_study, visible_network
from sectora.store.database import Database, now
from sectora.store.errors import LimitError, NotFoundError
from sectora.store.records import Page, StudyState, UsedRecord
from sectora.store.tables import UNFINISHED, JobRow, NetworkRow, Status, StudyRow, UserRow

_Parameters = RootModel[dict[str, Any]]
_Used = RootModel[list[UsedRecord]]

WAITING = Message("service.waiting")


def _queue_place() -> ColumnElement[int]:
    other = aliased(StudyRow)
    is_not_behind = tuple_(other.created_at, other.id) <= tuple_(StudyRow.created_at, StudyRow.id)
    place = select(func.count(other.id)).where(other.status == "queued", is_not_behind)
    return case((StudyRow.status == "queued", place.scalar_subquery()))


def _states(viewer: Viewer) -> Select[*tuple[Any, ...]]:
    """A column for each field of a `StudyState`, for the studies that a user can see."""
    stored = [column for column in StudyRow.__table__.columns if column.name in StudyState.model_fields]
    derived = [
        _queue_place().label("queue_place"),
        (workers.COUNT_ALIVE.scalar_subquery() > 0).label("worker_alive"),
        UserRow.name.label("owner"),
        viewer.managing().label("editable"),
    ]
    query = select(*stored, *derived).join_from(StudyRow, NetworkRow)
    return query.outerjoin(UserRow, UserRow.id == StudyRow.owner_id).where(viewer.sees())


@for_each_viewer
def _one_state(viewer: Viewer) -> Executable:
    return _states(viewer).where(StudyRow.id == bindparam("study_id"))


@for_each_viewer
def _page_of_states(viewer: Viewer) -> Executable:
    query = _states(viewer).add_columns(func.count().over().label("total"))
    query = query.where(StudyRow.network_id == bindparam("network_id"))
    return query.order_by(StudyRow.created_at.desc(), StudyRow.id).limit(bindparam("limit")).offset(bindparam("offset"))


def _state(row: RowMapping) -> StudyState:
    unpacked = {
        "parameters": documents.unpack(_Parameters, row["parameters"]).root,
        "used_records": documents.unpack(_Used, row["used_records"]).root if row["used_records"] else [],
        "editable": bool(row["editable"]),  # Null for a study whose user has been removed.
    }
    return StudyState.model_validate({**row, **unpacked})


def _changed_state(session: Session, viewer: Viewer, study: StudyRow) -> StudyState:
    session.flush()
    return _state(session.execute(_one_state(viewer), {"study_id": study.id}).mappings().one())


def _count(session: Session, network_id: str) -> int:
    return session.execute(select(func.count(StudyRow.id)).where(StudyRow.network_id == network_id)).scalar_one()


def add(
    database: Database,
    viewer: Viewer,
    network_id: str,
    *,
    name: str | None,
    kind: str,
    parameters: BaseModel,
    count_chains: Callable[[int], int],
    max_unfinished: int,
    used_records: Sequence[UsedRecord] = (),
) -> StudyState:
    """Queue a study as one job for each of its chains, whose number follows from that of the network's links."""
    with database.write() as session:
        # Locking the user keeps two requests at once from both passing the limit.
        session.execute(select(UserRow.id).where(UserRow.id == viewer.id).with_for_update(key_share=True))
        lock_network(session, network_id)
        network = visible_network(session, viewer, network_id)
        unfinished = select(func.count(StudyRow.id)).join(NetworkRow).where(StudyRow.status.in_(UNFINISHED))
        theirs = unfinished.where(StudyRow.owner_id == viewer.id, viewer.sees())  # Only what they can cancel counts.
        if session.execute(theirs).scalar_one() >= max_unfinished:
            raise LimitError(Message("service.study_limit", limit=max_unfinished))
        study = StudyRow(
            network_id=network_id,
            owner_id=viewer.id,
            name=name or f"Study {_count(session, network_id) + 1}",
            kind=kind,
            parameters=documents.pack(parameters),
            used_records=documents.pack(_Used(list(used_records))) if used_records else None,
            record_values=imports.pack_values(parameters),
            stage=WAITING,
            created_at=now(session),
        )
        session.add_all(
            JobRow(lane="chain", network_id=network_id, study=study, chain=chain, rank=study.created_at)
            for chain in range(count_chains(network.links))
        )
        return _changed_state(session, viewer, study)


def page(database: Database, viewer: Viewer, network_id: str, limit: int, offset: int) -> Page[StudyState]:
    if rows := database.glance(_page_of_states(viewer), network_id=network_id, limit=limit, offset=offset):
        return Page[StudyState](items=[_state(row) for row in rows], total=rows[0]["total"])
    with database.read() as session:
        visible_network(session, viewer, network_id)
        return Page[StudyState](items=[], total=_count(session, network_id))


def get(database: Database, viewer: Viewer, study_id: str) -> StudyState:
    rows = database.glance(_one_state(viewer), study_id=study_id)
    if not rows:
        raise NotFoundError(Message("service.no_study"))
    return _state(rows[0])


def rename(database: Database, viewer: Viewer, study_id: str, name: str) -> StudyState:
    with database.write() as session:
        study = managed_study(session, viewer, study_id)
        study.name = name
        return _changed_state(session, viewer, study)


def end(session: Session, study: StudyRow, status: Status, error: str | None = None) -> None:
    """Close a locked study, and withdraw the leases of the chains that have not ended. Its designs stay."""
    study.status = status
    study.error = error
    study.stage = status.capitalize()
    study.finished_at = now(session)
    left = update(JobRow).where(JobRow.study_id == study.id, JobRow.status.in_(UNFINISHED))
    session.execute(left.values(status="cancelled", lease=None))


def cancel_colleagues(session: Session, network: NetworkRow) -> None:
    """Cancel the studies that others have under way on a locked network, which they can no longer see."""
    unfinished = select(StudyRow).where(StudyRow.network_id == network.id, StudyRow.status.in_(UNFINISHED))
    for study in session.scalars(unfinished.where(StudyRow.owner_id != network.owner_id)).all():
        end(session, study, "cancelled")


def cancel(database: Database, viewer: Viewer, study_id: str) -> StudyState:
    """Stop a study. One that has already ended stays as it is."""
    with database.write() as session:
        study = managed_study(session, viewer, study_id)
        if study.status in UNFINISHED:
            end(session, study, "cancelled")
        return _changed_state(session, viewer, study)


def remove(database: Database, viewer: Viewer, study_id: str) -> None:
    """Delete a study with its designs."""
    with database.write() as session:
        session.delete(managed_study(session, viewer, study_id))
