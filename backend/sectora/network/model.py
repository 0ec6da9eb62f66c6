"""The network: the user's file, and what the rest of the product needs to know of it."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from sectora.arrays import Floats, Ints, Mask
from sectora.network.findings import Finding, UnreadableFileError
from sectora.network.kinds import LinkKind, NodeKind

MAX_BYTES = 256 * 2**20
MAX_LINKS = 500_000


class Counts(BaseModel):
    """How much of everything a network holds."""

    junctions: int
    reservoirs: int
    tanks: int
    pipes: int
    pumps: int
    valves: int
    length_m: float


@dataclass(frozen=True)
class Patch:
    """Changes to write into a network's text. Elements are named by position."""

    close: frozenset[int] = frozenset()
    diameters_mm: Mapping[int, float] = field(default_factory=dict)
    node_tags: Mapping[int, str] = field(default_factory=dict)
    link_tags: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Geometry:
    """Where a network's elements lie."""

    xy: Floats
    vertices: dict[int, Floats]
    schematic: bool
    geographic: bool


def _rows(data: bytes) -> list[tuple[str, int, list[str]]]:
    rows, section = [], ""
    for number, line in enumerate(data.decode("latin-1").split("\n")):
        words = line.split(";")[0].split()
        if words and words[0].startswith("["):
            section = words[0].upper()[1:5]
        elif words:
            rows.append((section, number, words))
    return rows


@dataclass(frozen=True, eq=False)
class Network:
    """An EPANET model, never altered. Elements stand in the order that EPANET gives them in `solver_text`."""

    name: str
    title: str
    source: bytes
    repaired: bytes
    solver_text: bytes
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
    duration_s: int
    flow_units: str
    encoding: str
    findings: tuple[Finding, ...]

    @classmethod
    def read(cls, path: str | Path) -> "Network":
        return cls.from_bytes(Path(path).read_bytes(), Path(path).name)

    @classmethod
    def from_bytes(cls, data: bytes, name: str = "network.inp") -> "Network":
        rows = _rows(data)
        nodes = [(0, w) for s, _, w in rows if s == "JUNC"]
        nodes += [(1 if s == "RESE" else 2, w) for s, _, w in rows if s in ("RESE", "TANK")]
        links = [(s, w) for s, _, w in rows if s in ("PIPE", "PUMP", "VALV")]
        if not links:
            message = "It holds no pipes, so it is not an EPANET network."
            raise UnreadableFileError(name, [Finding(severity="error", code="not_a_network", message=message)])
        at = {w[0]: i for i, (_, w) in enumerate(nodes)}
        units = next((w[1].upper() for s, _, w in rows if s == "OPTI" and w[0].upper() == "UNITS"), "GPM")
        metres, mm = (0.3048, 25.4) if units in ("CFS", "GPM", "MGD", "IMGD", "AFD") else (1.0, 1.0)
        status = {w[0]: w[-1].upper() for _, w in links} | {w[0]: w[1].upper() for s, _, w in rows if s == "STAT"}
        named = {w[1] for s, _, w in rows if s == "CONT"} | {w[2] for s, _, w in rows if s == "RULE" and len(w) > 2}
        time = next((w[1] for s, _, w in rows if s == "TIME" and w[0].upper() == "DURATION"), "0")
        kinds = [
            LinkKind[w[4].upper()] if s == "VALV" else 2 if s == "PUMP" else int(w[-1].upper() != "CV")
            for s, w in links
        ]
        return cls(
            name, " ".join(next((w for s, _, w in rows if s == "TITL"), [])), data, data, data,
            tuple(at), np.array([k for k, _ in nodes]), np.array([float(w[1]) for _, w in nodes]) * metres,
            tuple(w[0] for _, w in links), np.array(kinds), np.array([(at[w[1]], at[w[2]]) for _, w in links]),
            np.array([float(w[3]) if s == "PIPE" else 0 for s, w in links]) * metres,
            np.array([0 if s == "PUMP" else float(w[4 if s == "PIPE" else 3]) for s, w in links]) * mm,
            np.array([status[w[0]] == "CLOSED" for _, w in links]), np.array([w[0] in named for _, w in links]),
            round(sum(float(p) * 3600 / 60**i for i, p in enumerate(time.split(":")))), units, "utf-8", (),
        )  # fmt: skip

    @classmethod
    def from_wntr(cls, model: Any) -> "Network":  # noqa: ANN401
        import wntr

        with tempfile.TemporaryDirectory() as folder:
            wntr.network.write_inpfile(model, f"{folder}/network.inp")
            return cls.read(f"{folder}/network.inp")

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.node_ids)}

    @cached_property
    def link_index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.link_ids)}

    @cached_property
    def counts(self) -> Counts:
        nodes, links = np.bincount(self.node_kind, minlength=3), np.bincount(self.link_kind, minlength=4)
        return Counts(
            junctions=nodes[NodeKind.JUNCTION], reservoirs=nodes[1], tanks=nodes[2], pipes=links[:2].sum(),
            pumps=links[2], valves=links[3:].sum(), length_m=self.length_m.sum(),
        )  # fmt: skip

    @cached_property
    def geometry(self) -> Geometry:
        xy = np.zeros((len(self.node_ids), 2))
        for section, _, words in _rows(self.source):
            if section == "COOR" and words[0] in self.node_index:
                xy[self.node_index[words[0]]] = float(words[1]), float(words[2])
        return Geometry(xy, {}, False, False)

    def patched(self, patch: Patch) -> bytes:
        if patch == Patch():
            return self.source
        lines = self.source.decode("latin-1").split("\n")
        for section, number, words in _rows(self.source):
            k = self.link_index.get(words[0], -1)
            if section == "PIPE" and k in patch.close and words[-1].upper() == "CV":
                lines[number] = " ".join([*words[:-1], "Closed"])
            if section == "PIPE" and k in patch.diameters_mm:
                words[4] = f"{float(words[4]) * patch.diameters_mm[k] / self.diameter_mm[k]:g}"
                lines[number] = " ".join(words)
        added = ["[STATUS]", *(f"{self.link_ids[k]} Closed" for k in sorted(patch.close)), "[TAGS]"]
        added += [f"NODE {self.node_ids[i]} {tag}" for i, tag in patch.node_tags.items()]
        added += [f"LINK {self.link_ids[k]} {tag}" for k, tag in patch.link_tags.items()]
        end = next((i for i, line in enumerate(lines) if line.strip().upper().startswith("[END")), len(lines))
        return "\n".join(lines[:end] + added + lines[end:]).encode("latin-1")
