"""The network: the user's file, and what the rest of the product needs to know of it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from pydantic import BaseModel

from sectora.arrays import Floats, Ints, Mask
from sectora.messages import Message
from sectora.network import interop
from sectora.network.findings import Finding
from sectora.network.geometry import Geometry, geometry_of
from sectora.network.indexed_text import IndexedText
from sectora.network.kinds import LinkKind, NodeKind
from sectora.network.limits import MAX_BYTES
from sectora.network.patching.leaks import ExistingLeaks, existing_leaks
from sectora.network.patching.patch import Patch, patched
from sectora.network.patching.tags import node_tags, tagged_districts
from sectora.network.reading.reader import read, refuse
from sectora.network.reading.solver_text import solver_text
from sectora.network.units import Units
from sectora.network.versions import newer_features

if TYPE_CHECKING:
    import networkx


class Counts(BaseModel):
    """How much of everything a network holds."""

    junctions: int
    reservoirs: int
    tanks: int
    pipes: int
    pumps: int
    valves: int
    length_m: float


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """An EPANET model, never altered. Elements stand in the order that EPANET gives them in `solver_text`."""

    name: str
    title: str
    source: bytes
    """The uploaded bytes."""
    repaired: bytes
    """`source` with only the repairs that EPANET needs in order to read it rightly."""
    solver_text: bytes
    """The same hydraulics with no map, no comments and no option that names a file."""
    node_ids: tuple[str, ...]
    node_kind: Ints
    elevation_m: Floats
    link_ids: tuple[str, ...]
    link_kind: Ints
    ends: Ints
    length_m: Floats
    diameter_mm: Floats
    starts_closed: Mask
    controlled: Mask
    """Links that a control, a rule or a speed pattern acts on."""
    duration_s: int
    flow_units: str
    encoding: str
    """The encoding of `repaired`, and so of exports."""
    findings: tuple[Finding, ...]
    """The import report."""
    _indexed: IndexedText

    def __repr__(self) -> str:
        return f"<Network {self.name}: {len(self.node_ids):,} nodes, {len(self.link_ids):,} links>"

    @classmethod
    def read(cls, path: str | Path) -> "Network":
        """Read an .inp file. Raises `UnreadableFileError`, which lists every problem."""
        path = Path(path)
        try:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            refuse(str(path), "cannot_open", Message("files.cannot_open", reason=error.strerror))
        return cls.from_bytes(data, path.name)

    @classmethod
    def from_bytes(cls, data: bytes, name: str = "network.inp") -> "Network":
        """Read the bytes of an .inp file. Raises `UnreadableFileError`, which lists every problem."""
        contents, findings = read(data, name)
        draft = contents.draft
        nodes, links = contents.nodes, contents.links
        units = contents.options.units
        indexed = IndexedText(
            text=draft.text,
            encoding=draft.encoding,
            blocks=tuple(draft.blocks),
            node_words=nodes.names.joined,
            link_words=links.names.joined,
            link_starts=draft.starts[links.names.lines],
            link_kind=links.kind,
            starts_closed=links.closed,
            node_kind=nodes.kind,
            ends=links.ends,
            units=units,
            start_clock_s=contents.start_clock_s,
            xy=contents.xy,
        )
        return cls(
            name=name,
            title=contents.title,
            source=data,
            repaired=draft.text,
            solver_text=solver_text(draft, contents.options),
            node_ids=nodes.names.ids,
            node_kind=nodes.kind,
            elevation_m=nodes.elevation * units.metres,
            link_ids=links.names.ids,
            link_kind=links.kind,
            ends=links.ends,
            length_m=links.length * units.metres,
            diameter_mm=links.diameter * units.millimetres,
            starts_closed=links.closed,
            controlled=links.controlled,
            duration_s=contents.duration_s,
            flow_units=units.flow,
            encoding=draft.encoding,
            findings=findings,
            _indexed=indexed,
        )

    @classmethod
    def from_wntr(cls, model: interop.WaterNetworkModel, name: str = "network.inp") -> "Network":
        """The network that WNTR writes for a `WaterNetworkModel`."""
        return cls.from_bytes(interop.text_from_wntr(model), name)

    def to_wntr(self) -> interop.WaterNetworkModel:
        """A `WaterNetworkModel`. Raises `InputError` if the model uses what WNTR lacks."""
        return interop.wntr_model(self.name, self.solver_text, self.flow_units, self._indexed)

    def to_networkx(self) -> "networkx.MultiGraph[str]":
        """A graph of the nodes by id, with an edge for each link, keyed by its id. Values are SI."""
        import networkx

        graph: networkx.MultiGraph[str] = networkx.MultiGraph(name=self.name)
        for node, name in enumerate(self.node_ids):
            kind = NodeKind(self.node_kind[node]).name.lower()
            position = tuple(self.geometry.xy[node].tolist())
            graph.add_node(name, kind=kind, elevation_m=float(self.elevation_m[node]), pos=position)
        for link, (start, end) in enumerate(self.ends.tolist()):
            graph.add_edge(
                self.node_ids[start],
                self.node_ids[end],
                key=self.link_ids[link],
                kind=LinkKind(self.link_kind[link]).name.lower(),
                length_m=float(self.length_m[link]),
                diameter_mm=float(self.diameter_mm[link]),
                starts_closed=bool(self.starts_closed[link]),
            )
        return graph

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.node_ids)}

    @cached_property
    def link_index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.link_ids)}

    @cached_property
    def counts(self) -> Counts:
        nodes = np.bincount(self.node_kind, minlength=len(NodeKind)).tolist()
        links = np.bincount(self.link_kind, minlength=len(LinkKind)).tolist()
        return Counts(
            junctions=nodes[NodeKind.JUNCTION],
            reservoirs=nodes[NodeKind.RESERVOIR],
            tanks=nodes[NodeKind.TANK],
            pipes=sum(links[: LinkKind.PUMP]),
            pumps=links[LinkKind.PUMP],
            valves=sum(links[LinkKind.PRV :]),
            length_m=float(self.length_m.sum()),
        )

    @property
    def units(self) -> Units:
        return self._indexed.units

    @property
    def start_clock_s(self) -> int:
        """The time of day at which the run starts."""
        return self._indexed.start_clock_s

    @property
    def newer_features(self) -> list[Message]:
        """What the model uses that only EPANET 2.3 has."""
        return list(newer_features(self._indexed.table, self.units))

    @cached_property
    def leaks(self) -> ExistingLeaks:
        """The model's emitters and leaking pipes; false if it has none."""
        return existing_leaks(self._indexed)

    @property
    def node_tags(self) -> list[str]:
        """By node, its tag in the file; empty for none."""
        return node_tags(self._indexed)

    @cached_property
    def tagged_districts(self) -> Ints:
        """By node, the district that an export's tags put it in; 0 for none."""
        return tagged_districts(self._indexed)

    @cached_property
    def geometry(self) -> Geometry:
        """The map, worked out on first use, with a schematic place for any node that has no coordinates."""
        return geometry_of(self._indexed, self.ends, self.length_m)

    def patched(self, patch: Patch) -> bytes:
        """The repaired text with only the changed lines differing. An empty patch gives the uploaded bytes."""
        return patched(self._indexed, patch, self.findings) if patch else self.source
