"""What pumps, valves and tanks' pipes are doing at an instant, and how far they would go on doing it.

The reduced model switches nothing. It keeps each device as EPANET left it, and gives up where one would switch.
"""

import ctypes
import math
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.toolkit import Link, references
from sectora.network import LinkKind, NodeKind

# EPANET's own codes: for a link's state, and for the kinds of pump.
_SHORT_OF_HEAD, _HELD_BY_TANK, _CLOSED, _ACTIVE = 0, 1, 2, 4
_CONSTANT_POWER, _POWER_FUNCTION = 0, 1
_SHUTOFF_HEAD = 1.33334  # of the design head, on a curve of one point

_TANK_LIMIT_M = 1e-3  # a tank this near its top or its bottom is full or empty
_SLACK_LPS, _SLACK_M = 1e-2, 1e-3  # a bound must be passed by more than EPANET's own tolerances
_FOLLOWED = (LinkKind.CHECK_VALVE_PIPE, LinkKind.PIPE, LinkKind.PUMP, LinkKind.PRV, LinkKind.PSV, LinkKind.FCV)


@dataclass
class Device:
    """One link. Unless it `is_set`, it loses head as a pipe does, less what a pump lifts."""

    is_set: bool = False
    """Its flow does not follow from the heads: it is shut, or it regulates."""
    held: int | None = None
    """The node whose head it holds, and whose balance so gives its flow."""
    curve: tuple[float, float, float] | None = None
    """A pump lifts by the first, less the second times its flow to the third."""
    # It stays as it is within these bounds. Heads are at its start and its end.
    min_flow_lps: float = -math.inf
    max_flow_lps: float = math.inf
    min_loss_m: float = -math.inf
    max_loss_m: float = math.inf
    min_start_m: float = -math.inf
    max_start_m: float = math.inf
    min_end_m: float = -math.inf
    max_end_m: float = math.inf


class Devices:
    """Of an engine that has just solved `state`. Arrays line up with `links`."""

    def __init__(self, engine: Engine, state: State, links: Ints) -> None:
        self._engine, self._state = engine, state
        self._starts, self._ends = engine.network.ends[links].T
        self.statuses, settings = (engine.project.values_at(code, links) for code in (Link.PUMP_STATE, Link.SETTING))
        self.each = list(map(self._device, links.tolist(), self.statuses.tolist(), settings.tolist()))
        least = [(d.min_flow_lps, d.min_loss_m, d.min_start_m, d.min_end_m) for d in self.each]
        most = [(d.max_flow_lps, d.max_loss_m, d.max_start_m, d.max_end_m) for d in self.each]
        slack = np.array([_SLACK_LPS, _SLACK_M, _SLACK_M, _SLACK_M])
        self._least = (np.reshape(least, (-1, 4)) - slack).T
        self._most = (np.reshape(most, (-1, 4)) + slack).T

    @staticmethod
    def can_follow(kinds: Ints) -> bool:
        return bool(np.isin(kinds, (*_FOLLOWED, LinkKind.TCV)).all())

    def switching(self, flow_lps: Floats, head_m: Floats) -> Mask:
        """Those that would switch, at these flows of theirs and these heads of all nodes."""
        if not self.each:
            return np.zeros(0, bool)
        start, end = head_m[self._starts], head_m[self._ends]
        values = np.array([flow_lps, start - end, start, end])
        return np.asarray(~((values >= self._least) & (values <= self._most)).all(axis=0))

    def _device(self, link: int, status: float, setting: float) -> Device:
        network, head = self._engine.network, self._state.head_m
        kind, (start, end) = network.link_kind[link], network.ends[link].tolist()
        loss = float(head[start] - head[end])
        if status == _SHORT_OF_HEAD:
            return Device(is_set=True, max_loss_m=loss)
        if status == _HELD_BY_TANK:
            if kind == LinkKind.PUMP:
                return Device(is_set=True)
            return Device(is_set=True, min_loss_m=0) if loss > 0 else Device(is_set=True, max_loss_m=0)
        if kind in (LinkKind.PRV, LinkKind.PSV) and (setting or status == _ACTIVE):
            device = self._pressure_valve(link, status, setting)
        elif status == _CLOSED:
            return Device(is_set=True, max_loss_m=0 if kind == LinkKind.CHECK_VALVE_PIPE else math.inf)
        elif kind == LinkKind.FCV and status == _ACTIVE:
            device = Device(is_set=True, min_loss_m=0)
        elif kind == LinkKind.FCV and setting:
            device = Device(max_flow_lps=setting * network.units.litres_per_second)
        elif kind == LinkKind.PUMP:
            device = self._pump(link, setting, -loss)
        else:
            device = Device(min_flow_lps=0 if kind == LinkKind.CHECK_VALVE_PIPE else -math.inf)
        if self._is_full(end) or self._is_empty(start):
            device.max_flow_lps = 0
        if self._is_full(start) or self._is_empty(end):
            device.min_flow_lps = max(device.min_flow_lps, 0)
        return device

    def _level_m(self, node: int) -> float:
        is_tank = self._engine.network.node_kind[node] == NodeKind.TANK
        return float(self._state.head_m[node] - self._engine.elevation_m[node]) if is_tank else math.nan

    def _is_full(self, node: int) -> bool:
        return bool(self._level_m(node) >= self._engine.tank_max_m[node] - _TANK_LIMIT_M)

    def _is_empty(self, node: int) -> bool:
        return bool(self._level_m(node) <= self._engine.tank_min_m[node] + _TANK_LIMIT_M)

    def _pressure_valve(self, link: int, status: float, setting: float) -> Device:
        """A PRV holds the head at its end down, and a PSV holds the head at its start up."""
        network = self._engine.network
        reduces = network.link_kind[link] == LinkKind.PRV
        node = int(network.ends[link, int(reduces)])
        held_m = float(self._engine.elevation_m[node]) + setting / network.units.pressure_per_metre
        is_past = (self._state.head_m[node] >= held_m) == reduces
        if status == _ACTIVE:
            return Device(is_set=True, held=node, min_flow_lps=0, min_loss_m=0)
        if status != _CLOSED:
            return Device(min_flow_lps=0, max_end_m=held_m) if reduces else Device(min_flow_lps=0, min_start_m=held_m)
        if not is_past:  # so it is shut against a reverse flow
            return Device(is_set=True, max_loss_m=0)
        return Device(is_set=True, min_end_m=held_m) if reduces else Device(is_set=True, max_start_m=held_m)

    def _pump(self, link: int, speed: float, lift_m: float) -> Device:
        flow = float(self._state.flow_lps[link])
        kind = self._engine.project.integer("getpumptype", link + 1)
        if kind == _CONSTANT_POWER:
            return Device(curve=(0, -lift_m * flow, -1), min_flow_lps=0)
        flows, lifts = self._curve(link) * [[speed], [speed**2]]  # by the laws of affinity
        if kind == _POWER_FUNCTION:
            if len(flows) == 1:
                flows, lifts = flows[0] * np.array([0, 1, 2]), lifts[0] * np.array([_SHUTOFF_HEAD, 1, 0])
            power = math.log((lifts[0] - lifts[2]) / (lifts[0] - lifts[1])) / math.log(flows[2] / flows[1])
            return Device(curve=(lifts[0], (lifts[0] - lifts[1]) / flows[1] ** power, power), min_flow_lps=0)
        at = int(np.searchsorted(flows, flow).clip(1, len(flows) - 1))  # the stretch of the curve that it runs on
        slope = (lifts[at - 1] - lifts[at]) / (flows[at] - flows[at - 1])
        most = flows[at] if at < len(flows) - 1 else math.inf
        return Device(curve=(lifts[at] + slope * flows[at], slope, 1), min_flow_lps=flows[at - 1], max_flow_lps=most)

    def _curve(self, pump: int) -> Floats:
        """Two rows: flows, and lifts."""
        project, units = self._engine.project, self._engine.network.units
        curve = project.integer("getheadcurveindex", pump + 1)
        flow, lift, points = ctypes.c_double(), ctypes.c_double(), []
        for point in range(project.integer("getcurvelen", curve)):
            project.call("getcurvevalue", curve, point + 1, *references(flow, lift))
            points.append((flow.value * units.litres_per_second, lift.value * units.metres))
        return np.array(points).T
