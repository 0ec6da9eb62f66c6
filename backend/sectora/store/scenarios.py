"""The files of a network's further scenarios, kept as parts of it under their digests."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from sectora.design.rules.scenarios import ScenarioFile
from sectora.messages import Message
from sectora.store.access import Viewer, lock_network, visible_network
from sectora.store.database import Database
from sectora.store.errors import LimitError, NotFoundError
from sectora.store.tables import NetworkPartRow

_PREFIX = "scenario:"
_MOST_FILES = 32  # for one network: a worker is handed all of them with the model


def _digests(session: Session, network_id: str) -> set[str]:
    names = session.scalars(select(NetworkPartRow.name).where(NetworkPartRow.network_id == network_id))
    return {name.removeprefix(_PREFIX) for name in names if name.startswith(_PREFIX)}


def add(database: Database, viewer: Viewer, network_id: str, file: ScenarioFile, gzipped: bytes) -> None:
    """Whoever may study a network may add a scenario to it. A file that it has already is not stored twice."""
    with database.write() as session:
        lock_network(session, network_id)
        visible_network(session, viewer, network_id)
        stored = _digests(session, network_id)
        if file.sha256 in stored:
            return
        if len(stored) >= _MOST_FILES:
            raise LimitError(Message("service.scenario_limit", limit=_MOST_FILES))
        session.add(NetworkPartRow(network_id=network_id, name=_PREFIX + file.sha256, content=gzipped))


def confirm(database: Database, viewer: Viewer, network_id: str, files: Sequence[ScenarioFile]) -> None:
    """Raise unless each of these files was uploaded to the network."""
    with database.read() as session:
        visible_network(session, viewer, network_id)
        stored = _digests(session, network_id)
    for file in files:
        if file.sha256 not in stored:
            raise NotFoundError(Message("service.no_scenario", name=file.name))


def gzipped_files(session: Session, network_id: str) -> tuple[bytes, ...]:
    """Those of a network that the caller has the right to."""
    theirs = NetworkPartRow.network_id == network_id, NetworkPartRow.name.startswith(_PREFIX)
    return tuple(session.scalars(select(NetworkPartRow.content).where(*theirs)))
