"""Putting a request's question to a workbench: a warm one if the page waits on it, else one in a child of its own."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import TypeVar

from pydantic import BaseModel

from sectora.decision import Workbench
from sectora.decision.edits import Edit
from sectora.decision.timeline import Timeline
from sectora.design.report import DesignReport, Result
from sectora.design.rules.period import DAY_H, PeriodCriteria, is_lengthened
from sectora.hydraulics.engine import Engine
from sectora.jobs.isolation import Send
from sectora.jobs.service import Service
from sectora.jobs.work import as_json, open_scenarios, open_source
from sectora.store import designs, imports, networks
from sectora.store.access import Viewer
from sectora.store.designs import Subject
from sectora.store.networks import Source
from sectora.store.records import FrontDesign
from sectora.store.results import Packed

ORIGINAL = "original"

T = TypeVar("T")
Reading = Callable[[Timeline], BaseModel]
Question = Callable[[Workbench, DesignReport], BaseModel]

_opened = lru_cache(maxsize=4)(Packed.open)


def _plain_timeline(source: Source) -> Timeline:
    network = open_source(source)
    with Engine(network) as engine:
        return Timeline(engine, DAY_H if is_lengthened(network, PeriodCriteria()) else None)


def _workbench(source: Source, outline: Result) -> Workbench:
    return Workbench(open_source(source), outline, open_scenarios(source))


def _read(design: Packed | None, reading: Reading, bench: Workbench) -> bytes:
    return as_json(reading, bench.timeline(_opened(design) if design else None))


def _check(design: Packed, edits: Sequence[Edit], bench: Workbench) -> bytes:
    return bench.check(_opened(design), edits).model_dump_json(exclude={"design": {"sketch"}}).encode()


def _edit(design: Packed, edits: Sequence[Edit], bench: Workbench) -> DesignReport:
    return bench.edit(_opened(design), edits)


def _examine(set_up: Callable[[], Workbench], design: Packed, question: Question) -> bytes:
    return question(set_up(), design.open()).model_dump_json().encode()


def _examine_original(set_up: Callable[[], Workbench], question: Callable[[Workbench], BaseModel]) -> bytes:
    return as_json(question, set_up())


class Decisions:
    """One user's questions. Each method checks their right first, warm or not, and most give JSON."""

    def __init__(self, service: Service, viewer: Viewer) -> None:
        self._service = service
        self._database = service.database
        self._viewer = viewer

    def _fetch(self, subject: Subject) -> Callable[[], Workbench]:
        source = networks.source(self._database, self._viewer, subject.network_id)
        records = imports.values_of_study(self._database, self._viewer, subject.study_id)
        return partial(_workbench, source, subject.outline.model_copy(update={"records": records}))

    def _ask(self, subject: Subject, question: Callable[[Workbench], T], attend: Send) -> T:
        key = (subject.network_id, subject.study_id)
        return self._service.processes.ask(key, partial(self._fetch, subject), question, attend, self._viewer.id)

    def read_network(self, network_id: str, reading: Reading, attend: Send) -> bytes:
        """Read values from the run of a file as it was uploaded."""
        networks.confirm(self._database, self._viewer, network_id)

        def fetch() -> Callable[[], Timeline]:
            return partial(_plain_timeline, networks.source(self._database, self._viewer, network_id))

        return self._service.processes.ask((network_id,), fetch, partial(as_json, reading), attend, self._viewer.id)

    def read_design(self, study_id: str, name: str, reading: Reading, attend: Send) -> bytes:
        """Read values from the run of a design, or of a study's original."""
        if name == ORIGINAL:
            subject = designs.original(self._database, self._viewer, study_id)
            return self._ask(subject, partial(_read, None, reading), attend)
        subject, design = designs.chosen(self._database, self._viewer, study_id, name)
        return self._ask(subject, partial(_read, design, reading), attend)

    def check(self, study_id: str, name: str, edits: Sequence[Edit], attend: Send) -> bytes:
        subject, design = designs.chosen(self._database, self._viewer, study_id, name)
        return self._ask(subject, partial(_check, design, edits), attend)

    def save(self, study_id: str, name: str, edits: Sequence[Edit], title: str | None, attend: Send) -> FrontDesign:
        subject, design = designs.chosen(self._database, self._viewer, study_id, name)
        edited = self._ask(subject, partial(_edit, design, edits), attend)
        return designs.add(self._database, self._viewer, study_id, edited, design.key, title)

    def examine(self, study_id: str, name: str, question: Question, attend: Send) -> bytes:
        """A slow question, which must neither hold the warm workbench up nor outlast its request."""
        subject, design = designs.chosen(self._database, self._viewer, study_id, name)
        return self._service.isolated(partial(_examine, self._fetch(subject), design, question), attend)

    def fire_margins(self, study_id: str, name: str, attend: Send) -> bytes:
        """A slow question that is also asked of a study's original."""
        if name != ORIGINAL:
            return self.examine(study_id, name, Workbench.fire_margins, attend)
        set_up = self._fetch(designs.original(self._database, self._viewer, study_id))
        return self._service.isolated(partial(_examine_original, set_up, Workbench.fire_margins), attend)
