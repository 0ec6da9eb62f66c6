"""Reading a utility's records for a stored network. Files are only ever opened in a child process."""

import json
from collections.abc import Sequence
from functools import partial

from sectora.errors import InputError
from sectora.jobs import work
from sectora.jobs.isolation import Send
from sectora.jobs.service import Service
from sectora.messages import Message
from sectora.network import Network
from sectora.records import Match, RecordFile, RecordKind, StoredRecord, Upload
from sectora.records.importing import DistrictSource, Tracing, preview_record, read_record, require_a_match
from sectora.records.model import MapKind
from sectora.store import imports, networks
from sectora.store.access import Viewer


def _read(source: Upload | Tracing, kind: MapKind, crs: str | None, network: Network) -> tuple[RecordFile, Match]:
    imported = require_a_match(read_record(network, source, kind, crs))
    return RecordFile.of(imported.name, imported.value), imported.match


class Importer:
    """One user's imports into one network."""

    def __init__(self, service: Service, viewer: Viewer, network_id: str) -> None:
        self._service = service
        self._place = service.database, viewer, network_id
        self._ask = partial(service.ask, viewer, network_id)

    def _ids(self, kind: RecordKind) -> Sequence[str]:
        ids: list[str] = json.loads(imports.content(*self._place, kind) or "[]")
        return ids

    def _source(self, given: Upload | DistrictSource | None, kind: RecordKind | None) -> Upload | Tracing:
        if isinstance(given, Upload):
            return given
        if given is None or kind not in (None, "districts"):
            raise InputError(Message("records.no_file"))
        return Tracing(given, self._ids("meters"), self._ids("shut_valves"))

    def preview(self, given: Upload | DistrictSource | None, kind: RecordKind | None, attend: Send) -> bytes:
        """The JSON of a `RecordPreview`."""
        crs = networks.get(*self._place).crs
        question = partial(preview_record, source=self._source(given, kind), kind=kind, crs=crs)
        return self._ask(partial(work.as_json, question), attend)

    def store(self, given: Upload | DistrictSource | None, kind: MapKind, attend: Send) -> StoredRecord:
        networks.confirm(*self._place, to_change=True)
        crs = networks.get(*self._place).crs
        file, match = self._ask(partial(_read, self._source(given, kind), kind, crs), attend)
        assert file.content is not None
        return imports.put(*self._place, kind, file.name, file.content, match)
