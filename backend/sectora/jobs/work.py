"""What child processes do. Each function takes `send` last, and returns what is cheap for its parent to handle."""

import gzip
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from pydantic import BaseModel

from sectora.design.costs import Price
from sectora.design.inspection import inspect
from sectora.design.report import DesignReport
from sectora.design.study import Progress
from sectora.design.tables import read_ids, read_prices
from sectora.districts import default_count
from sectora.export import export_inp, summarise
from sectora.jobs.isolation import Send
from sectora.jobs.kinds import STUDIES
from sectora.network import Network
from sectora.store import documents
from sectora.store.networks import Source, Upload
from sectora.store.queue import Chain
from sectora.store.records import ImportReport, NetworkFacts, NetworkMap
from sectora.store.results import Pieces

Question = Callable[[Network], BaseModel]


def _open(source: Source) -> Network:
    return Network.from_bytes(gzip.decompress(source.gzipped), source.filename)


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


def read_upload(source: Source, send: Send) -> Upload:
    """Read a file, and prepare all that the page asks for about it."""
    network = _open(source)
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
    )
    findings = documents.pack(ImportReport(findings=list(network.findings)))
    return Upload(len(network.link_ids), facts, findings=findings, map=documents.pack(_map(network)))


def run_inspection(source: Source, send: Send) -> bytes:
    """Run the untouched network."""
    return documents.pack(inspect(_open(source)))


def run_chain(source: Source, chain: Chain, send: Send) -> Pieces:
    """Run one chain. Each message is its progress, with the pieces of its result if that has changed."""
    study = STUDIES[chain.kind]
    known: dict[str, bytes] = {}

    def observe(progress: Progress) -> None:
        nonlocal known
        pieces = Pieces.split(progress.result, known) if progress.result else None
        known = pieces.reports if pieces else known
        send((replace(progress, result=None), pieces))

    parameters = documents.unpack(study.parameters, chain.parameters)
    return Pieces.split(study.run_chain(_open(source), parameters, chain.index, observe), {})


def answer(source: Source, question: Question, send: Send) -> bytes:
    """The JSON of what a function of the library says about a network."""
    return question(_open(source)).model_dump_json().encode()


def parse_prices(data: bytes, name: str, send: Send) -> tuple[Price, ...]:
    """Read a price table."""
    return read_prices(data, name)


def parse_links(gzipped_map: bytes, data: bytes, name: str, send: Send) -> tuple[str, ...]:
    """Read a list of links. The map has their ids, and opens much faster than the file."""
    return read_ids(data, set(NetworkMap.model_validate_json(gzip.decompress(gzipped_map)).link_ids), "link", name)


def export_design(source: Source, design: DesignReport, send: Send) -> bytes:
    """The user's file with a design patched in."""
    return export_inp(_open(source), design)


def write_result(pieces: Pieces, send: Send) -> bytes:
    """The text of result.json."""
    return summarise(pieces.join()).model_dump_json().encode()
