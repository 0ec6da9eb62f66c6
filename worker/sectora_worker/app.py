"""The Celery app and its one task."""

import logging
import socket
import time
import warnings
from functools import partial

from celery import signals
from celery.exceptions import SecurityWarning
from sqlalchemy.exc import DatabaseError

from sectora.errors import InputError
from sectora.jobs.broker import TASK, Broker
from sectora.jobs.loops import Loop
from sectora.jobs.runner import Runner
from sectora.jobs.settings import Settings, start_logging
from sectora.store import schema, workers
from sectora.store.database import OUTAGES, Database, describe_outage

log = logging.getLogger("sectora.worker")


def is_alive(settings: Settings) -> bool:
    """Whether the database has a current heartbeat from this host."""
    database = settings.open_database()
    try:
        return schema.is_current(database) and workers.alive(database, socket.gethostname()) > 0
    except (DatabaseError, *OUTAGES):
        return False
    finally:
        database.close()


def _await_schema(database: Database, settings: Settings) -> None:
    """Workers may start before everything else, and leave migrating to the server."""
    while True:
        try:
            if schema.is_current(database):
                return
            log.info("Waiting for `sectora migrate` or `sectora serve` to bring the database up to date")
        except OUTAGES as error:
            log.warning("Waiting for the database: %s", describe_outage(error))
        except DatabaseError as error:
            raise InputError(f"Cannot use the database: {describe_outage(error)}") from None
        time.sleep(min(settings.heartbeat_s, 2))


def run(settings: Settings, broker_url: str) -> int:
    """Work until a signal says to stop, hand unfinished chains back, and give the exit status."""
    start_logging()
    database = settings.open_database()
    celery = Broker(broker_url).celery
    _await_schema(database, settings)
    runner = Runner(database, settings, is_worker=True)
    chains = Loop(partial(runner.drain, "chain"), settings.heartbeat_s, settings.concurrency)

    @celery.task(name=TASK, shared=False)
    def take_chains() -> None:
        chains.wake()

    def on_ready(**_: object) -> None:
        log.info("Ready; chains at once: %d", settings.concurrency)
        chains.wake()  # For whatever was asked before it listened.

    signals.setup_logging.connect(lambda **_: None, weak=False)  # Keeps Celery from replacing the log's format.
    signals.worker_ready.connect(on_ready, weak=False)
    signals.worker_shutting_down.connect(lambda **_: runner.interrupt(), weak=False)
    warnings.filterwarnings("ignore", category=SecurityWarning)  # It recommends a flag that this command lacks.
    worker = celery.Worker(
        pool="solo", concurrency=1, quiet=True, without_gossip=True, without_heartbeat=True, without_mingle=True
    )
    with runner.running(chains):
        worker.start()
    return int(worker.exitcode or 0)
