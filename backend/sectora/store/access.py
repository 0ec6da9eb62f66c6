"""Who may see and change what. Every query on a user's behalf starts here."""

from dataclasses import dataclass
from functools import lru_cache

from sqlalchemy import ColumnElement, or_, select, true
from sqlalchemy.orm import Session

from sectora.messages import Message
from sectora.store.errors import ForbiddenError, NotFoundError
from sectora.store.tables import NetworkRow, StudyRow


@dataclass(frozen=True)
class Viewer:
    """The user behind a request."""

    id: str | None
    name: str | None

    def sees(self) -> ColumnElement[bool]:
        """The condition on networks: one's own, and those shared with the team."""
        return true() if self.id is None else or_(NetworkRow.owner_id == self.id, NetworkRow.shared)

    def owns(self, network: NetworkRow) -> bool:
        """Whether they may rename, share and delete it."""
        return self.id is None or network.owner_id == self.id

    def owning(self) -> ColumnElement[bool]:
        """`owns`, as a condition on networks."""
        return true() if self.id is None else NetworkRow.owner_id == self.id

    def manages(self, study: StudyRow) -> bool:
        """Whether they may cancel, rename and delete it: they started it, or its network is theirs."""
        return study.owner_id == self.id or self.owns(study.network)

    def managing(self) -> ColumnElement[bool]:
        """`manages`, as a condition on a study joined to its network."""
        return true() if self.id is None else or_(StudyRow.owner_id == self.id, self.owning())


# Whoever sits at an installation that has no accounts.
SOLE_USER = Viewer(id=None, name=None)

# Building a query takes longer than running it, so those that browsers poll are kept, for more users than a team has.
for_each_viewer = lru_cache(maxsize=256)


def lock_network(session: Session, network_id: str) -> None:
    """Take the one lock that covers a network, its studies and its jobs. Being one, it cannot deadlock."""
    session.execute(select(NetworkRow.id).where(NetworkRow.id == network_id).with_for_update(key_share=True))


def visible_network(session: Session, viewer: Viewer, network_id: str) -> NetworkRow:
    """A network to read."""
    network = session.scalar(select(NetworkRow).where(NetworkRow.id == network_id, viewer.sees()))
    if network is None:
        raise NotFoundError(Message("service.no_network"))
    return network


def owned_network(session: Session, viewer: Viewer, network_id: str) -> NetworkRow:
    """A network to change, locked."""
    lock_network(session, network_id)
    network = visible_network(session, viewer, network_id)
    if not viewer.owns(network):
        raise ForbiddenError(Message("service.owner_only"))
    return network


def visible_study(session: Session, viewer: Viewer, study_id: str) -> StudyRow:
    """A study to read. Whoever sees a network sees all of its studies."""
    query = select(StudyRow).join(NetworkRow).where(StudyRow.id == study_id, viewer.sees())
    study = session.scalar(query.execution_options(populate_existing=True))
    if study is None:
        raise NotFoundError(Message("service.no_study"))
    return study


def locked_study(session: Session, viewer: Viewer, study_id: str) -> StudyRow:
    """A study to add a design to."""
    lock_network(session, visible_study(session, viewer, study_id).network_id)
    return visible_study(session, viewer, study_id)


def managed_study(session: Session, viewer: Viewer, study_id: str) -> StudyRow:
    """A study to change, locked."""
    study = locked_study(session, viewer, study_id)
    if not viewer.manages(study):
        raise ForbiddenError(Message("service.starter_only"))
    return study
