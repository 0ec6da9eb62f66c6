"""The queue of jobs, and the leases that let any number of workers share it.

A job belongs to whoever claimed it for as long as they renew its lease. A report under a lease that has lapsed or
been withdrawn changes nothing, so a job may run twice but ends once.
"""

import logging
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from sqlalchemy import Row, select, true, update
from sqlalchemy.orm import Session

from sectora.messages import Message
from sectora.store import results, studies
from sectora.store.access import lock_network
from sectora.store.database import Database, now
from sectora.store.networks import Source, source_of
from sectora.store.tables import JobRow, Lane, NetworkPartRow, NetworkRow, new_id
from sectora.study import Progress

MAX_INTERRUPTIONS = 5  # A job may be killed by chance, but one that exhausts the memory must not run for ever.
# Inspections that run at once, so that a small upload does not wait for a city's. Beyond these, only a user who has
# none running may start one.
USUAL_INSPECTIONS = 4

log = logging.getLogger(__name__)


class LeaseLostError(Exception):
    """The job was cancelled, deleted or given to another worker."""


@dataclass(frozen=True)
class Chain:
    """One chain of a study, with its parameters as stored."""

    study_id: str
    kind: str
    parameters: bytes
    index: int
    record_values: bytes | None = None


@dataclass(frozen=True)
class Lease:
    """The right to run one job: a chain, or else the network's inspection."""

    token: str
    job_id: str
    network_id: str
    chain: Chain | None

    def __str__(self) -> str:
        if self.chain is None:
            return f"network {self.network_id} inspection"
        return f"study {self.chain.study_id} chain {self.chain.index}"


def _lease(job: JobRow, token: str) -> Lease:
    study = job.study
    chain = Chain(study.id, study.kind, study.parameters, job.chain, study.record_values) if study else None
    return Lease(token, job.id, job.network_id, chain)


def _held(session: Session, lease: Lease) -> JobRow:
    job = session.scalar(select(JobRow).where(JobRow.id == lease.job_id, JobRow.lease == lease.token))
    if job is None:
        raise LeaseLostError
    return job


@contextmanager
def _reporting(database: Database, lease: Lease) -> Iterator[tuple[Session, JobRow]]:
    with database.write() as session:
        lock_network(session, lease.network_id)
        job = _held(session, lease)
        yield session, job
        if job.status != "running":
            job.lease = None
        _settle_study(session, job)


def _settle_study(session: Session, job: JobRow) -> None:
    """Derive a study's state from that of its chains, after one of them has changed."""
    study = job.study
    if study is None:
        return
    chains = session.scalars(select(JobRow).where(JobRow.study_id == study.id).order_by(JobRow.chain)).all()
    study.progress = sum(chain.progress for chain in chains) / len(chains)
    if job.status == "failed":
        studies.end(session, study, "failed", job.error)
    elif any(chain.status != "done" for chain in chains):
        study.status = "running"
        study.started_at = study.started_at or now(session)
        study.stage = next((chain.stage for chain in chains if chain.status == "running"), studies.WAITING)
    elif study.designs:
        studies.end(session, study, "done")
    else:
        studies.end(session, study, "failed", results.outline_of(study).obstacle or Message("service.none_found"))


def _next_chain(session: Session) -> Row[str, str] | None:
    upcoming = select(JobRow.id, JobRow.network_id).filter_by(status="queued", lane="chain")
    return session.execute(upcoming.order_by(JobRow.rank, JobRow.study_id, JobRow.chain).limit(1)).first()


def _next_inspection(session: Session) -> Row[str, str, str | None] | None:
    """The smallest network of the user who has the fewest inspections running."""
    inspections = select(JobRow.id, JobRow.network_id, NetworkRow.owner_id).join(NetworkRow)
    inspections = inspections.where(JobRow.lane == "inspection").order_by(JobRow.rank, NetworkRow.created_at)
    running = Counter(job.owner_id for job in session.execute(inspections.where(JobRow.status == "running")))
    waiting = session.execute(inspections.where(JobRow.status == "queued")).all()
    first = min(waiting, key=lambda job: running[job.owner_id], default=None)
    if first and running[first.owner_id] and running.total() >= USUAL_INSPECTIONS:
        return None
    return first


def claim(database: Database, lane: Lane, seconds: float) -> Lease | None:
    """Take the job that is next in its lane, if there is one."""
    while True:
        with database.read() as session:
            first = _next_chain(session) if lane == "chain" else _next_inspection(session)
        if first is None:
            return None
        with database.write() as session:
            lock_network(session, first.network_id)
            if job := session.scalar(select(JobRow).filter_by(id=first.id, status="queued")):
                token = new_id()
                job.status = "running"
                job.stage = Message("service.starting")
                job.lease = token
                job.lease_until = now(session) + seconds
                _settle_study(session, job)
                return _lease(job, token)


def renew(database: Database, leases: Collection[Lease], seconds: float) -> None:
    """Extend leases, each in a transaction of its own, which holds one row and so cannot deadlock."""
    for lease in leases:
        with database.write() as session:
            held = update(JobRow).filter_by(id=lease.job_id, lease=lease.token)
            session.execute(held.values(lease_until=now(session) + seconds))


def confirm(database: Database, lease: Lease) -> None:
    """Raise `LeaseLostError` unless the lease still holds."""
    with database.read() as session:
        _held(session, lease)


def source(database: Database, lease: Lease) -> Source:
    """The file that a job works on."""
    with database.read() as session:
        return source_of(session, session.get_one(NetworkRow, _held(session, lease).network_id))


def advance(database: Database, lease: Lease, progress: Progress, pieces: results.Pieces | None) -> None:
    """Record how far a chain has come, and what it has found if that has changed."""
    with _reporting(database, lease) as (session, job):
        job.progress = min(1.0, max(job.progress, progress.fraction))
        job.stage = progress.stage
        if pieces and job.study:
            results.save(session, job, job.study, pieces, final=False)


def finish(database: Database, lease: Lease, outcome: results.Pieces | bytes) -> None:
    """Store a chain's result, or an inspection's document."""
    with _reporting(database, lease) as (session, job):
        job.status = "done"
        job.progress = 1.0
        if isinstance(outcome, bytes):
            session.add(NetworkPartRow(network_id=job.network_id, name="inspection", content=outcome))
        elif job.study:
            results.save(session, job, job.study, outcome, final=True)


def fail(database: Database, lease: Lease, reason: str) -> None:
    """End a job, and its study, for a reason that another try would meet again."""
    with _reporting(database, lease) as (_, job):
        job.status = "failed"
        job.error = reason


def release(database: Database, lease: Lease, *, interrupted: bool) -> None:
    """Put a job back in the queue. An orderly stop is no interruption, and may happen any number of times."""
    with _reporting(database, lease) as (_, job):
        job.status = "queued"
        job.interruptions += interrupted
        if job.interruptions >= MAX_INTERRUPTIONS:
            job.status = "failed"
            job.error = Message("service.killed_often", times=MAX_INTERRUPTIONS)


def recover(database: Database, *, alone: bool = False) -> int:
    """Take back the jobs whose workers have gone silent, and say how many. One who is `alone` waits for no lease."""
    with database.read() as session:
        lapsed = true() if alone else JobRow.lease_until < now(session)
        jobs = session.scalars(select(JobRow).where(JobRow.status == "running", lapsed))
        leases = [_lease(job, job.lease) for job in jobs if job.lease]
    for lease in leases:
        with suppress(LeaseLostError):
            release(database, lease, interrupted=True)
            log.warning("%s: its worker went silent, so its lease was taken back", lease)
    return len(leases)
