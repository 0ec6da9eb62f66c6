"""A design: a short list of changes to a network."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from sectora.arrays import Ints
from sectora.design.phrases import some
from sectora.errors import InputError
from sectora.network import Network, Patch

METER_TAG = "DMA-METER"
VALVE_TAG = "DMA-VALVE"


@dataclass(frozen=True, kw_only=True)
class Design:
    """Changes by the elements' ids. A node that `districts` leaves out is in no district."""

    closed: Collection[str] = ()
    meters: Collection[str] = ()
    districts: Mapping[str, int] = field(default_factory=dict)
    resized: Mapping[str, float] = field(default_factory=dict)
    """New diameters, in mm."""


@dataclass(frozen=True, eq=False)
class Changes:
    """A design by array positions."""

    districts: Ints
    closed: frozenset[int] = frozenset()
    meters: frozenset[int] = frozenset()
    diameters_mm: Mapping[int, float] = field(default_factory=dict)

    @classmethod
    def of(cls, network: Network, design: Design) -> "Changes":
        districts = np.zeros(len(network.node_ids), np.intp)
        districts[positions(network.node_index, design.districts, "node")] = list(design.districts.values())
        closed, meters, resized = (
            positions(network.link_index, ids, "link") for ids in (design.closed, design.meters, design.resized)
        )
        diameters = dict(zip(resized, design.resized.values(), strict=True))
        return cls(districts, frozenset(closed), frozenset(meters), diameters)

    @property
    def key(self) -> str:
        devices = repr((sorted(self.closed), sorted(self.meters), sorted(self.diameters_mm.items())))
        return hashlib.sha256(self.districts.astype("<i4").tobytes() + devices.encode()).hexdigest()[:12]

    def export(self, network: Network) -> bytes:
        """The user's own text with the changes patched in, and districts and devices recorded as tags."""
        node_tags = {node: f"DMA-{number}" for node, number in enumerate(self.districts.tolist()) if number}
        link_tags = dict.fromkeys(sorted(self.meters), METER_TAG) | dict.fromkeys(sorted(self.closed), VALVE_TAG)
        return network.patched(
            Patch(close=self.closed, diameters_mm=dict(self.diameters_mm), node_tags=node_tags, link_tags=link_tags)
        )


def positions(index: Mapping[str, int], ids: Iterable[str], what: str) -> list[int]:
    """Look ids up, refusing any that the network lacks."""
    ids = list(ids)
    unknown = [name for name in ids if name not in index]
    if unknown:
        raise InputError(f"The network has no {what} named {some(unknown)}.")
    return [index[name] for name in ids]


def with_closures(network: Network, links: Collection[str]) -> Network:
    """The network with links closed that its file has open."""
    if not links:
        return network
    closed = frozenset(positions(network.link_index, links, "link"))
    return Network.from_bytes(network.patched(Patch(close=closed)), network.name)
