"""All that an export is made from: a design, its network, its study, and the reader's language and units."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.changes import Changes
from sectora.design.report import DesignReport, Result
from sectora.design.restoring import changes_of
from sectora.export.locale import Locale
from sectora.network import Network

DeviceKind = Literal["meter", "valve", "prv", "pipe"]


@dataclass(frozen=True)
class Device:
    """Something for a crew to do on one link; or, if `existing`, something that is there already."""

    kind: DeviceKind
    link: int
    existing: bool
    upstream: int
    downstream: int
    """Nodes, along the flow at a meter or a PRV, and as in the file elsewhere."""
    xy: tuple[float, float]
    flow_lps: float | None = None
    new_diameter_mm: float | None = None
    settings_m: tuple[float, ...] = ()
    number: int = 0


@dataclass(frozen=True, eq=False)
class ExportContext:
    """A design to export. Of `result.designs` only the keys and metrics are read; `design` need not be among them."""

    network: Network
    result: Result
    design: DesignReport
    locale: Locale
    crs: str | None
    title: str | None = None

    def say(self, label: str, **fields: object) -> str:
        return self.locale.say(label, **fields)

    @cached_property
    def changes(self) -> Changes:
        return changes_of(self.network, self.design)

    @property
    def districts(self) -> Ints:
        return self.changes.districts

    @property
    def adjusted(self) -> bool:
        """Whether the design is not one that the study gave."""
        return all(each.key != self.design.key for each in self.result.designs)

    @cached_property
    def paths(self) -> list[Floats]:
        """Each link's line, from its start."""
        geometry = self.network.geometry
        paths = list(geometry.xy[self.network.ends])
        for link, bends in geometry.vertices.items():
            paths[link] = np.vstack([paths[link][:1], bends, paths[link][1:]])
        return paths

    def point_along(self, link: int, share: float = 0.5) -> tuple[float, float]:
        path = self.paths[link]
        reached = np.append(0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum())
        x, y = (float(np.interp(share * reached[-1], reached, axis)) for axis in path.T)
        return x, y

    @cached_property
    def devices(self) -> list[Device]:
        """What is to be done, then what is there already; each by kind, and by the districts that it lies between."""

        def rank(device: Device) -> tuple[bool, int, list[int], int]:
            between = sorted(self.districts[[device.upstream, device.downstream]].tolist())
            needs_no_work = device.existing and device.kind != "prv"
            return needs_no_work, get_args(DeviceKind).index(device.kind), between, device.link

        return [replace(device, number=at) for at, device in enumerate(sorted(self._devices(), key=rank), 1)]

    def _devices(self) -> Iterator[Device]:
        network = self.network
        ends = network.ends
        metered_before = {each.link for district in self.result.original.by_district for each in district.connections}
        inflows = {
            (each.link, district.number): each.flow_lps
            for district in self.design.by_district
            for each in district.connections
        }
        for link in self.changes.meters:
            name = network.link_ids[link]
            start, end = ends[link].tolist()
            flow = inflows.get((name, self.districts[end]), -inflows.get((name, self.districts[start]), 0))
            nodes = (start, end) if flow >= 0 else (end, start)
            yield Device("meter", link, name in metered_before, *nodes, self.point_along(link), flow_lps=abs(flow))
        shut_before = {network.link_index[name] for name in self.design.already_closed}
        for link in self.changes.closed:
            existing = link in shut_before or bool(network.starts_closed[link])
            yield Device("valve", link, existing, ends[link, 0], ends[link, 1], self.point_along(link))
        for valve in self.design.prvs:
            link = network.link_index[valve.pipe]
            outlet = network.node_index[valve.node]
            xy = self.point_along(link, 0.5 if valve.existing else float(outlet == ends[link, 1]))
            inlet = int(ends[link].sum()) - outlet
            yield Device("prv", link, valve.existing, inlet, outlet, xy, settings_m=tuple(valve.settings_m))
        for link, size in self.changes.diameters_mm.items():
            yield Device(
                "pipe", link, False, ends[link, 0], ends[link, 1], self.point_along(link), new_diameter_mm=size
            )
