"""Studies and their designs."""

from functools import partial, reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, Literal

from fastapi import APIRouter, Body, Request, Response, UploadFile
from pydantic import BaseModel, ConfigDict, Field, create_model

from sectora.api.dependencies import Limit, Offset, TheDatabase, TheLimiter, TheService, TheViewer
from sectora.api.responses import JSON, as_json, gzipped_json, kept
from sectora.design.report import Original
from sectora.design.rules.scenarios import ScenarioFile
from sectora.export import ResultFile
from sectora.kinds import STUDIES
from sectora.records import RecordKind
from sectora.store import designs, results, studies, versions
from sectora.store.records import Front, Name, Page, StudyState
from sectora.study import Study, StudyParameters

router = APIRouter(tags=["studies"])


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: Name | None = None
    kind: str
    parameters: StudyParameters
    ignore_records: tuple[RecordKind, ...] = Field(
        default=(),
        description="A parameter that is left out takes the network's import, unless its kind is listed here",
    )


def _request_for(study: Study[Any, Any]) -> type[_Request]:
    fields: dict[str, Any] = {
        "kind": Literal[study.kind],
        "parameters": (study.parameters, Field(default_factory=study.parameters)),
    }
    return create_model(f"{study.kind.capitalize()}Request", __base__=_Request, __doc__=type(study).__doc__, **fields)


if TYPE_CHECKING:
    StudyRequest = _Request
else:
    StudyRequest = Annotated[reduce(or_, map(_request_for, STUDIES.values())), Body(discriminator="kind")]


class StudyChange(BaseModel):
    """A study's new name."""

    model_config = ConfigDict(extra="forbid")

    name: Name


@router.post("/networks/{network_id}/studies", status_code=201)
def start_study(service: TheService, viewer: TheViewer, network_id: str, study: StudyRequest) -> StudyState:
    """Queue a study."""
    return service.start_study(viewer, network_id, study.kind, study.parameters, study.name, study.ignore_records)


@router.post("/networks/{network_id}/scenarios", status_code=201)
async def upload_scenario(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str, file: UploadFile
) -> ScenarioFile:
    """Add another .inp of this network. A study that lists the answer in its `scenarios` is held to it too."""
    return await limiter.run(
        "upload", lambda attend: service.add_scenario(viewer, network_id, file.file.read(), file.filename, attend)
    )


@router.get("/networks/{network_id}/studies", response_model=Page[StudyState])
def list_studies(
    database: TheDatabase, viewer: TheViewer, network_id: str, limit: Limit = 50, offset: Offset = 0
) -> Response:
    """A network's studies."""
    return as_json(studies.page(database, viewer, network_id, limit, offset))


@router.get("/studies/{study_id}", response_model=StudyState)
def get_study(database: TheDatabase, viewer: TheViewer, study_id: str) -> Response:
    """A study's status and progress."""
    return as_json(studies.get(database, viewer, study_id))


@router.patch("/studies/{study_id}")
def update_study(database: TheDatabase, viewer: TheViewer, study_id: str, change: StudyChange) -> StudyState:
    """Rename a study."""
    return studies.rename(database, viewer, study_id, change.name)


@router.post("/studies/{study_id}/cancel")
def cancel_study(database: TheDatabase, viewer: TheViewer, study_id: str) -> StudyState:
    """Stop a study, and keep the designs found so far. One that has ended stays as it is."""
    return studies.cancel(database, viewer, study_id)


@router.delete("/studies/{study_id}", status_code=204)
def delete_study(service: TheService, viewer: TheViewer, study_id: str) -> None:
    """Delete a study, running or not."""
    studies.remove(service.database, viewer, study_id)
    service.processes.evict(study_id)


@router.get("/studies/{study_id}/front", response_model=Front | None)
def get_front(request: Request, database: TheDatabase, viewer: TheViewer, study_id: str) -> Response:
    """The indicators of the designs so far, light enough to poll; null until the study first reports."""
    key = ("front", study_id, versions.of_study(database, viewer, study_id), viewer.id)  # It says what they may edit.
    return kept(request, key, lambda: gzipped_json(designs.front(database, viewer, study_id)))


@router.get("/studies/{study_id}/original", response_model=Original)
def get_original(request: Request, database: TheDatabase, viewer: TheViewer, study_id: str) -> Response:
    """The untouched network's indicators and pressures, as this study judged them."""

    def write() -> bytes:
        return gzipped_json(results.pieces(database, viewer, study_id, designs=False).join().original)

    has_ended = versions.of_study(database, viewer, study_id).has_ended
    return kept(request, ("original", study_id) if has_ended else None, write)


@router.get("/studies/{study_id}/result", response_model=ResultFile)
async def get_result(service: TheService, limiter: TheLimiter, viewer: TheViewer, study_id: str) -> Response:
    """The result.json that the command line writes. While the study runs, it holds the designs so far."""
    text = await limiter.run("download", partial(service.result_file, viewer, study_id))
    return Response(text, media_type=JSON)
