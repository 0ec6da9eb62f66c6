"""Which workers are alive."""

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from sectora.store.database import Database, now
from sectora.store.tables import WorkerRow


def count(session: Session, host: str | None = None) -> int:
    """How many have a current heartbeat, anywhere or on one host."""
    query = select(func.count(WorkerRow.id)).where(WorkerRow.alive_until > now(session))
    return session.execute(query if host is None else query.where(WorkerRow.host == host)).scalar_one()


def alive(database: Database, host: str | None = None) -> int:
    """`count`, in a transaction of its own."""
    with database.read() as session:
        return count(session, host)


def forget_all(database: Database) -> None:
    """For one who knows that none is alive."""
    with database.write() as session:
        session.execute(delete(WorkerRow))


def beat(database: Database, worker_id: str, host: str, seconds: float) -> None:
    """Vouch for a worker for some seconds more, and forget those that have been silent for a day."""
    with database.write() as session:
        moment = now(session)
        session.execute(delete(WorkerRow).where(WorkerRow.alive_until < moment - 86_400))
        session.merge(WorkerRow(id=worker_id, host=host, alive_until=moment + seconds))
