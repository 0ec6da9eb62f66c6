"""Starting, finding and ending studies."""

from collections.abc import Callable, Sequence
from typing import Any

from pydantic import BaseModel, RootModel
from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from sectora.messages import Message
from sectora.store import documents, imports, workers
from sectora.store.access import Viewer, lock_network, managed_study, visible_network, visible_study
from sectora.store.database import Database, now
from sectora.store.errors import LimitError
from sectora.store.records import Page, StudyState, UsedRecord
from sectora.store.tables import UNFINISHED, JobRow, NetworkRow, Status, StudyRow, UserRow

_Used = RootModel[list[UsedRecord]]

WAITING = Message("service.waiting")


def _states(session: Session, viewer: Viewer, studies: Sequence[StudyRow]) -> list[StudyState]:
    alive = workers.count(session) > 0
    queue: Sequence[str] = []
    if any(study.status == "queued" for study in studies):
        waiting = select(StudyRow.id).where(StudyRow.status == "queued").order_by(StudyRow.created_at, StudyRow.id)
        queue = session.scalars(waiting).all()
    places = {study_id: place for place, study_id in enumerate(queue, 1)}
    states = []
    for study in studies:
        columns = {name: getattr(study, name) for name in StudyState.model_fields if hasattr(StudyRow, name)}
        derived = {
            "parameters": documents.unpack(RootModel[dict[str, Any]], study.parameters).root,
            "used_records": documents.unpack(_Used, study.used_records).root if study.used_records else [],
            "queue_place": places.get(study.id),
            "worker_alive": alive,
            "owner": study.owner.name if study.owner else None,
            "editable": viewer.manages(study),
        }
        states.append(StudyState.model_validate(columns | derived))
    return states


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
        session.flush()
        return _states(session, viewer, [study])[0]


def page(database: Database, viewer: Viewer, network_id: str, limit: int, offset: int) -> Page[StudyState]:
    with database.read() as session:
        visible_network(session, viewer, network_id)
        query = select(StudyRow).where(StudyRow.network_id == network_id)
        rows = session.scalars(query.order_by(StudyRow.created_at.desc(), StudyRow.id).limit(limit).offset(offset))
        return Page[StudyState](items=_states(session, viewer, rows.all()), total=_count(session, network_id))


def get(database: Database, viewer: Viewer, study_id: str) -> StudyState:
    with database.read() as session:
        return _states(session, viewer, [visible_study(session, viewer, study_id)])[0]


def rename(database: Database, viewer: Viewer, study_id: str, name: str) -> StudyState:
    with database.write() as session:
        study = managed_study(session, viewer, study_id)
        study.name = name
        return _states(session, viewer, [study])[0]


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
        return _states(session, viewer, [study])[0]


def remove(database: Database, viewer: Viewer, study_id: str) -> None:
    """Delete a study with its designs."""
    with database.write() as session:
        session.delete(managed_study(session, viewer, study_id))
