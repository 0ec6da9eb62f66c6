"""All that an export is made from: a design, its network, its study, and the reader's language and units."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.decision.case import DesignCase
from sectora.design.changes import Changes
from sectora.design.evaluator import Evaluator
from sectora.design.measuring_report import Meter
from sectora.design.report import DeadEnd, DesignReport, Result
from sectora.design.restoring import changes_of
from sectora.export.colours import district_colours
from sectora.export.locale import Locale
from sectora.kinds import STUDIES
from sectora.network import Network
from sectora.study import StudyParameters

if TYPE_CHECKING:
    from shapely import MultiPolygon

DeviceKind = Literal["meter", "source_meter", "valve", "reopen", "prv", "pipe"]

_BESIDE_VALVE = 0.25  # of a link's length from one end: between that end and the valve, which is drawn halfway


@dataclass(frozen=True)
class Device:
    """Something for a crew to do on one link; or, if `existing`, something that is there already."""

    kind: DeviceKind
    link: int
    existing: bool
    upstream: int
    downstream: int
    """Nodes, along the flow at a meter or a PRV, and as in the file elsewhere. Both are a metered source."""
    xy: tuple[float, float]
    flow_lps: float | None = None
    new_diameter_mm: float | None = None
    settings_m: tuple[float, ...] = ()
    meter: Meter | None = None
    """None also for a meter of release 0.1, which did not size them."""
    number: int = 0


@dataclass(frozen=True)
class Logger:
    """A junction at which to log a district's pressure."""

    district: int
    role: Literal["average", "critical"]
    node: int


@dataclass(frozen=True, eq=False)
class ExportContext:
    """A design to export. Of `result.designs` only the keys and metrics are read; `design` need not be among them."""

    network: Network
    result: Result
    design: DesignReport
    locale: Locale
    crs: str | None
    title: str | None = None
    scenarios: tuple[Network, ...] = ()

    def say(self, label: str, **fields: object) -> str:
        return self.locale.say(label, **fields)

    @cached_property
    def changes(self) -> Changes:
        return changes_of(self.network, self.design)

    @property
    def districts(self) -> Ints:
        return self.changes.districts

    @cached_property
    def _parameters(self) -> StudyParameters:
        files = (scenario.source for scenario in self.scenarios)
        study = STUDIES[self.result.kind]
        parameters: StudyParameters = study.restore_parameters(
            self.result.parameters, self.result.waived, files, self.result.records
        )
        return parameters

    @property
    def lacks_scenarios(self) -> bool:
        return any(each.content is None for each in self._parameters.scenarios)

    @cached_property
    def evaluator(self) -> Evaluator:
        """The study's own, less any scenario whose file was not given."""
        given = tuple(each for each in self._parameters.scenarios if each.content is not None)
        parameters = self._parameters.model_copy(update={"scenarios": given})
        evaluator: Evaluator = STUDIES[self.result.kind].evaluator(self.network, parameters)
        return evaluator

    @property
    def case(self) -> DesignCase:
        return DesignCase.of(self.evaluator, self.changes)

    @cached_property
    def names(self) -> dict[int, str]:
        """By number, the districts that go by the utility's own names."""
        return {each.number: each.name for each in self.design.by_district if each.name}

    def called(self, district: int) -> str | int:
        return self.names.get(district, district)

    @cached_property
    def colours(self) -> dict[int, str]:
        """By district, with 0 for none."""
        touching = np.unique(self.districts[self.network.ends], axis=0)
        return district_colours(np.unique(self.districts).tolist(), touching.tolist())

    @cached_property
    def link_colours(self) -> list[str]:
        return [self.colours[a if a == b else 0] for a, b in self.districts[self.network.ends].tolist()]

    @cached_property
    def outlines(self) -> dict[int, "MultiPolygon"]:
        from sectora.export.outlines import district_outlines  # Shapely is loaded only for maps

        return district_outlines(self.network, self.paths, self.districts)

    @cached_property
    def loggers(self) -> list[Logger]:
        index = self.network.node_index
        loggers = []
        for district in self.design.by_district:
            if sites := district.measurement:
                loggers.append(Logger(district.number, "average", index[sites.average_pressure_logger]))
                loggers.append(Logger(district.number, "critical", index[sites.critical_logger]))
        return loggers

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

    def flushing_point(self, end: DeadEnd) -> tuple[float, float]:
        link = self.network.link_index[end.link]
        is_at_start = self.network.node_index[end.node] == self.network.ends[link, 0]
        return self.point_along(link, _BESIDE_VALVE if is_at_start else 1 - _BESIDE_VALVE)

    @cached_property
    def devices(self) -> list[Device]:
        """What is to be done, then what is there already; each by kind, and by the districts that it lies between."""

        def rank(device: Device) -> tuple[bool, int, list[int], int]:
            between = sorted(self.districts[[device.upstream, device.downstream]].tolist())
            needs_no_work = device.existing and device.kind != "prv"
            return needs_no_work, get_args(DeviceKind).index(device.kind), between, device.link

        return [replace(device, number=at) for at, device in enumerate(sorted(self._devices(), key=rank), 1)]

    def _meters(self) -> Iterator[Device]:
        network = self.network
        ends = network.ends
        sized = {each.id: each for each in self.design.metering if not each.at_source}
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
            meter = sized.get(name)
            exists = name in metered_before or bool(meter and meter.exists)
            yield Device("meter", link, exists, *nodes, self.point_along(link), flow_lps=abs(flow), meter=meter)
        for meter in self.design.metering:
            if meter.at_source:
                node = network.node_index[meter.id]
                x, y = network.geometry.xy[node].tolist()
                first = int((ends == node).any(axis=1).argmax())
                yield Device("source_meter", first, meter.exists, node, node, (x, y), meter=meter)

    def _devices(self) -> Iterator[Device]:
        network = self.network
        ends = network.ends
        yield from self._meters()
        shut_before = {network.link_index[name] for name in self.design.already_closed}
        for link in self.changes.closed:
            existing = link in shut_before or bool(network.starts_closed[link])
            yield Device("valve", link, existing, ends[link, 0], ends[link, 1], self.point_along(link))
        for link in self.changes.opened:
            yield Device("reopen", link, False, ends[link, 0], ends[link, 1], self.point_along(link))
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
