"""Networks, and the samples that become one."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response, UploadFile
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from sectora.api.dependencies import Limit, Offset, TheDatabase, TheLimiter, TheService, TheViewer
from sectora.api.responses import FILE, as_json, attachment, file_schema, gzipped_json, kept, precompressed
from sectora.design.inspection import inspect
from sectora.samples import SAMPLES, Sample
from sectora.store import networks, versions
from sectora.store.access import Viewer
from sectora.store.database import Database
from sectora.store.records import InspectionState, Name, NetworkDetail, NetworkMap, NetworkSummary, Page

router = APIRouter(tags=["networks"])


class NetworkChange(BaseModel, extra="forbid"):
    """What is left out stays as it is."""

    name: Name | None = None
    shared: bool | None = None
    crs: str | None = Field(default=None, max_length=100, description="A code such as EPSG:25830; null removes it")


@router.get("/samples")
def list_samples(viewer: TheViewer) -> list[Sample]:
    """The networks that come with Sectora."""
    return list(SAMPLES)


@router.post("/samples/{sample_id}/open", status_code=201)
async def open_sample(service: TheService, limiter: TheLimiter, viewer: TheViewer, sample_id: str) -> NetworkDetail:
    """Add a copy of a sample to your networks."""
    return await limiter.run("upload", service.add_sample, viewer, sample_id)


@router.post("/networks", status_code=201)
async def upload_network(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, file: UploadFile
) -> NetworkDetail:
    """Add an EPANET .inp file. Its map is ready at once, and its inspection follows."""
    return await limiter.run(
        "upload", lambda attend: service.add_network(viewer, file.file.read(), file.filename, attend)
    )


@router.get("/networks", response_model=Page[NetworkSummary])
def list_networks(database: TheDatabase, viewer: TheViewer, limit: Limit = 50, offset: Offset = 0) -> Response:
    """Your networks and those shared with the team."""
    return as_json(networks.page(database, viewer, limit, offset))


@router.get("/networks/{network_id}")
def get_network(database: TheDatabase, viewer: TheViewer, network_id: str) -> NetworkDetail:
    """A network's counts and import report."""
    return networks.get(database, viewer, network_id)


@router.patch("/networks/{network_id}")
async def update_network(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str, change: NetworkChange
) -> NetworkDetail:
    """Rename a network, share it with the team, or name its coordinate system."""
    values = change.model_dump(exclude_none=True)
    if change.crs is not None:
        system = await limiter.run("upload", service.check_crs, viewer, network_id, change.crs)
        values |= {"crs": system.code, "crs_name": system.name}
    elif "crs" in change.model_fields_set:
        values |= {"crs": None, "crs_name": None}
    return await run_in_threadpool(networks.change, service.database, viewer, network_id, **values)


@router.delete("/networks/{network_id}", status_code=204)
def delete_network(service: TheService, viewer: TheViewer, network_id: str) -> None:
    """Delete a network and all of its studies."""
    networks.remove(service.database, viewer, network_id)
    service.processes.evict(network_id)


@router.get("/networks/{network_id}/family")
def list_family(database: TheDatabase, viewer: TheViewer, network_id: str) -> list[NetworkSummary]:
    """This network and all that you can see of those that come from the same upload, the oldest first."""
    return networks.family(database, viewer, network_id)


@router.get("/networks/{network_id}/file", response_class=Response, responses=file_schema(FILE))
def download_network(request: Request, database: TheDatabase, viewer: TheViewer, network_id: str) -> Response:
    """The file, byte for byte as it was uploaded."""
    source = networks.source(database, viewer, network_id)
    return precompressed(request, source.gzipped, FILE, attachment(source.filename))


@router.get("/networks/{network_id}/map", response_model=NetworkMap)
def get_map(request: Request, database: TheDatabase, viewer: TheViewer, network_id: str) -> Response:
    """What it takes to draw a network. It never changes."""
    versions.of_network(database, viewer, network_id)
    return kept(request, ("map", network_id), partial(networks.gzipped_map, database, viewer, network_id))


def _stored_inspection(request: Request, database: Database, viewer: Viewer, network_id: str) -> Response:
    key = ("inspection", network_id) if versions.of_network(database, viewer, network_id).is_inspected else None
    return kept(request, key, lambda: gzipped_json(networks.inspection(database, viewer, network_id)))


@router.get("/networks/{network_id}/inspection", response_model=InspectionState)
async def get_inspection(
    request: Request,
    service: TheService,
    limiter: TheLimiter,
    viewer: TheViewer,
    network_id: str,
    no_safeguards: Annotated[bool, Query(description="Run it now, and never longer than its own period")] = False,
) -> Response:
    """The pressures and the health of the untouched network."""
    if not no_safeguards:
        return await run_in_threadpool(_stored_inspection, request, service.database, viewer, network_id)
    found = await limiter.run("analysis", service.ask, viewer, network_id, partial(inspect, no_safeguards=True))
    return as_json(InspectionState(status="ready", error=None, inspection=found))
