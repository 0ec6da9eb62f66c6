"""What the API needs beyond the store: reading and writing files in children, and getting jobs run."""

import fcntl
import logging
import os
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import PurePosixPath
from typing import Literal, TypeVar

from pydantic import Field

from sectora.design.rules.scenarios import ScenarioFile
from sectora.disk import has_room, is_full_disk
from sectora.export import Format, Language, UnitSystem, export_design
from sectora.jobs import work
from sectora.jobs.broker import Broker
from sectora.jobs.isolation import Bounds, Send, run_isolated, without_progress
from sectora.jobs.loops import Loop
from sectora.jobs.process_cache import ProcessCache
from sectora.jobs.runner import Runner
from sectora.jobs.settings import Settings
from sectora.kinds import STUDIES
from sectora.messages import Message, Sentence, Worded
from sectora.network import Network
from sectora.network.crs import CoordinateSystem
from sectora.samples import SAMPLES, load_sample
from sectora.store import designs, documents, loggers, networks, queue, results, scenarios, studies, workers
from sectora.store.access import Viewer
from sectora.store.database import OUTAGES, Database
from sectora.store.errors import ConflictError, NotFoundError
from sectora.store.networks import Source
from sectora.store.records import LONGEST_NAME, NetworkDetail, NetworkMap, Origin, StudyState
from sectora.study import StudyParameters

T = TypeVar("T")

_MAX_INSPECTIONS = 3 * queue.USUAL_INSPECTIONS  # More would serve more users at once, and take more memory.
_REQUEST_S = 600  # The time limit of the work that a request waits for.
_CACHED_PROCESSES = 4  # Each holds a model in memory; more would answer more studies at once without a fresh start.
_PROCESS_IDLE_S = 600  # After this, an unused process gives its memory back.

log = logging.getLogger(__name__)


class Health(Worded):
    """The state of an installation's parts."""

    status: Literal["ok", "degraded", "down"] = Field(
        description="Degraded: a disk is full, the broker is down, or no worker is alive"
    )
    detail: Sentence
    database: Literal["ok", "down", "full"] = Field(description="Full: its disk takes no more")
    broker: Literal["ok", "down", "none"]
    workers: int = Field(description="Live processes that run studies; without a broker, the server is one")


def file_name(filename: str | None, default: str) -> str:
    """The last part of whatever path a browser or a script sent, as one printable line."""
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", filename or "")[-1])).strip()
    return name[:LONGEST_NAME] or default


class Service:
    """One server's view of an installation.

    Inspections always run in children of the server, so that they never wait behind studies. Chains run there too,
    unless there is a broker.
    """

    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings = settings
        self.database = database
        self._bounds = Bounds(_REQUEST_S, settings.memory_limit_mb)
        self.processes = ProcessCache(self._bounds, _CACHED_PROCESSES, _PROCESS_IDLE_S)
        self._broker = Broker(settings.broker_url) if settings.broker_url else None
        self._runner = Runner(database, settings, is_worker=self._broker is None)
        self._inspections = Loop(partial(self._runner.drain, "inspection"), settings.heartbeat_s, _MAX_INSPECTIONS)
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
            sweeping = Loop(self.processes.sweep, _PROCESS_IDLE_S / 10)
            with self._runner.running(self._inspections, self._chains, sweeping):
                yield

    def _take_over(self, folder: int) -> None:
        """Every embedded server holds a lock on its folder. With none held, whatever seems to run was interrupted."""
        with suppress(OSError):  # Another server is alive, or the file system has no locks: the leases decide.
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            queue.recover(self.database, alone=True)
            workers.forget_all(self.database)
        with suppress(OSError):
            fcntl.flock(folder, fcntl.LOCK_SH)

    def isolated(self, task: Callable[[], T], attend: Send) -> T:
        """Do a request's work in a child of its own."""
        return run_isolated(partial(without_progress, task), self._bounds, attend)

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
        file = Source(file_name(filename, "network.inp"), documents.compress(data))
        upload = self.isolated(partial(work.read_upload, file), attend)
        name = name or re.sub(r"(?i)(?<=.)\.inp$", "", file.filename)
        network = networks.add(self.database, viewer, name, file, upload, origin)
        self._inspections.wake()
        return network

    def add_sample(self, viewer: Viewer, sample_id: str, attend: Send) -> NetworkDetail:
        """Add a copy of a sample, as if it had been uploaded."""
        for sample in SAMPLES:
            if sample.id == sample_id:
                return self.add_network(viewer, load_sample(sample.id), f"{sample.id}.inp", attend, sample.name)
        raise NotFoundError(Message("service.no_sample"))

    def add_scenario(
        self, viewer: Viewer, network_id: str, data: bytes, filename: str | None, attend: Send
    ) -> ScenarioFile:
        """Read another file of a network, and store it for studies to name."""
        source = networks.source(self.database, viewer, network_id)
        file = Source(file_name(filename, "scenario.inp"), documents.compress(data))
        scenario = self.isolated(partial(work.read_scenario, source, file), attend)
        scenarios.add(self.database, viewer, network_id, scenario, file.gzipped)
        return scenario

    def start_study(
        self,
        viewer: Viewer,
        network_id: str,
        kind: str,
        parameters: StudyParameters,
        name: str | None,
        ignored: Collection[str] = (),
    ) -> StudyState:
        """Queue a study. Once this returns, it will run whatever happens to the broker.

        It takes the network's imports, but for those of the `ignored` kinds.
        """
        filled = loggers.fill(self.database, viewer, network_id, parameters, ignored)
        parameters = filled.parameters
        parameters.check_complete()
        if parameters.scenarios:
            scenarios.confirm(self.database, viewer, network_id, parameters.scenarios)
        study = studies.add(
            self.database,
            viewer,
            network_id,
            name=name,
            kind=kind,
            parameters=parameters,
            count_chains=lambda links: STUDIES[kind].count_chains(links, parameters),
            max_unfinished=self.settings.max_queued_studies,
            used_records=filled.used,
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
        id: str,
        format: Format,
        language: Language,
        units: UnitSystem,
        attend: Send,
    ) -> tuple[str, bytes]:
        """A name for a design's file, and its content."""
        subject, design = designs.chosen(self.database, viewer, study_id, id)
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
        filename, content = self.export(viewer, study_id, design.key, "inp", "en", "si", attend)
        name = name or f"{parent.name} + {origin.label}"[-LONGEST_NAME:]
        return self.add_network(viewer, content, filename, attend, name, origin)

    def ask(self, viewer: Viewer, network_id: str, question: Callable[[Network], T], attend: Send) -> T:
        """The answer to a question about a network."""
        source = networks.source(self.database, viewer, network_id)
        return self.isolated(partial(work.ask_network, source, question), attend)

    def ask_map(self, viewer: Viewer, network_id: str, question: Callable[[NetworkMap], T], attend: Send) -> T:
        """The answer to a question about a network's map, which opens much faster than its file."""
        gzipped_map = networks.gzipped_map(self.database, viewer, network_id)
        return self.isolated(partial(work.ask_map, gzipped_map, question), attend)

    def check_crs(self, viewer: Viewer, network_id: str, code: str, attend: Send) -> CoordinateSystem:
        """The coordinate system with this code, if the user may give it to the network and the network fits it."""
        networks.confirm(self.database, viewer, network_id, to_change=True)
        return self.ask_map(viewer, network_id, partial(work.check_map_crs, code), attend)

    def lonlat(self, viewer: Viewer, network_id: str, attend: Send) -> bytes:
        """The JSON of a network's coordinates in degrees."""
        code = networks.get(self.database, viewer, network_id).crs
        if code is None:
            raise ConflictError(Message("service.no_crs"))
        return self.ask_map(viewer, network_id, partial(work.write_lonlat, code), attend)

    def health(self) -> Health:
        """Ask each part how it is."""
        broker: Literal["ok", "down", "none"] = "none"
        broker_fault = None
        if self._broker:
            broker_fault = self._broker.fault()
            broker = "down" if broker_fault else "ok"
        full = Message("service.disk_full")
        try:
            alive = workers.alive(self.database)
        except OUTAGES as error:
            if is_full_disk(error):
                return Health(status="down", detail=full, database="full", broker=broker, workers=0)
            detail = Message("service.database_down")
            return Health(status="down", detail=detail, database="down", broker=broker, workers=0)
        if self.database.is_full():
            return Health(status="degraded", detail=full, database="full", broker=broker, workers=alive)
        scratch_fault = None if has_room() else Message("service.scratch_full")
        if scratch_fault or broker_fault or not alive:
            detail = scratch_fault or broker_fault or Message("service.no_worker")
            return Health(status="degraded", detail=detail, database="ok", broker=broker, workers=alive)
        return Health(status="ok", detail="All is well.", database="ok", broker=broker, workers=alive)
