"""Which workers are alive."""

from sqlalchemy import delete, func, select

from sectora.store.database import Clock, Database, now
from sectora.store.tables import WorkerRow

COUNT_ALIVE = select(func.count(WorkerRow.id).label("alive")).where(WorkerRow.alive_until > Clock())


def alive(database: Database, host: str | None = None) -> int:
    """How many have a current heartbeat, anywhere or on one host."""
    (row,) = database.glance(COUNT_ALIVE if host is None else COUNT_ALIVE.where(WorkerRow.host == host))
    return int(row["alive"])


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
