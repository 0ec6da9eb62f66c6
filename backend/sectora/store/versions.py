"""One cheap query that checks a user's right to a network or a study, and tells which version of it is current.

A server asks this on every request before it sends a body that it has kept. So it needs no notice of changes, whichever
process makes them.
"""

from dataclasses import dataclass

from sqlalchemy import Executable, bindparam, select

from sectora.messages import Message
from sectora.store.access import Viewer, for_each_viewer
from sectora.store.database import Database
from sectora.store.errors import NotFoundError
from sectora.store.tables import UNFINISHED, JobRow, NetworkRow, StudyRow


@dataclass(frozen=True)
class NetworkVersion:
    """A network's map never changes, and nor does its inspection once that is done."""

    is_inspected: bool


@dataclass(frozen=True)
class StudyVersion:
    """A user's view of the front changes only with these, and so do the designs of a study that has ended."""

    revision: int
    has_ended: bool
    is_managed: bool


@for_each_viewer
def _network_query(viewer: Viewer) -> Executable:
    query = select(JobRow.status).join(NetworkRow).where(JobRow.lane == "inspection")
    return query.where(NetworkRow.id == bindparam("network_id"), viewer.sees())


@for_each_viewer
def _study_query(viewer: Viewer) -> Executable:
    query = select(StudyRow.revision, StudyRow.status, viewer.managing().label("is_managed")).join(NetworkRow)
    return query.where(StudyRow.id == bindparam("study_id"), viewer.sees())


def of_network(database: Database, viewer: Viewer, network_id: str) -> NetworkVersion:
    """Raises unless the user may see the network."""
    rows = database.glance(_network_query(viewer), network_id=network_id)
    if not rows:
        raise NotFoundError(Message("service.no_network"))
    return NetworkVersion(is_inspected=rows[0]["status"] == "done")


def of_study(database: Database, viewer: Viewer, study_id: str) -> StudyVersion:
    """Raises unless the user may see the study."""
    rows = database.glance(_study_query(viewer), study_id=study_id)
    if not rows:
        raise NotFoundError(Message("service.no_study"))
    (row,) = rows
    return StudyVersion(row["revision"], has_ended=row["status"] not in UNFINISHED, is_managed=bool(row["is_managed"]))
