"""The graph that districts are drawn on, and a drawing of them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.districts.territory import Territory
from sectora.graph import components

Physical = tuple[frozenset[int], tuple[tuple[int, float], ...]]
"""All of a layout that bears on its hydraulics: the closed links, and the new diameters."""

_LEAST_SIZE = 1e-30  # of a block, so that one sum tells a district of no size from a label that is not in use


@dataclass(eq=False, slots=True)  # never altered, but a frozen class takes three times as long to make
class Layout:
    """Each block's region, the links between regions, and which of those are closed; the others are metered."""

    labels: Ints
    cut: frozenset[int]
    closed: frozenset[int] = frozenset()
    diameters: tuple[tuple[int, float], ...] = ()
    meters: frozenset[int] = field(init=False)

    def __post_init__(self) -> None:
        self.meters = self.cut - self.closed

    @property
    def physical(self) -> Physical:
        return self.closed, self.diameters

    def closing(self, closed: frozenset[int]) -> "Layout":
        return Layout(self.labels, self.cut, closed, self.diameters)


class Blocks:
    """Nodes that always share a region form a block. Each fixed region is one block, and comes first."""

    def __init__(self, territory: Territory, bound: Mask) -> None:
        """`bound` marks the links that no boundary may cross."""
        self.territory = territory
        ends, free = territory.network.ends, territory.free
        piece = components(len(free), ends[bound & territory.joins & free[ends].all(axis=1)])
        self.first_free = territory.first_free
        self.of_node: Ints = territory.region.copy()
        self.of_node[free] = self.first_free + np.unique(piece[free], return_inverse=True)[1]
        self.count = int(self.of_node.max()) + 1
        self.ends: Ints = self.of_node[ends]
        self.links: Ints = np.flatnonzero(territory.live & (self.ends[:, 0] != self.ends[:, 1]))
        self.size = self.total(territory.size)
        self._counted_size = self.size + _LEAST_SIZE
        self._last_supplied: Layout | None = None  # a move is asked about several times in a row
        self.stores: Ints = np.unique(self.of_node[territory.has_storage])

    def total(self, by_node: Floats) -> Floats:
        return sums(self.of_node, by_node, self.count)

    def district_sizes(self, labels: Ints) -> list[float]:
        """Of the districts that these labels draw."""
        return [size for size in np.bincount(labels, self._counted_size).tolist()[self.first_free :] if size]

    def within(self, labels: Ints) -> "Blocks":
        """Coarser blocks: the connected pieces of these labels."""
        return Blocks(self.territory, labels[self.ends[:, 0]] == labels[self.ends[:, 1]])

    def labels_from(self, other: "Blocks", labels: Ints) -> Ints:
        """Carry labels over from other blocks of the same territory, coarser ones or finer ones that agree."""
        carried = np.arange(self.count)  # a fixed region that has no node keeps its own
        carried[self.of_node] = labels[other.of_node]
        return carried

    @cached_property
    def inner_links(self) -> Ints:
        """The links that join two free blocks."""
        links = self.links
        return np.asarray(links[self.territory.joins[links] & (self.ends[links] >= self.first_free).all(axis=1)])

    @cached_property
    def elevation_m(self) -> tuple[Floats, Floats]:
        """The lowest and the highest customer of each block."""
        low, high = np.full(self.count, np.inf), np.full(self.count, -np.inf)
        np.fmin.at(low, self.of_node, self.territory.elevation_m)
        np.fmax.at(high, self.of_node, self.territory.elevation_m)
        return low, high

    @cached_property
    def pairs(self) -> list[list[int]]:
        """`ends` as lists, which Python indexes faster."""
        return list(self.ends.tolist())

    @cached_property
    def _incident(self) -> list[list[tuple[int, int]]]:
        incident: list[list[tuple[int, int]]] = [[] for _ in range(self.count)]
        for link in self.links.tolist():
            a, b = self.pairs[link]
            incident[a].append((link, b))
            incident[b].append((link, a))
        return incident

    @cached_property
    def neighbours(self) -> list[list[int]]:
        joins = self.territory.joins.tolist()
        return [list(dict.fromkeys(block for link, block in links if joins[link])) for links in self._incident]

    def layout(self, labels: Ints) -> Layout:
        """These labels, with every boundary link open."""
        sides = labels[self.ends[self.links]]
        return Layout(labels, frozenset(self.links[sides[:, 0] != sides[:, 1]].tolist()))

    def merged(self, layout: Layout, gone: int, into: int) -> Layout:
        labels = np.where(layout.labels == gone, into, layout.labels)
        at = labels.data
        cut = frozenset(link for link in layout.cut if at[self.pairs[link][0]] != at[self.pairs[link][1]])
        return Layout(labels, cut, layout.closed & cut, layout.diameters)

    def handed_over(self, layout: Layout, block: int, reach: int, to: int) -> Layout | None:
        """Give a block to another district, with up to `reach` blocks around it and whatever that would strand.

        Links that this cuts are left open. None if nothing would remain of the block's district.
        """
        labels = layout.labels.copy()
        at = labels.data  # a memoryview: several times quicker than NumPy for single items
        giver, moved = at[block], [block]
        at[block] = to
        for member in moved:
            for other in self.neighbours[member]:
                if len(moved) <= reach and at[other] == giver:
                    at[other] = to
                    moved.append(other)
        rim = dict.fromkeys(other for member in moved for other in self.neighbours[member] if at[other] == giver)
        is_district = giver >= self.first_free  # what is in no district may fall apart, or vanish
        if is_district and not rim:
            return None
        for member in self._stranded(at, giver, list(rim)) if is_district and len(rim) > 1 else ():
            at[member] = to
            moved.append(member)
        cut = set(layout.cut)
        for member in moved:
            for link, other in self._incident[member]:
                (cut.discard if at[other] == to else cut.add)(link)
        return Layout(labels, frozenset(cut), layout.closed.intersection(cut), layout.diameters)

    def _stranded(self, at: memoryview, district: int, rim: list[int]) -> list[int]:
        """Spread from all rim blocks in step, joining pieces that meet; the last one still growing is the district."""
        neighbours = self.neighbours
        origin = {block: rank for rank, block in enumerate(rim)}
        piece = list(range(len(rim)))  # by rim block
        edge, growing = rim, set(piece)
        while len(growing) > 1:
            reached = []
            for block in edge:
                own = origin[block]
                for other in neighbours[block]:
                    if at[other] != district:
                        continue
                    if other not in origin:
                        origin[other] = own
                        reached.append(other)
                    elif (met := piece[origin[other]]) != piece[own]:
                        piece = [piece[own] if each == met else each for each in piece]
            # If the last pieces end together, the one that grew last stays.
            growing = {piece[origin[block]] for block in reached or edge[-1:]}
            edge = reached
        (kept,) = growing
        return [block for block, rank in origin.items() if piece[rank] != kept] if len(set(piece)) > 1 else []

    def all_supplied(self, layout: Layout) -> bool:
        """Whether each region with a boundary reaches a reservoir or tank through open links."""
        if layout is not self._last_supplied and self._reach_sources(layout):
            self._last_supplied = layout
        return layout is self._last_supplied

    def _reach_sources(self, layout: Layout) -> bool:
        at, joins = layout.labels.data, self.territory.joins.data
        reached = set(layout.labels[self.stores].tolist())
        waiting = [(at[self.pairs[link][0]], at[self.pairs[link][1]]) for link in layout.meters if joins[link]]
        while True:
            still = []
            for a, b in waiting:
                if a in reached or b in reached:
                    reached.update((a, b))
                else:
                    still.append((a, b))
            if len(still) == len(waiting):
                break
            waiting = still
        return not waiting and all(at[end] in reached for link in layout.closed for end in self.pairs[link])
