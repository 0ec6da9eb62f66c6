"""A utility's own records: previewed, stored with a network, and removed."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response, UploadFile

from sectora.api.dependencies import TheDatabase, TheLimiter, TheService, TheViewer
from sectora.api.responses import JSON
from sectora.jobs.importing import Importer
from sectora.jobs.isolation import Send
from sectora.jobs.service import file_name
from sectora.messages import Message
from sectora.records import RecordKind, StoredRecord, Upload
from sectora.records.importing import DistrictSource, RecordPreview, Value
from sectora.records.model import MapKind
from sectora.store import imports
from sectora.store.errors import NotFoundError
from sectora.tables import parse_choices

router = APIRouter(tags=["records"])


class _Given:
    """What a request offers to import. Its file is read only once the request has had its turn."""

    def __init__(
        self,
        file: UploadFile | None = None,
        source: Annotated[
            DistrictSource | None,
            Query(description="In place of a file: districts from tags, or traced from stored meters and shut valves"),
        ] = None,
        choice: Annotated[tuple[str, ...], Query(description="Such as layer=zones, district=NAME or within=50")] = (),
    ) -> None:
        self._file = file
        self._source = source
        self._choices = parse_choices(choice)

    def read(self) -> Upload | DistrictSource | None:
        if self._file is None:
            return self._source
        return Upload(file_name(self._file.filename, "records"), self._file.file.read(), self._choices)


Given = Annotated[_Given, Depends()]


@router.get("/networks/{network_id}/records")
def list_records(database: TheDatabase, viewer: TheViewer, network_id: str) -> list[StoredRecord]:
    """The network's imports, each with how well it matched."""
    return imports.listed(database, viewer, network_id)


@router.post("/networks/{network_id}/records/preview", response_model=RecordPreview)
async def preview_record(
    service: TheService,
    limiter: TheLimiter,
    viewer: TheViewer,
    network_id: str,
    given: Given,
    kind: Annotated[RecordKind | None, Query(description="By default, what the file seems to hold")] = None,
) -> Response:
    """Read a table or a layer, and say what would be stored and what does not match. Nothing is stored."""

    def preview(attend: Send) -> bytes:
        return Importer(service, viewer, network_id).preview(given.read(), kind, attend)

    return Response(await limiter.run("upload", preview), media_type=JSON)


@router.put("/networks/{network_id}/records/{kind}")
async def store_record(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str, kind: MapKind, given: Given
) -> StoredRecord:
    """Store an import in place of any of its kind. New studies use it; earlier ones keep what they had."""
    importer = Importer(service, viewer, network_id)
    return await limiter.run("upload", lambda attend: importer.store(given.read(), kind, attend))


@router.get("/networks/{network_id}/records/{kind}", response_model=Value)
def get_record(database: TheDatabase, viewer: TheViewer, network_id: str, kind: MapKind) -> Response:
    """Districts by node, connections by junction, or the ids of the elements that have a device."""
    if (content := imports.content(database, viewer, network_id, kind)) is None:
        raise NotFoundError(Message("records.none_stored"))
    return Response(content, media_type=JSON)


@router.delete("/networks/{network_id}/records/{kind}", status_code=204)
def delete_record(database: TheDatabase, viewer: TheViewer, network_id: str, kind: RecordKind) -> None:
    """Remove an import. Studies that used it keep their figures."""
    imports.remove(database, viewer, network_id, kind)
