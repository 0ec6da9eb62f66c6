"""What the API needs beyond the store: reading and writing files in children, and getting jobs run."""

import fcntl
import logging
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import PurePosixPath
from typing import Literal

from pydantic import BaseModel, Field

from sectora.design.costs import Price
from sectora.design.study import StudyParameters
from sectora.jobs import work
from sectora.jobs.broker import Broker
from sectora.jobs.isolation import Bounds, Send, run_isolated
from sectora.jobs.kinds import STUDIES
from sectora.jobs.loops import Loop
from sectora.jobs.runner import Runner
from sectora.jobs.settings import Settings
from sectora.store import documents, networks, queue, results, studies, workers
from sectora.store.access import Viewer
from sectora.store.database import OUTAGES, Database
from sectora.store.networks import Source
from sectora.store.records import NetworkDetail, StudyState

LONGEST_NAME = 200
_INSPECTIONS_AT_ONCE = 4
_REQUEST_S = 600

log = logging.getLogger(__name__)


class Health(BaseModel):
    """The state of an installation's parts."""

    status: Literal["ok", "degraded", "down"] = Field(description="Degraded: the broker is down, or no worker is alive")
    detail: str
    database: Literal["ok", "down"]
    broker: Literal["ok", "down", "none"]
    workers: int = Field(description="Live processes that run studies; without a broker, the server is one")


def _tidy(filename: str | None, default: str) -> str:
    """The last part of whatever path a browser or a script sent, as one printable line."""
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", filename or "")[-1])).strip()
    return name[:LONGEST_NAME] or default


class Service:
    """One server's view of an installation.

    Inspections always run in children of the server, so that they never wait behind studies. Chains run there too,
    unless there is a broker.
    """

    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings, self.database = settings, database
        self._bounds = Bounds(_REQUEST_S, settings.memory_limit_mb)
        self._broker = Broker(settings.broker_url) if settings.broker_url else None
        self._runner = Runner(database, settings, is_worker=self._broker is None)
        self._inspections = Loop(partial(self._runner.drain, "inspection"), settings.heartbeat_s, _INSPECTIONS_AT_ONCE)
        self._chains = (
            Loop(self._broker.call_workers, None)
            if self._broker
            else Loop(partial(self._runner.drain, "chain"), settings.heartbeat_s, settings.concurrency)
        )

    @contextmanager
    def running(self) -> Iterator[None]:
        """Run jobs in the background; on leaving, hand back those that have not ended."""
        with ExitStack() as stack:
            if self._broker:
                stack.callback(self._broker.close)
            if not self.settings.database_url:
                folder = os.open(self.settings.folder, os.O_RDONLY)
                stack.callback(os.close, folder)
                self._take_over(folder)
            with self._runner.running(self._inspections, self._chains):
                yield

    def _take_over(self, folder: int) -> None:
        """Every embedded server holds a lock on its folder. With none held, whatever seems to run was interrupted."""
        with suppress(OSError):  # Another server is alive, or the file system has no locks: the leases decide.
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            queue.recover(self.database, alone=True)
            workers.forget_all(self.database)
        with suppress(OSError):
            fcntl.flock(folder, fcntl.LOCK_SH)

    def add_network(
        self, viewer: Viewer, data: bytes, filename: str | None, attend: Send, name: str | None = None
    ) -> NetworkDetail:
        """Read a file, store it, and have it inspected."""
        file = Source(_tidy(filename, "network.inp"), documents.compress(data))
        upload = run_isolated(partial(work.read_upload, file), self._bounds, attend)
        name = name or re.sub(r"(?i)(?<=.)\.inp$", "", file.filename)
        network = networks.add(self.database, viewer, name, file, upload)
        self._inspections.wake()
        return network

    def start_study(
        self, viewer: Viewer, network_id: str, kind: str, parameters: StudyParameters, name: str | None
    ) -> StudyState:
        """Queue a study. Once this returns, it will run whatever happens to the broker."""
        study = studies.add(
            self.database,
            viewer,
            network_id,
            name=name,
            kind=kind,
            parameters=parameters,
            count_chains=lambda links: STUDIES[kind].count_chains(links, parameters),
            most_unfinished=self.settings.max_queued_studies,
        )
        log.info("study %s: queued on network %s", study.id, network_id)
        self._chains.wake()
        return study

    def result_file(self, viewer: Viewer, study_id: str, attend: Send) -> bytes:
        """The text of a study's result.json."""
        pieces = results.pieces(self.database, viewer, study_id)
        return run_isolated(partial(work.write_result, pieces), self._bounds, attend)

    def export(self, viewer: Viewer, study_id: str, design_name: str, attend: Send) -> tuple[str, bytes]:
        """A name for a design's .inp file, and its content."""
        design, source = results.design_and_source(self.database, viewer, study_id, design_name)
        content = run_isolated(partial(work.export_design, source, design), self._bounds, attend)
        return f"{PurePosixPath(source.filename).stem}-{design.id}.inp", content

    def ask(self, viewer: Viewer, network_id: str, question: work.Question, attend: Send) -> bytes:
        """The JSON of the answer to a question about a network."""
        source = networks.source(self.database, viewer, network_id)
        return run_isolated(partial(work.answer, source, question), self._bounds, attend)

    def parse_prices(self, data: bytes, filename: str | None, attend: Send) -> tuple[Price, ...]:
        """The rows of a price table."""
        return run_isolated(partial(work.parse_prices, data, _tidy(filename, "prices.csv")), self._bounds, attend)

    def parse_links(
        self, viewer: Viewer, network_id: str, data: bytes, filename: str | None, attend: Send
    ) -> tuple[str, ...]:
        """The ids in a list of a network's links."""
        drawn = networks.gzipped_map(self.database, viewer, network_id)
        return run_isolated(partial(work.parse_links, drawn, data, _tidy(filename, "list.csv")), self._bounds, attend)

    def health(self) -> Health:
        """Ask each part how it is."""
        broker: Literal["ok", "down", "none"] = "none"
        if self._broker:
            broker = "ok" if self._broker.answers() else "down"
        try:
            alive = workers.alive(self.database)
        except OUTAGES:
            return Health(status="down", detail="The database is down.", database="down", broker=broker, workers=0)
        trouble = "The broker is down." if broker == "down" else None if alive else "No worker is alive."
        status: Literal["ok", "degraded"] = "degraded" if trouble else "ok"
        return Health(status=status, detail=trouble or "All is well.", database="ok", broker=broker, workers=alive)
