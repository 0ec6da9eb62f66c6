"""A study's results, kept in pieces so that following the front stays cheap on any network.

Each chain stores its designs once, in full, and an outline: its result with the long lists emptied. The outlines
alone are merged into the study's front.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from sectora.design.district_numbering import renumbered
from sectora.design.report import DesignReport, Original, Pressures, Result, Sketch
from sectora.design.rules.period import WholeDay
from sectora.messages import Message
from sectora.store import documents
from sectora.store.access import Viewer, visible_study
from sectora.store.database import Database
from sectora.store.errors import ConflictError
from sectora.store.tables import JobRow, ReportRow, StudyRow
from sectora.study import merge
from sectora.study.suggestion import with_suggestion

F = TypeVar("F", DesignReport, Original)


def _original_key(result: Result) -> str:
    """A chain in which the whole day gave way has judged the original on another period than the other chains."""
    return "original-own" if WholeDay.name in result.waived else "original"


def _brief(figures: F) -> F:
    emptied: dict[str, object] = {name: [] for name, value in figures if isinstance(value, list)}
    overall = Pressures(overall=figures.pressures.overall, by_hour=[], lowest_m=[])
    return figures.model_copy(update=emptied | {"pressures": overall})


@dataclass(frozen=True)
class Packed:
    """A stored design, with the id and the district numbers that its place on the front gives it."""

    document: bytes
    id: str
    key: str
    sketch: Sketch | None

    @classmethod
    def of(cls, document: bytes, outline: DesignReport) -> "Packed":
        return cls(document, outline.id, outline.key, outline.sketch)

    def open(self) -> DesignReport:
        design = renumbered(documents.unpack(DesignReport, self.document), self.sketch)
        return design.model_copy(update={"id": self.id})


@dataclass(frozen=True)
class Pieces:
    """A result as stored: its outline, and a document for each design's key and for the original."""

    outline: Result
    reports: dict[str, bytes]

    @classmethod
    def split(cls, result: Result, known: Mapping[str, bytes]) -> "Pieces":
        """Take a result apart, reusing the documents in `known`."""
        whole: dict[str, Result | DesignReport] = {design.key: design for design in result.designs}
        whole[_original_key(result)] = result.model_copy(update={"designs": []})
        outline = {
            "nodes": [],
            "records": {},
            "original": _brief(result.original),
            "designs": [
                _brief(design).model_copy(update={"leakage": None, "audit": None}) for design in result.designs
            ],
        }
        reports = {key: known.get(key) or documents.pack(model) for key, model in whole.items()}
        return cls(result.model_copy(update=outline), reports)

    def join(self) -> Result:
        """Put the result together again."""
        rest = documents.unpack(Result, self.reports[_original_key(self.outline)])
        designs = [Packed.of(self.reports[design.key], design).open() for design in self.outline.designs]
        bulk = {"nodes": rest.nodes, "records": rest.records, "original": rest.original, "designs": designs}
        return self.outline.model_copy(update=bulk)


def save(session: Session, job: JobRow, study: StudyRow, pieces: Pieces, *, final: bool) -> None:
    """Store a chain's latest result and merge the front anew. The study must be locked."""
    outline = pieces.outline
    if job.outline is not None and not final:
        # A chain that starts again keeps showing what it had found. Its final result owes nothing to that.
        outline = merge([outline, documents.unpack(Result, job.outline)])
    keep = set() if final else {_original_key(outline), *(design.key for design in outline.designs)}
    own = (ReportRow.study_id == study.id, ReportRow.chain == job.chain)
    session.execute(delete(ReportRow).where(*own, ReportRow.key.not_in(keep)))
    stored = set(session.scalars(select(ReportRow.key).where(*own)))
    session.add_all(
        ReportRow(study_id=study.id, chain=job.chain, key=key, content=content)
        for key, content in pieces.reports.items()
        if key not in stored
    )
    job.outline = documents.pack(outline)
    outlines = session.scalars(select(JobRow.outline).where(JobRow.study_id == study.id).order_by(JobRow.chain))
    front = merge([documents.unpack(Result, document) for document in outlines if document is not None])
    packed = documents.pack(front)
    if packed != study.outline:
        study.outline = packed
        study.designs = len(front.designs)
        study.revision += 1


def outline_of(study: StudyRow) -> Result:
    """A study's merged outline."""
    if study.outline is None:
        raise ConflictError(Message("service.no_result"))
    outline = documents.unpack(Result, study.outline)
    return outline if outline.suggested else with_suggestion(outline)  # release 0.1 stored no suggestion


def _report(session: Session, study_id: str, key: str) -> bytes:
    # Of equal designs, `merge` keeps the earliest chain's.
    query = select(ReportRow.content).where(ReportRow.study_id == study_id, ReportRow.key == key)
    return session.scalars(query.order_by(ReportRow.chain).limit(1)).one()


def packed(session: Session, study_id: str, outline: DesignReport) -> Packed:
    """The design that a line of a study's outline stands for."""
    return Packed.of(_report(session, study_id, outline.key), outline)


def pieces(database: Database, viewer: Viewer, study_id: str, *, designs: bool = True) -> Pieces:
    """The whole result, still packed; or all of it but the designs."""
    with database.read() as session:
        outline = outline_of(visible_study(session, viewer, study_id))
        if not designs:
            outline = outline.model_copy(update={"designs": []})
        keys = [_original_key(outline), *(design.key for design in outline.designs)]
        return Pieces(outline, {key: _report(session, study_id, key) for key in keys})
