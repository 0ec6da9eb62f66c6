"""One further scenario: the same network on another day, with an original of its own to be judged against."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.changes import Changes
from sectora.design.rules.rule import Fault
from sectora.network import LinkKind, Network

if TYPE_CHECKING:
    from sectora.design.baseline import Baseline

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class ScenarioFault(Fault):
    """`cause` is what the design breaks in the scenario of this `number`, in that scenario's own ids."""

    number: int
    cause: Fault


@dataclass(frozen=True)
class Scenario:
    """`model` is the network that designs are made for. Its elements are found in the scenario by their ids."""

    name: str
    baseline: "Baseline"
    model: Network

    @cached_property
    def nodes(self) -> Ints:
        """By node of the model: its position in the scenario, or -1."""
        index = self.baseline.network.node_index
        return np.array([index.get(name, -1) for name in self.model.node_ids], np.intp)

    @cached_property
    def links(self) -> Ints:
        """By link of the model: its position in the scenario, or -1 if no link of that id joins the same nodes."""
        network = self.baseline.network
        links = np.array([network.link_index.get(name, -1) for name in self.model.link_ids], np.intp)
        same_ends = (np.sort(network.ends[links]) == np.sort(self.nodes[self.model.ends])).all(axis=1)
        both_pipes = (network.link_kind[links] <= LinkKind.PIPE) & (self.model.link_kind <= LinkKind.PIPE)
        return np.where(same_ends & (both_pipes | (network.link_kind[links] == self.model.link_kind)), links, -1)

    @cached_property
    def moved_links(self) -> frozenset[int]:
        """The model's links whose id the scenario gives to something else, so that no change can be carried over."""
        index = self.baseline.network.link_index
        return frozenset(link for link in np.flatnonzero(self.links < 0).tolist() if self.model.link_ids[link] in index)

    def by_node(self, values: Floats, missing: float) -> Floats:
        """Values of the scenario's nodes, put in the model's order."""
        return np.where(self.nodes >= 0, values[self.nodes], missing)

    def _carried(self, by_link: Mapping[int, T]) -> dict[int, T]:
        return {int(self.links[link]): value for link, value in by_link.items() if self.links[link] >= 0}

    def changes(self, changes: Changes) -> Changes:
        """A design's work, done in the scenario. Districts and meters change no flow, and are left out."""
        valves = self._carried(changes.prvs)
        return Changes(
            np.zeros(len(self.baseline.network.node_ids), np.intp),
            closed=frozenset(self._carried(dict.fromkeys(changes.closed))),
            opened=frozenset(self._carried(dict.fromkeys(changes.opened))),
            diameters_mm=self._carried(changes.diameters_mm),
            roughness=self._carried(changes.roughness),
            prvs={link: replace(valve, outlet=int(self.nodes[valve.outlet])) for link, valve in valves.items()},
            source_drop_m=changes.source_drop_m,
        )
