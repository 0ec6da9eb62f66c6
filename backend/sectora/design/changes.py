"""A design: a short list of changes to a network."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from sectora.arrays import Ints, sums
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.messages import Message
from sectora.network import LinkKind, Network, Patch, Prv
from sectora.network.rereading import read_back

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
    roughness: Mapping[int, float] = field(default_factory=dict)
    """Of renewed pipes, which are among those with a diameter and no longer leak."""
    prvs: Mapping[int, Prv] = field(default_factory=dict)
    source_drop_m: float = 0.0
    drops_base_head: bool = False
    """As in release 0.1, the drop comes off the base head, which a head pattern then multiplies."""
    opened: frozenset[int] = frozenset()
    """Links that are shut today, and that the design opens again."""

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
        if self.roughness or self.prvs or self.source_drop_m:
            others = repr((sorted(self.roughness.items()), sorted(self.prvs.items()), self.source_drop_m))
            devices += others.replace(f"{Prv.__name__}(", "Reducer(")  # stored keys were made with this word
        if self.opened:
            devices += f"opened {sorted(self.opened)}"
        return hashlib.sha256(self.districts.astype("<i4").tobytes() + devices.encode()).hexdigest()[:12]

    @property
    def throttles(self) -> bool:
        """The design takes pressure away on purpose."""
        return bool(self.prvs or self.source_drop_m)

    def export(self, network: Network) -> bytes:
        """The user's own text with the changes patched in, and districts and devices recorded as tags."""
        return network.patched(self.tagged_patch(network))

    def tagged_patch(self, network: Network) -> Patch:
        node_tags = {node: f"DMA-{number}" for node, number in enumerate(self.districts.tolist()) if number}
        link_tags = dict.fromkeys(sorted(self.meters), METER_TAG) | dict.fromkeys(sorted(self.closed), VALVE_TAG)
        return replace(self.patch(network), node_tags=node_tags, link_tags=link_tags)

    def patch(self, network: Network) -> Patch:
        """What bears on the hydraulics."""
        return Patch(
            close=self.closed,
            reopen=self.opened,
            diameters_mm=dict(self.diameters_mm),
            roughness=dict(self.roughness),
            prvs=dict(self.prvs),
            reservoir_drop_m=self.source_drop_m,
            drops_base_head=self.drops_base_head,
            emitter_factors=_leaks_left(network, list(self.roughness)),
            pipe_leak_factors={link: 0.0 for link in self.roughness if network.leaks.pipes[link]},
        )

    def new_valves(self, network: Network) -> int:
        """How many PRVs must be bought."""
        return int((network.link_kind[list(self.prvs)] != LinkKind.PRV).sum())


def _leaks_left(network: Network, renewed: list[int]) -> dict[int, float]:
    """Renewing a pipe cuts the emitters at its ends by its share of the length of the pipes that meet there."""
    if not (renewed and network.leaks):
        return {}
    old = network.length_m.copy()
    old[renewed] = 0
    left, whole = (sums(network.ends.ravel(), lengths.repeat(2)) for lengths in (old, network.length_m))
    touched = np.unique(network.ends[renewed])
    return {node: float(left[node] / whole[node]) for node in touched[network.leaks.nodes[touched]].tolist()}


_NO_SUCH = {
    "node": "design.no_such_node",
    "junction": "design.no_such_junction",
    "link": "design.no_such_link",
    "pipe": "design.no_such_pipe",
}


def positions(index: Mapping[str, int], ids: Iterable[str], what: str) -> list[int]:
    """Look ids up, refusing any that the network lacks. `what` they are is one of node, junction, link and pipe."""
    ids = list(ids)
    if unknown := [name for name in ids if name not in index]:
        raise InputError(Message(_NO_SUCH[what], ids=unknown))
    return [index[name] for name in ids]


def open_design(network: Network, changes: Changes, demand_factor: float = 1.0) -> Engine:
    """An engine on the design's exported text, which speaks in the positions of `network`."""
    return Engine(read_back(network, changes.tagged_patch(network)), demand_factor, plain=network)


def with_closures(network: Network, links: Collection[str]) -> Network:
    """The network with links closed that its file has open."""
    if not links:
        return network
    closed = frozenset(positions(network.link_index, links, "link"))
    return Network.from_bytes(network.patched(Patch(close=closed)), network.name)
