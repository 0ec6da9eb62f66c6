"""The districts, meters and shut valves that a network has today."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Ints, Mask
from sectora.design.changes import Changes, positions
from sectora.design.rules.rule import named
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import LinkKind, Network


def links_in(where: Mask) -> frozenset[int]:
    return frozenset(np.flatnonzero(where).tolist())


def link_mask(network: Network, ids: Sequence[str]) -> Mask:
    mask = np.zeros(len(network.link_ids), bool)
    mask[positions(network.link_index, ids, "link")] = True
    return mask


def crossing(network: Network, districts: Ints) -> Mask:
    """The links that lie on a boundary."""
    return np.asarray(districts[network.ends[:, 0]] != districts[network.ends[:, 1]])


@dataclass(frozen=True)
class Today:
    """What exists. `names` are the districts' own, from number 1 on."""

    run: Run
    districts: Ints
    names: Sequence[str]
    listed_meters: Mask
    listed_closed: Mask

    @property
    def shut(self) -> Mask:
        """The links that somebody keeps closed, unlike a pump that is off or a check valve that never lifts."""
        network = self.run.network
        kept = self.listed_closed | (network.starts_closed & ~network.controlled)
        return np.asarray(kept & ~self.run.ever_open & (network.link_kind != LinkKind.PUMP))

    @property
    def _open_boundary(self) -> Mask:
        return crossing(self.run.network, self.districts) & self.run.ever_open

    @property
    def has_meter(self) -> Mask:
        """Without a list, every open link on a boundary is taken to have one."""
        return self.listed_meters if self.listed_meters.any() else self._open_boundary

    @property
    def changes(self) -> Changes:
        """Today as a design. Its devices are those on boundaries; a valve shut elsewhere is part of the baseline."""
        closed = crossing(self.run.network, self.districts) & self.shut
        return Changes(self.districts, links_in(closed), links_in(self._open_boundary & self.has_meter))

    def names_of(self, districts: Ints) -> dict[int, str]:
        """By number. A new district is named after the one that gave it most nodes: North-2, North-3 and so on."""
        names = {0: Message("audit.no_district")} | dict(enumerate(self.names, 1))
        for number in np.unique(districts[districts > len(self.names)]).tolist():
            parent = names[self.parent_of(districts, number)]
            taken = set(names.values())
            names[number] = next(name for rank in range(2, len(taken) + 3) if (name := f"{parent}-{rank}") not in taken)
        return names

    def parent_of(self, districts: Ints, number: int) -> int:
        """The district of today that a new one was split from."""
        return int(np.bincount(self.districts[districts == number], minlength=2)[1:].argmax()) + 1

    def assumptions(self) -> Iterator[Message]:
        """What was taken for granted, and what the user's lists say that the model does not bear out."""
        run, network = self.run, self.run.network
        if links := named(network.link_ids, self.listed_closed & run.ever_open):
            yield Message("audit.opened_by_controls", links=links)
        if not self.listed_meters.any():
            if self._open_boundary.any():
                yield Message("audit.taken_as_metered")
            return
        at_source = run.is_source[network.ends].any(axis=1)
        if links := named(network.link_ids, self.listed_meters & ~self._open_boundary & ~at_source):
            yield Message("audit.meters_off_boundary", links=links)
        has_bare_link = np.isin(np.arange(len(self.districts)), network.ends[run.ever_open & ~self.listed_meters])
        if nodes := named(network.node_ids, run.is_source & (self.districts > 0) & has_bare_link):
            yield Message("audit.sources_taken_as_metered", nodes=nodes)
