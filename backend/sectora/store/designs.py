"""The designs that a study shows: those of its front, and users' own edits of them, with their stars and names."""

from dataclasses import dataclass

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from sectora.design.report import DesignReport, Result
from sectora.messages import Message
from sectora.store import documents, results
from sectora.store.access import Viewer, locked_study, visible_study
from sectora.store.database import Database
from sectora.store.errors import ConflictError, ForbiddenError, NotFoundError
from sectora.store.records import DesignChange, Front, FrontDesign, FrontPoint
from sectora.store.results import Packed
from sectora.store.tables import MarkRow, OwnDesignRow, StudyRow

MAX_EDITED_DESIGNS = 200  # For each study.


@dataclass(frozen=True)
class Subject:
    """Where a design, or a study's original, belongs; and what its users call it."""

    network_id: str
    study_id: str
    outline: Result
    label: str


def _own(session: Session, study: StudyRow) -> list[OwnDesignRow]:
    return list(session.scalars(select(OwnDesignRow).filter_by(study_id=study.id).order_by(OwnDesignRow.number)))


def _listed(session: Session, viewer: Viewer, study: StudyRow, outline: Result) -> list[FrontDesign]:
    """The front, then the edits."""
    marks = {mark.key: mark for mark in session.scalars(select(MarkRow).filter_by(study_id=study.id))}

    def entry(id: str, key: str, point: FrontPoint, own: OwnDesignRow | None) -> FrontDesign:
        mark = marks.get(key)
        return FrontDesign(
            **dict(point),
            id=id,
            key=key,
            name=mark.name if mark else None,
            starred=mark.starred if mark else False,
            editable=viewer.manages(study) or (own is not None and own.owner_id == viewer.id),
            parent=own.parent if own else None,
        )

    found = [entry(design.id, design.key, FrontPoint.of(design), None) for design in outline.designs]
    edited = _own(session, study)
    return found + [entry(f"e{own.number}", own.key, documents.unpack(FrontPoint, own.point), own) for own in edited]


def _find(session: Session, viewer: Viewer, study: StudyRow, name: str) -> tuple[FrontDesign, Result]:
    if study.outline:
        outline = results.outline_of(study)
        for entry in _listed(session, viewer, study, outline):
            if name in (entry.id, entry.key):
                return entry, outline
    raise NotFoundError(Message("service.no_design"))


def front(database: Database, viewer: Viewer, study_id: str) -> Front | None:
    """The front so far; None until a chain has reported."""
    with database.read() as session:
        study = visible_study(session, viewer, study_id)
        if study.outline is None:
            return None
        outline = results.outline_of(study)
        listed = _listed(session, viewer, study, outline)
        passed_on = {name: value for name, value in outline if name in Front.model_fields}
        own = {
            "revision": study.revision,
            "original": FrontPoint.of(outline.original),
            "designs": listed[: len(outline.designs)],
            "own": listed[len(outline.designs) :],
        }
        return Front.model_validate(passed_on | own)


def original(database: Database, viewer: Viewer, study_id: str) -> Subject:
    """A study that has a result."""
    with database.read() as session:
        study = visible_study(session, viewer, study_id)
        return Subject(study.network_id, study.id, results.outline_of(study), "original")


def chosen(database: Database, viewer: Viewer, study_id: str, name: str) -> tuple[Subject, Packed]:
    """A design, by its id or its key."""
    with database.read() as session:
        study = visible_study(session, viewer, study_id)
        entry, outline = _find(session, viewer, study, name)
        if entry.parent is None:
            design = results.packed(session, study.id, next(each for each in outline.designs if each.key == entry.key))
        else:
            design = Packed(session.get_one(OwnDesignRow, (study.id, entry.key)).content, entry.id, entry.key, None)
        return Subject(study.network_id, study.id, outline, entry.name or entry.id), design


def add(
    database: Database, viewer: Viewer, study_id: str, design: DesignReport, parent: str, name: str | None
) -> FrontDesign:
    """Keep an edited design, unless the study has it already. Whoever sees a study may."""
    content = documents.pack(design)
    with database.write() as session:
        study = locked_study(session, viewer, study_id)
        for entry in _listed(session, viewer, study, results.outline_of(study)):
            if entry.key == design.key:
                return entry
        others = _own(session, study)
        if len(others) >= MAX_EDITED_DESIGNS:
            raise ConflictError(Message("service.edit_limit", limit=MAX_EDITED_DESIGNS))
        session.add(
            OwnDesignRow(
                study_id=study.id,
                key=design.key,
                number=others[-1].number + 1 if others else 1,
                owner_id=viewer.id,
                parent=parent,
                point=documents.pack(FrontPoint.of(design)),
                content=content,
            )
        )
        session.merge(MarkRow(study_id=study.id, key=design.key, name=name, starred=False))
        study.revision += 1
        return _find(session, viewer, study, design.key)[0]


def _to_change(session: Session, viewer: Viewer, study_id: str, name: str) -> tuple[StudyRow, FrontDesign]:
    study = locked_study(session, viewer, study_id)
    entry = _find(session, viewer, study, name)[0]
    if not entry.editable:
        raise ForbiddenError(Message("service.author_only"))
    study.revision += 1
    return study, entry


def mark(database: Database, viewer: Viewer, study_id: str, name: str, change: DesignChange) -> FrontDesign:
    """Star or name a design."""
    with database.write() as session:
        study, entry = _to_change(session, viewer, study_id, name)
        entry = entry.model_copy(update=change.model_dump(exclude_unset=True))
        session.merge(MarkRow(study_id=study.id, key=entry.key, name=entry.name, starred=entry.starred))
        return entry


def remove(database: Database, viewer: Viewer, study_id: str, name: str) -> None:
    """Delete an edited design."""
    with database.write() as session:
        study, entry = _to_change(session, viewer, study_id, name)
        if entry.parent is None:
            raise ConflictError(Message("service.design_stays"))
        for table in (OwnDesignRow, MarkRow):
            session.execute(delete(table).filter_by(study_id=study.id, key=entry.key))
