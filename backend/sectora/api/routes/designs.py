"""One design: reading, naming, exporting and building on it."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from sectora.api.dependencies import DesignName, TheDatabase, TheLimiter, TheService, TheViewer
from sectora.api.responses import attachment, file_schema, gzipped_json, kept
from sectora.design.report import DesignReport
from sectora.export import MEDIA_TYPES, Format, Language, UnitSystem
from sectora.store import designs, versions
from sectora.store.records import DesignChange, FrontDesign, Name, NetworkDetail

router = APIRouter(tags=["designs"])


class Continuation(BaseModel, extra="forbid"):
    """The new network's name; by default that of the old one with the design's."""

    name: Name | None = None


@router.get("/studies/{study_id}/designs/{design}", response_model=DesignReport)
def get_design(
    request: Request, database: TheDatabase, viewer: TheViewer, study_id: str, design: DesignName
) -> Response:
    """One design in full."""

    def write() -> bytes:
        return gzipped_json(designs.chosen(database, viewer, study_id, design)[1].open(), exclude={"sketch"})

    # A running chain may store a design again without moving the front.
    version = versions.of_study(database, viewer, study_id)
    return kept(request, ("design", study_id, version.revision, design) if version.has_ended else None, write)


@router.patch("/studies/{study_id}/designs/{design}")
def update_design(
    database: TheDatabase, viewer: TheViewer, study_id: str, design: DesignName, change: DesignChange
) -> FrontDesign:
    """Star or name a design."""
    return designs.mark(database, viewer, study_id, design, change)


@router.delete("/studies/{study_id}/designs/{design}", status_code=204)
def delete_design(database: TheDatabase, viewer: TheViewer, study_id: str, design: DesignName) -> None:
    """Delete a design that was saved from edits."""
    designs.remove(database, viewer, study_id, design)


@router.get(
    "/studies/{study_id}/designs/{design}/export", response_class=Response, responses=file_schema(*MEDIA_TYPES.values())
)
async def export_design(
    service: TheService,
    limiter: TheLimiter,
    viewer: TheViewer,
    study_id: str,
    design: DesignName,
    format: Format = "inp",
    language: Language = "en",
    units: UnitSystem = "si",
) -> Response:
    """The user's own file with the design patched in, GIS layers, or a workbook or report in a language and units."""
    filename, content = await limiter.run("download", service.export, viewer, study_id, design, format, language, units)
    return Response(content, headers=attachment(filename), media_type=MEDIA_TYPES[format])


@router.post("/studies/{study_id}/designs/{design}/continue", status_code=201)
async def continue_from_design(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, study_id: str, design: DesignName, new: Continuation
) -> NetworkDetail:
    """Add the design's export to your networks. Without a name, asking again gives the same network."""
    return await limiter.run("upload", service.continue_from, viewer, study_id, design, new.name)
