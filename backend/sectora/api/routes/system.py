"""The installation's health and limits."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from sectora.api.dependencies import TheService, TheViewer
from sectora.jobs.service import Health
from sectora.jobs.settings import MEGABYTE
from sectora.network import MAX_LINKS

router = APIRouter(tags=["system"])


class Limits(BaseModel):
    """What this server accepts."""

    max_upload_bytes: int
    max_links: int
    max_queued_studies: int = Field(description="Queued or running, for each user")


@router.get("/health", responses={503: {"model": Health, "description": "The database is down"}})
async def get_health(request: Request, response: Response) -> Health:
    """The state of the database, the broker and the workers."""
    health: Health = await request.app.state.health.answer(None)
    response.status_code = 503 if health.status == "down" else 200
    return health


@router.get("/limits")
async def get_limits(service: TheService, viewer: TheViewer) -> Limits:
    """The limits on uploads and studies."""
    return Limits(
        max_upload_bytes=service.settings.max_upload_mb * MEGABYTE,
        max_links=MAX_LINKS,
        max_queued_studies=service.settings.max_queued_studies,
    )
