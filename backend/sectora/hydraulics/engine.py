"""A network held open in EPANET, spoken to in SI units and array positions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.graph import components
from sectora.hydraulics.toolkit import UNBALANCED, Count, EpanetError, Link, Node, Option, Project, Time
from sectora.network import LinkKind, Network, NodeKind

# By EPANET's code for the flow unit: CFS, GPM, MGD, IMGD, AFD, then the metric LPS, LPM, MLD, CMH, CMD, CMS.
_LITRES_PER_SECOND = (
    28.316847,
    0.0630902,
    43.812636,
    52.616782,
    14.27641,
    1,
    1 / 60,
    11.574074,
    1 / 3.6,
    1 / 86.4,
    1e3,
)
_FIRST_METRIC_UNIT = 5
_KILOWATTS_PER_HORSEPOWER = 0.7457
_PRESSURE_IN_METRES = 2.0
_PRESSURE_DRIVEN = 1
_SWITCHED_OFF = 2  # a link's state, unlike 0 and 1: a pump short of head, and a link held shut by a full tank
_HAIR = 1e-7
_FRESH_FLOWS = 10
_FEW_PIPES = 12
_SANE_HEAD_M = 10_000  # beyond it some node is cut off, and the flows are no place to start from


@dataclass(frozen=True)
class State:
    """The network at one instant. A node's outflow includes leaks, and is negative where water enters."""

    head_m: Floats
    outflow_lps: Floats
    flow_lps: Floats


@dataclass(frozen=True)
class Instant:
    """What it takes to solve one moment of a run on its own: tank levels, and what the controls had set."""

    time_s: int
    tank_head_m: tuple[float, ...]
    switches: tuple[tuple[bool, float], ...]


class Engine:
    """Solves a network again and again, changing only what differs from one solve to the next."""

    def __init__(self, network: Network, demand_factor: float = 1.0) -> None:
        self.network = network
        self._project = Project(network.solver_text)
        try:
            self._prepare()
            self.set_demand_factor(demand_factor)
        except BaseException:
            self.close()
            raise

    def _prepare(self) -> None:
        network, project = self.network, self._project
        units = project.integer("getflowunits")
        metric = units >= _FIRST_METRIC_UNIT
        self._litres = _LITRES_PER_SECOND[units]
        self._metres, self._millimetres = (1.0, 1.0) if metric else (0.3048, 25.4)
        self._node_count = project.integer("getcount", Count.NODECOUNT)
        self._link_count = project.integer("getcount", Count.LINKCOUNT)
        self._multiplier = project.number("getoption", Option.DEMANDMULT)
        self._pattern_start = project.seconds("gettimeparam", Time.PATTERNSTART)
        self.step_s = project.seconds("gettimeparam", Time.HYDSTEP)
        self.duration_s = project.seconds("gettimeparam", Time.DURATION)
        self.elevation_m = self._nodes(Node.ELEVATION) * self._metres
        self.tank_min_m = self._nodes(Node.MINLEVEL) * self._metres
        self.tank_max_m = self._nodes(Node.MAXLEVEL) * self._metres
        self._tanks: Ints = np.flatnonzero(network.node_kind == NodeKind.TANK)
        self._switched: list[int] = np.flatnonzero(network.controlled & ~self._is(LinkKind.CHECK_VALVE_PIPE)).tolist()
        self._closed: frozenset[int] = frozenset()
        self._settled: frozenset[int] | None = None  # what was closed in the last solution, while nothing else differs
        self._diameters: dict[int, float] = {}
        self._settings_before_closing: dict[int, tuple[bool, float]] = {}
        project.call("setoption", Option.STATUS_REPORT, 0.0)
        if metric:
            self._correct_pump_power()
        self._park_islands()
        project.call("openH")

    def _is(self, kind: LinkKind) -> Mask:
        return np.asarray(self.network.link_kind == kind)

    def _correct_pump_power(self) -> None:
        """EPANET 2.3.5 converts a constant-power pump's kilowatts to horsepower twice."""
        for index in (np.flatnonzero(self._is(LinkKind.PUMP)) + 1).tolist():
            power = self._project.number("getlinkvalue", index, Link.PUMP_POWER)
            if power > 0:
                self._project.call("setlinkvalue", index, Link.PUMP_POWER, power * _KILOWATTS_PER_HORSEPOWER)

    def _park_islands(self) -> None:
        """Junctions with no link to any reservoir or tank make the equations singular.

        Each such island loses its demand and hangs from a reservoir of its own. EPANET numbers these additions
        last, so no position shifts.
        """
        network, project = self.network, self._project
        piece = components(len(network.node_ids), network.ends)
        stranded = np.flatnonzero(~np.isin(piece, piece[network.node_kind != NodeKind.JUNCTION]))
        for index in (stranded + 1).tolist():
            project.call("setnodevalue", index, Node.EMITTER, 0.0)
            for category in range(project.integer("getnumdemands", index)):
                project.call("setbasedemand", index, category + 1, 0.0)
        for node in stranded[np.unique(piece[stranded], return_index=True)[1]].tolist():
            anchor, name = b"~sectora-anchor-%d" % node, b"~sectora-island-%d" % node
            project.call("setnodeid", node + 1, name)
            reservoir = project.integer("addnode", anchor, NodeKind.RESERVOIR)
            floor = self.elevation_m[piece == piece[node]].min() / self._metres
            project.call("setnodevalue", reservoir, Node.ELEVATION, float(floor))
            project.integer("addlink", anchor, LinkKind.PIPE, anchor, name)
            self._node_count += 1
            self._link_count += 1

    def close(self) -> None:
        self._project.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def set_demand_factor(self, factor: float) -> None:
        self._settled = None
        self._project.call("setoption", Option.DEMANDMULT, float(self._multiplier * factor))

    def drive_by_pressure(self, nothing_m: float, required_m: float) -> None:
        """From now on deliver nothing under one pressure, all over the other, and by the square root between."""
        self._settled = None
        self._project.call("setoption", Option.PRESS_UNITS, _PRESSURE_IN_METRES)
        self._project.call("setdemandmodel", _PRESSURE_DRIVEN, float(nothing_m), float(required_m), 0.5)

    def lift_sources(self, metres: float) -> None:
        """Stand every reservoir and tank this much higher than in the file."""
        for node in np.flatnonzero(self.network.node_kind != NodeKind.JUNCTION).tolist():
            elevation = float(self.elevation_m[node] + metres) / self._metres
            self._project.call("setnodevalue", node + 1, Node.ELEVATION, elevation)
        self._settled = None
        vars(self).pop("_level_limits", None)  # moving a tank rounds its limits

    def set_closed(self, links: frozenset[int]) -> None:
        """Close these links, and put back as in the file any that were closed before."""
        for link in sorted(self._closed - links):
            if self.network.link_kind[link] == LinkKind.CHECK_VALVE_PIPE:
                self._retype(link, LinkKind.CHECK_VALVE_PIPE)
            else:
                self._switch(link, *self._settings_before_closing.pop(link))
        for link in sorted(links - self._closed):
            if self.network.link_kind[link] == LinkKind.CHECK_VALVE_PIPE:
                self._retype(link, LinkKind.PIPE)
            else:
                status = self._project.number("getlinkvalue", link + 1, Link.INITSTATUS)
                setting = self._project.number("getlinkvalue", link + 1, Link.INITSETTING)
                fixed_open = status == 1 and self.network.link_kind[link] > LinkKind.PUMP
                self._settings_before_closing[link] = (status > 0, 0.0 if fixed_open else setting)
            self._switch(link, False, 0.0)
        self._closed = links

    def _retype(self, link: int, kind: LinkKind) -> None:
        """A check-valve pipe takes no status, and changes its type only while the solver is shut."""
        self._settled = None
        self._project.call("closeH")
        self._project.retype(link + 1, kind)
        self._project.call("openH")

    def _switch(self, link: int, is_open: bool, setting: float) -> None:
        kind = self.network.link_kind[link]
        if is_open and setting and kind >= LinkKind.PUMP and kind != LinkKind.GPV:
            if kind == LinkKind.PUMP:
                self._project.call("setlinkvalue", link + 1, Link.INITSTATUS, 1.0)
            self._project.call("setlinkvalue", link + 1, Link.INITSETTING, setting)
        else:
            self._project.call("setlinkvalue", link + 1, Link.INITSTATUS, float(is_open))

    def set_diameters(self, diameters_mm: Mapping[int, float]) -> None:
        """Give these pipes new diameters, and every other its own."""
        for link in sorted(self._diameters.keys() | diameters_mm.keys()):
            if self._diameters.get(link) != diameters_mm.get(link):
                self._settled = None
                diameter = float(diameters_mm.get(link, self.network.diameter_mm[link]))
                self._project.call("setlinkvalue", link + 1, Link.DIAMETER, diameter / self._millimetres)
        self._diameters = dict(diameters_mm)

    def start(self, duration_s: int) -> None:
        """Begin a run of this length; then `solve_step` and `advance` by turns."""
        self._settled = None
        self._project.set_time(Time.DURATION, duration_s)
        self._project.call("initH", _FRESH_FLOWS)

    def solve_step(self) -> tuple[int, bool]:
        """Returns the step's time, and whether the equations converged."""
        time, warning = self._project.solve_step()
        return time, warning != UNBALANCED

    def advance(self) -> int:
        """Move on to the next step. Returns its distance in seconds, 0 at the end."""
        return self._project.seconds("nextH")

    def instant(self, time_s: int, head_m: Floats) -> Instant:
        """Record the step just solved."""
        switches: tuple[tuple[bool, float], ...] = ()
        if self._switched:
            state, setting = self._links(Link.PUMP_STATE)[self._switched], self._links(Link.SETTING)[self._switched]
            regulating = (self.network.link_kind[self._switched] > LinkKind.PUMP) & (setting != 0)
            switches = tuple(zip(((state != _SWITCHED_OFF) | regulating).tolist(), setting.tolist(), strict=True))
        return Instant(time_s, tuple(head_m[self._tanks].tolist()), switches)

    def freeze(self, instant: Instant) -> None:
        """Hold the model at an instant for `solve`. Its controls and rules are gone for good."""
        project, self._settled = self._project, None
        for count, delete in ((Count.CONTROLCOUNT, "deletecontrol"), (Count.RULECOUNT, "deleterule")):
            for index in range(project.integer("getcount", count), 0, -1):
                project.call(delete, index)
        project.set_time(Time.DURATION, 0)
        project.set_time(Time.PATTERNSTART, self._pattern_start + instant.time_s)
        for tank, head in zip(self._tanks.tolist(), instant.tank_head_m, strict=True):
            if limits := self._level_limits[tank]:
                level = (head - float(self.elevation_m[tank])) / self._metres
                project.call("setnodevalue", tank + 1, Node.TANKLEVEL, min(max(level, limits[0]), limits[1]))
        for link, (is_open, setting) in zip(self._switched, instant.switches, strict=True):
            self._switch(link, is_open, setting)

    @cached_property
    def _level_limits(self) -> dict[int, tuple[float, float] | None]:
        """Each tank's limits, drawn in by a hair and set anew.

        EPANET refuses a level that rounding puts outside them, and holds a tank full or empty only exactly at them.
        """
        project, limits = self._project, dict.fromkeys(self._tanks.tolist())
        for tank in limits:
            low, high = (project.number("getnodevalue", tank + 1, code) for code in (Node.MINLEVEL, Node.MAXLEVEL))
            if high - low > 4 * _HAIR:
                limits[tank] = low, high = low + _HAIR, high - _HAIR
                for code, level in ((Node.TANKLEVEL, (low + high) / 2), (Node.MINLEVEL, low), (Node.MAXLEVEL, high)):
                    project.call("setnodevalue", tank + 1, code, level)
        return limits

    def solve(self) -> State | None:
        """Solve the frozen instant from fresh flows, so that earlier solves do not matter; None if EPANET cannot."""
        self._project.call("initH", _FRESH_FLOWS)
        return self._settle()

    def solve_from_last(self) -> State | None:
        """As `solve`, but from the last solution where only a few plain pipes have opened or closed since.

        On a city that takes a quarter of the iterations, and leaves heads out by a centimetre or so.
        """
        changed = sorted(self._closed ^ (self._settled or frozenset()))
        plain = (self.network.link_kind[changed] == LinkKind.PIPE) & ~self.network.starts_closed[changed]
        if self._settled is None or len(changed) > _FEW_PIPES or not plain.all():
            return self.solve()
        for link in changed:
            self._project.call("setlinkvalue", link + 1, Link.STATUS, float(link not in self._closed))
        return self._settle() or self.solve()

    def _settle(self) -> State | None:
        self._settled = None
        try:
            state = self.state() if self.solve_step()[1] else None
        except EpanetError:
            return None
        if state and np.abs(state.head_m).max() < _SANE_HEAD_M:
            self._settled = self._closed
        return state

    def state(self) -> State:
        head = self._nodes(Node.HEAD) * self._metres
        return State(head, self._nodes(Node.DEMAND) * self._litres, self._links(Link.FLOW) * self._litres)

    def requested_lps(self) -> Floats:
        """What consumers ask for, leaks apart; negative at an inflow junction."""
        return np.where(self.network.node_kind == NodeKind.JUNCTION, self._nodes(Node.FULLDEMAND) * self._litres, 0)

    def delivered_lps(self) -> Floats:
        return np.where(self.network.node_kind == NodeKind.JUNCTION, self._nodes(Node.DEMANDFLOW) * self._litres, 0)

    def leakage_lps(self) -> Floats:
        leaks = (self._nodes(Node.EMITTERFLOW) + self._nodes(Node.LEAKAGEFLOW)) * self._litres
        return np.where(self.network.node_kind == NodeKind.JUNCTION, leaks, 0)

    def open_links(self) -> Mask:
        return self._links(Link.STATUS) > 0

    def _nodes(self, code: Node) -> Floats:
        return self._project.values(code, self._node_count)[: len(self.network.node_ids)]

    def _links(self, code: Link) -> Floats:
        return self._project.values(code, self._link_count)[: len(self.network.link_ids)]
