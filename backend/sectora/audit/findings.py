"""What is wrong with a set of districts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.audit.today import Today, crossing
from sectora.design.audit_report import AuditFinding, FindingKind
from sectora.design.changes import Changes
from sectora.design.readability import NightReading
from sectora.design.rules.rule import named
from sectora.design.zone_pressure import node_lengths_m
from sectora.graph import components
from sectora.hydraulics.engine import State
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import LinkKind

_ZONE_STEP_M = 2.0  # friction takes little at night, so more than this across a shut valve is a difference of zones
_MOST_IDS = 2000  # of one finding, which bounds the size of a report


@dataclass(frozen=True)
class SizeStandard:
    """How large a district may be. `connections` are by node."""

    connections: Floats
    max_connections: int
    max_main_m: float


def pieces_of(run: Run, districts: Ints) -> Ints:
    """Number each node by the piece of its district that it lies in, as the rule on boundaries does."""
    return components(len(districts), run.network.ends[run.ever_open & ~crossing(run.network, districts)])


def stray_nodes(run: Run, districts: Ints) -> Mask:
    """The supplied nodes of each district that lie outside its main piece, the one with most demand."""
    piece = pieces_of(run, districts)
    inside = np.flatnonzero(run.supplied & (districts > 0))
    weight = sums(piece, run.mean_demand_lps + 1e-9)[piece]
    ranked = inside[np.argsort(-weight[inside], kind="stable")]
    main = piece[ranked[np.unique(districts[ranked], return_index=True)[1]]]
    return np.asarray(run.supplied & (districts > 0) & ~np.isin(piece, main))


class Examination:
    """A design's districts under the flows of a run. Arrays are by district number, unless they are of links."""

    def __init__(self, today: Today, standard: SizeStandard, changes: Changes, run: Run) -> None:
        self._today = today
        self._standard = standard
        self._run = run
        self._network = network = today.run.network
        self._districts = districts = changes.districts
        self._count = int(districts.max()) + 1
        self._crosses = crossing(network, districts)
        self._strays = stray_nodes(today.run, districts)
        self._night = NightReading.of(run, districts)
        self._connections = sums(districts, standard.connections)
        self._main_m = sums(districts, node_lengths_m(network))
        self.unmetered: Mask = self._crosses & run.ever_open
        self.unmetered[list(changes.meters)] = False
        self.shut_inside: Mask = today.shut & ~self._crosses & (districts[network.ends[:, 0]] > 0)
        self.shut_inside[list(changes.opened)] = False
        self.load: Floats = np.maximum(self._connections / standard.max_connections, self._main_m / standard.max_main_m)
        """Size over the limit that is the nearer."""
        is_district = self._among(districts) & (np.arange(self._count) > 0)
        self.too_large: Mask = is_district & (self.load > 1)
        self.unreadable: Mask = is_district & ~self._night.readable
        self.readable: Mask = is_district & self._night.readable
        self.in_pieces: Mask = self._among(districts[self._strays])
        is_tight = ~self._among(districts[network.ends[self.unmetered]])
        self.sound: Mask = is_district & is_tight & ~(self.in_pieces | self.too_large | self.unreadable)

    def _among(self, numbers: Ints) -> Mask:
        return np.isin(np.arange(self._count), numbers)

    def share_in(self, districts: Mask) -> float:
        """The share of the network's demand that lies in these districts."""
        demand = self._today.run.mean_demand_lps
        return float(demand[districts[self._districts]].sum() / (demand.sum() or 1))

    def _across_m(self, state: State) -> Floats:
        """By link, the head across it."""
        return np.asarray(np.ptp(state.head_m[self._network.ends], axis=1))

    @cached_property
    def _parts_zones(self) -> Mask:
        """By link: its ends differ in head, or only pumps and regulating valves join them, as beside a bypass."""
        run, network = self._today.run, self._network
        throttles = self._across_m(run.peak) > _ZONE_STEP_M  # as many models draw a PRV
        is_plain = (network.link_kind <= LinkKind.PIPE) | ((network.link_kind == LinkKind.TCV) & ~throttles)
        zone = components(len(self._districts), network.ends[run.ever_open & is_plain])
        return crossing(network, zone) | (self._across_m(run.night) > _ZONE_STEP_M)

    @property
    def needlessly_shut(self) -> Mask:
        """The valves shut inside districts for which the model shows no reason."""
        is_wet = self._today.run.supplied[self._network.ends].all(axis=1)
        return np.asarray(self.shut_inside & is_wet & ~self._parts_zones)

    @cached_property
    def _names(self) -> dict[int, str]:
        return self._today.names_of(self._districts)

    def findings(self) -> list[AuditFinding]:
        return [*self._open_boundaries(), *self._pieces(), *self._readings(), *self._sizes(), *self._shut_valves()]

    def _at_link(self, kind: FindingKind, link: int, message: Message) -> AuditFinding:
        sides = sorted(set(self._districts[self._network.ends[link]].tolist()) - {0})
        return AuditFinding(kind=kind, message=message, districts=sides, links=[self._network.link_ids[link]])

    def _open_boundaries(self) -> Iterator[AuditFinding]:
        flow = self._run.max_flow.value
        for link in sorted(np.flatnonzero(self.unmetered).tolist(), key=lambda link: -flow[link]):
            first, second = (self._names[number] for number in self._districts[self._network.ends[link]].tolist())
            name = self._network.link_ids[link]
            message = Message("audit.unmetered", link=name, first=first, second=second, flow=flow[link])
            yield self._at_link("unmetered", link, message)

    def _pieces(self) -> Iterator[AuditFinding]:
        piece = pieces_of(self._today.run, self._districts)
        for number in np.flatnonzero(self.in_pieces).tolist():
            apart = self._strays & (self._districts == number)
            message = Message("audit.in_pieces", district=self._names[number], pieces=len(np.unique(piece[apart])) + 1)
            nodes = list(named(self._network.node_ids, apart)[:_MOST_IDS])
            yield AuditFinding(kind="in_pieces", message=message, districts=[number], nodes=nodes)

    def _readings(self) -> Iterator[AuditFinding]:
        for number in np.flatnonzero(self.unreadable).tolist():
            error, flow = self._night.error(number), self._night.use_lps[number]
            code = "audit.no_night_flow" if error is None else "audit.unreadable"
            message = Message(code, district=self._names[number], flow=flow, error=error)
            yield AuditFinding(kind="unreadable", message=message, districts=[number])

    def _sizes(self) -> Iterator[AuditFinding]:
        standard = self._standard
        for number in np.flatnonzero(self.too_large).tolist():
            name, connections = self._names[number], self._connections[number]
            if connections > standard.max_connections:
                limit = standard.max_connections
                message = Message("audit.too_many_connections", district=name, connections=connections, limit=limit)
            else:
                length = self._main_m[number]
                message = Message("audit.too_much_main", district=name, length=length, limit=standard.max_main_m)
            yield AuditFinding(kind="too_large", message=message, districts=[number])

    def _shut_valves(self) -> Iterator[AuditFinding]:
        across = np.maximum(self._across_m(self._today.run.peak), self._across_m(self._today.run.night))
        for link in np.flatnonzero(self.shut_inside).tolist():
            ends = self._network.ends[link]
            code = "audit.shut_between_zones" if self._parts_zones[link] else "audit.shut_inside"
            message = Message(
                code if self._today.run.supplied[ends].all() else "audit.shut_off",
                link=self._network.link_ids[link],
                district=self._names[int(self._districts[ends[0]])],
                head=across[link],
            )
            yield self._at_link("shut_inside", link, message)
