"""What the API needs beyond the store: reading and writing files in children, and getting jobs run."""

import fcntl
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import PurePosixPath
from typing import Literal, TypeVar

from pydantic import BaseModel, Field

from sectora.export import Format, Language, UnitSystem, export_design
from sectora.export.coordinates import CoordinateSystem
from sectora.jobs import work
from sectora.jobs.broker import Broker
from sectora.jobs.isolation import Bounds, Send, run_isolated
from sectora.jobs.loops import Loop
from sectora.jobs.process_cache import ProcessCache
from sectora.jobs.runner import Runner
from sectora.jobs.settings import Settings
from sectora.kinds import STUDIES
from sectora.store import designs, documents, networks, queue, results, studies, workers
from sectora.store.access import Viewer
from sectora.store.database import OUTAGES, Database
from sectora.store.errors import ConflictError
from sectora.store.networks import Source
from sectora.store.records import LONGEST_NAME, NetworkDetail, Origin, StudyState
from sectora.study import StudyParameters

T = TypeVar("T")

_INSPECTIONS_AT_ONCE = 4
_REQUEST_S = 600
_CACHED_PROCESSES = 4
_PROCESS_IDLE_S = 600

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
        self.processes = ProcessCache(self._bounds, _CACHED_PROCESSES, _PROCESS_IDLE_S)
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
            stack.callback(self.processes.evict)
            with self._runner.running(
                self._inspections, self._chains, Loop(self.processes.sweep, _PROCESS_IDLE_S / 10)
            ):
                yield

    def _take_over(self, folder: int) -> None:
        """Every embedded server holds a lock on its folder. With none held, whatever seems to run was interrupted."""
        with suppress(OSError):  # Another server is alive, or the file system has no locks: the leases decide.
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            queue.recover(self.database, alone=True)
            workers.forget_all(self.database)
        with suppress(OSError):
            fcntl.flock(folder, fcntl.LOCK_SH)

    def isolated(self, task: Callable[[Send], T], attend: Send) -> T:
        """Do a request's work in a child of its own."""
        return run_isolated(task, self._bounds, attend)

    def add_network(
        self,
        viewer: Viewer,
        data: bytes,
        filename: str | None,
        attend: Send,
        name: str | None = None,
        origin: Origin | None = None,
    ) -> NetworkDetail:
        """Read a file, store it, and have it inspected."""
        file = Source(_tidy(filename, "network.inp"), documents.compress(data))
        upload = self.isolated(partial(work.read_upload, file), attend)
        name = name or re.sub(r"(?i)(?<=.)\.inp$", "", file.filename)
        network = networks.add(self.database, viewer, name, file, upload, origin)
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
        return self.isolated(partial(work.write_result, pieces), attend)

    def export(
        self,
        viewer: Viewer,
        study_id: str,
        design_name: str,
        attend: Send,
        *,
        format: Format = "inp",
        language: Language = "en",
        units: UnitSystem = "si",
    ) -> tuple[str, bytes]:
        """A name for a design's file, and its content."""
        subject, design = designs.chosen(self.database, viewer, study_id, design_name)
        network = networks.get(self.database, viewer, subject.network_id)
        source = networks.source(self.database, viewer, network.id)
        rest = results.pieces(self.database, viewer, study_id, designs=False)
        title = f"{network.name} · {studies.get(self.database, viewer, study_id).name} · {subject.label}"
        write = partial(export_design, format=format, language=language, units=units, crs=network.crs, title=title)
        content = self.isolated(partial(work.export, source, rest, subject.outline, design, write), attend)
        return f"{PurePosixPath(source.filename).stem}-{design.id}.{format}", content

    def continue_from(
        self, viewer: Viewer, study_id: str, design_name: str, name: str | None, attend: Send
    ) -> NetworkDetail:
        """A design's export as a network of the user's. Without a name, one that they have made of it will do."""
        subject, design = designs.chosen(self.database, viewer, study_id, design_name)
        origin = Origin(network_id=subject.network_id, study_id=study_id, design=design.key, label=subject.label)
        family = networks.family(self.database, viewer, subject.network_id)
        for each in family if name is None else ():
            if each.editable and each.origin and (each.origin.study_id, each.origin.design) == (study_id, design.key):
                return networks.get(self.database, viewer, each.id)
        parent = next(each for each in family if each.id == subject.network_id)
        filename, content = self.export(viewer, study_id, design.key, attend)
        name = name or f"{parent.name} + {origin.label}"[-LONGEST_NAME:]
        return self.add_network(viewer, content, filename, attend, name, origin)

    def ask(self, viewer: Viewer, network_id: str, question: work.Question, attend: Send) -> bytes:
        """The JSON of the answer to a question about a network."""
        source = networks.source(self.database, viewer, network_id)
        return self.isolated(partial(work.answer, source, question), attend)

    def name_system(self, viewer: Viewer, network_id: str, code: str, attend: Send) -> CoordinateSystem:
        """The coordinate system with this code, if the user may give it to the network and the network fits it."""
        networks.confirm(self.database, viewer, network_id, to_change=True)
        return self.isolated(
            partial(work.name_system, networks.gzipped_map(self.database, viewer, network_id), code), attend
        )

    def lonlat(self, viewer: Viewer, network_id: str, attend: Send) -> bytes:
        """The JSON of a network's coordinates in degrees."""
        code = networks.get(self.database, viewer, network_id).crs
        if code is None:
            raise ConflictError("The network has no coordinate system yet. Name one first.")
        return self.isolated(
            partial(work.write_lonlat, networks.gzipped_map(self.database, viewer, network_id), code), attend
        )

    def parse_table(self, read: Callable[[bytes, str], T], data: bytes, filename: str | None, attend: Send) -> T:
        """What a reader of the library makes of a CSV file."""
        return self.isolated(partial(work.parse_table, read, data, _tidy(filename, "table.csv")), attend)

    def parse_break_rates(
        self, viewer: Viewer, network_id: str, data: bytes, filename: str | None, attend: Send
    ) -> dict[str, float]:
        """The rates in a table of a network's pipes."""
        source = networks.source(self.database, viewer, network_id)
        return self.isolated(partial(work.parse_break_rates, source, data, _tidy(filename, "breaks.csv")), attend)

    def parse_links(
        self, viewer: Viewer, network_id: str, data: bytes, filename: str | None, attend: Send
    ) -> tuple[str, ...]:
        """The ids in a list of a network's links."""
        drawn = networks.gzipped_map(self.database, viewer, network_id)
        return self.isolated(partial(work.parse_links, drawn, data, _tidy(filename, "list.csv")), attend)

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
