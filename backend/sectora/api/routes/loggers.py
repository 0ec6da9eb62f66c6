"""Loggers' flows and the meters that they are of, and the leakage that they measure."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response, UploadFile

from sectora.api.dependencies import TheLimiter, TheService, TheViewer
from sectora.api.responses import attachment, file_schema
from sectora.jobs.isolation import Send
from sectora.jobs.service import file_name
from sectora.messages import Message
from sectora.nights.loggers import LoggerKind, LoggerPreview, MeasuredLeakage
from sectora.nights.losses import LossParameters
from sectora.records import StoredRecord, Upload
from sectora.samples.metered import zipped_records
from sectora.store import imports, loggers, networks
from sectora.store.errors import NotFoundError
from sectora.tables import parse_choices

router = APIRouter(tags=["records"])

_ZIP = "application/zip"
Kind = Annotated[LoggerKind, Query(description="A logger's export, or a table with the columns meter, from and to")]
Choice = Annotated[tuple[str, ...], Query(description="Such as dates=dmy, flow_unit=m3/h or timezone=Europe/Madrid")]


def _upload(file: UploadFile, choice: tuple[str, ...]) -> Upload:
    return Upload(file_name(file.filename, "flows.csv"), file.file.read(), parse_choices(choice))


@router.post("/networks/{network_id}/loggers/preview")
async def preview_loggers(
    service: TheService,
    limiter: TheLimiter,
    viewer: TheViewer,
    network_id: str,
    file: UploadFile,
    kind: Kind = "flows",
    choice: Choice = (),
) -> LoggerPreview:
    """Read a file, and give the night flows that would follow, or what has to be chosen. Nothing is stored."""

    def preview(attend: Send) -> LoggerPreview:
        stored = loggers.stored(service.database, viewer, network_id)
        return service.isolated(partial(stored.preview, _upload(file, choice), kind), attend)

    return await limiter.run("upload", preview)


@router.put("/networks/{network_id}/loggers")
async def store_loggers(
    service: TheService,
    limiter: TheLimiter,
    viewer: TheViewer,
    network_id: str,
    file: UploadFile,
    kind: Kind = "flows",
    choice: Choice = (),
) -> StoredRecord:
    """Store a file in place of any of its kind. It is listed and removed with the network's other records."""

    def store(attend: Send) -> StoredRecord:
        networks.confirm(service.database, viewer, network_id, to_change=True)
        upload = _upload(file, choice)
        stored = loggers.stored(service.database, viewer, network_id)
        content = service.isolated(partial(stored.read, upload, kind), attend)
        return imports.put(service.database, viewer, network_id, kind, upload.name, content)

    return await limiter.run("upload", store)


@router.get("/networks/{network_id}/night-flows")
async def get_night_flows(
    service: TheService,
    limiter: TheLimiter,
    viewer: TheViewer,
    network_id: str,
    parameters: Annotated[LossParameters, Query()],
) -> MeasuredLeakage:
    """Each district's nights, and beside the model its leakage, ILI and the value of its lost water."""

    def measure(attend: Send) -> MeasuredLeakage:
        stored = loggers.stored(service.database, viewer, network_id)
        if stored.flows is None:
            raise NotFoundError(Message("nights.none_stored"))
        return service.ask(viewer, network_id, partial(stored.measured, parameters), attend)

    return await limiter.run("analysis", measure)


@router.get("/sample-records", response_class=Response, responses=file_schema(_ZIP))
async def download_sample_records(service: TheService, limiter: TheLimiter, viewer: TheViewer) -> Response:
    """The metered sample town, with its districts, customers, meters and loggers' flows."""
    content = await limiter.run("download", service.isolated, zipped_records)
    return Response(content, headers=attachment("metered-town.zip"), media_type=_ZIP)
