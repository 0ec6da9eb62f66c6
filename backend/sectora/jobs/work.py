"""What child processes do. Each function returns what is cheap for its parent to handle."""

import gzip
import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np
from pydantic import BaseModel

from sectora.design.inspection import inspect
from sectora.design.report import Result
from sectora.design.rules.scenarios import ScenarioFile, check_same_network
from sectora.districts import default_count
from sectora.export import summarise
from sectora.jobs.isolation import Send
from sectora.kinds import STUDIES
from sectora.network import Network
from sectora.network.crs import CoordinateSystem, check_crs, to_lonlat
from sectora.store import documents, imports
from sectora.store.networks import Source, Upload
from sectora.store.queue import Chain
from sectora.store.records import ImportReport, LonLat, NetworkFacts, NetworkMap
from sectora.store.results import Packed, Pieces
from sectora.study import Progress

T = TypeVar("T")
Writer = Callable[..., bytes]


def open_source(source: Source) -> Network:
    return Network.from_bytes(gzip.decompress(source.gzipped), source.filename)


def open_scenarios(source: Source) -> Iterator[Network]:
    """Each is read only when it is asked for, so a study without scenarios reads none."""
    return (Network.from_bytes(gzip.decompress(each)) for each in source.scenarios)


def read_scenario(source: Source, file: Source) -> ScenarioFile:
    """Check that a file can be a further scenario of a network."""
    scenario = open_source(file)
    check_same_network(open_source(source), scenario)
    return ScenarioFile.model_validate(scenario).model_copy(update={"content": None})


def _map(network: Network) -> NetworkMap:
    bends = [network.geometry.vertices.get(link, ()) for link in range(len(network.link_ids))]
    return NetworkMap(
        node_ids=list(network.node_ids),
        node_kind=network.node_kind.tolist(),
        xy=network.geometry.xy.ravel().tolist(),
        elevation_m=network.elevation_m.round(3).tolist(),
        link_ids=list(network.link_ids),
        link_kind=network.link_kind.tolist(),
        ends=network.ends.ravel().tolist(),
        length_m=network.length_m.round(3).tolist(),
        diameter_mm=network.diameter_mm.round(2).tolist(),
        closed=np.flatnonzero(network.starts_closed).tolist(),
        vertex_counts=[len(points) for points in bends],
        vertices=[value for points in bends if len(points) for value in np.ravel(points).tolist()],
    )


def read_upload(source: Source) -> Upload:
    """Read a file, and prepare all that the page asks for about it."""
    network = open_source(source)
    facts = NetworkFacts(
        title=network.title,
        counts=network.counts,
        size_bytes=len(network.source),
        duration_s=network.duration_s,
        flow_units=network.flow_units,
        encoding=network.encoding,
        schematic=network.geometry.schematic,
        geographic=network.geometry.geographic,
        suggested_districts=default_count(network),
        tagged_districts=network.tagged_districts.any(),
    )
    findings = documents.pack(ImportReport(findings=list(network.findings)))
    return Upload(len(network.link_ids), facts, findings=findings, map=documents.pack(_map(network)))


def run_inspection(source: Source, send: Send) -> bytes:
    """Run the untouched network."""
    return documents.pack(inspect(open_source(source)))


def run_chain(source: Source, chain: Chain, send: Send) -> Pieces:
    """Run one chain. Each message is its progress, with the pieces of its result if that has changed."""
    study = STUDIES[chain.kind]
    known: dict[str, bytes] = {}

    def observe(progress: Progress) -> None:
        nonlocal known
        pieces = Pieces.split(progress.result, known) if progress.result else None
        known = pieces.reports if pieces else known
        send((replace(progress, result=None), pieces))

    stored = json.loads(gzip.decompress(documents.gzipped(chain.parameters)))
    records = imports.unpack_values(chain.record_values)
    parameters = study.restore_parameters(stored, scenarios=map(gzip.decompress, source.scenarios), records=records)
    return Pieces.split(study.run_chain(open_source(source), parameters, chain.index, observe), {})


def ask_network(source: Source, question: Callable[[Network], T]) -> T:
    return question(open_source(source))


def ask_map(gzipped_map: bytes, question: Callable[[NetworkMap], T]) -> T:
    return question(NetworkMap.model_validate_json(gzip.decompress(gzipped_map)))


def as_json(question: Callable[[T], BaseModel], subject: T) -> bytes:
    """An answer as JSON text, so that the server need not spend its own time on a large one."""
    return question(subject).model_dump_json().encode()


def check_map_crs(code: str, drawn: NetworkMap) -> CoordinateSystem:
    """The coordinate system, if the map can lie in it."""
    return check_crs(code, np.reshape(drawn.xy, (-1, 2)))


def write_lonlat(code: str, drawn: NetworkMap) -> bytes:
    """The JSON of a `LonLat`."""
    degrees = to_lonlat(np.reshape(drawn.xy + drawn.vertices, (-1, 2)), code).round(7).ravel().tolist()
    return LonLat(xy=degrees[: len(drawn.xy)], vertices=degrees[len(drawn.xy) :]).model_dump_json().encode()


def export(source: Source, rest: Pieces, outline: Result, design: Packed, write: Writer) -> bytes:
    """One design's file. `rest` is the result without its designs, for which the outline's will do."""
    result = rest.join().model_copy(update={"designs": outline.designs})
    return write(open_source(source), result, design.open(), scenarios=open_scenarios(source))


def write_result(pieces: Pieces) -> bytes:
    """The text of result.json."""
    return summarise(pieces.join()).model_dump_json().encode()
