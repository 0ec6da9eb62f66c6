"""Where on Earth a network is, and the street map under it."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from sectora.api.dependencies import TheLimiter, TheService, TheViewer
from sectora.api.responses import JSON
from sectora.network.crs import CoordinateSystem, search_crs
from sectora.store.records import LonLat

router = APIRouter(tags=["places"])


class Basemap(BaseModel):
    """Where the browser gets the street map's tiles."""

    url: str = Field(description="With {z}, {x} and {y} to fill in")
    attribution: str = Field(description="Plain text to show with the tiles")


@router.get("/basemap")
async def get_basemap(service: TheService, viewer: TheViewer) -> Basemap | None:
    """The tile source; null unless the installation has been given one."""
    settings = service.settings
    return Basemap(url=settings.tile_url, attribution=settings.tile_attribution) if settings.tile_url else None


@router.get("/coordinate-systems")
def find_coordinate_systems(
    viewer: TheViewer, q: Annotated[str, Query(max_length=200, description="A code, or words of a name or area")] = ""
) -> list[CoordinateSystem]:
    """The best matches in the EPSG register."""
    return search_crs(q)


@router.get("/networks/{network_id}/lonlat", response_model=LonLat)
async def get_lonlat(service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str) -> Response:
    """The map's coordinates as longitude and latitude. The network needs a coordinate system."""
    return Response(await limiter.run("download", service.lonlat, viewer, network_id), media_type=JSON)
