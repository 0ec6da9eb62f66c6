"""A network held open in EPANET, spoken to in SI units and array positions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.hydraulics.export_positions import ExportPositions
from sectora.hydraulics.reservoirs import Reservoirs
from sectora.hydraulics.switches import Switch, Switches
from sectora.hydraulics.toolkit import UNBALANCED, Count, EpanetError, Link, Node, Option, Project, Time
from sectora.hydraulics.workarounds import anchor_islands, correct_pump_power, power_pumps
from sectora.network import LinkKind, Network, NodeKind

# EPANET's own codes.
_PRESSURE_IN_METRES = 2.0
_PRESSURE_DRIVEN = 1
_SHORT_OF_HEAD = 0  # a pump's state
_ITERATIONS = 0
_FRESH_FLOWS = 10

_LEVEL_MARGIN = 1e-7  # in the file's unit: more than EPANET's rounding of a tank's level, and too little to matter
_MOST_WARM_TRIALS = 30.0  # past these, valves are hunting, and fresh flows settle sooner
_MAX_SWITCHED_PIPES = 12  # the more that have switched, the less the last solution helps as a start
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
    switches: tuple[Switch, ...]


@dataclass(frozen=True)
class PressureDemand:
    """How a pressure-driven model delivers: nothing under `zero_m`, all over `required_m`, and by a power between."""

    zero_m: float
    required_m: float
    exponent: float


class Engine:
    """Solves a network again and again, changing only what differs from one solve to the next.

    Given the `plain` network of which `network` is an export, it speaks in the plain one's positions: a pipe and the
    valve fitted to it then count as one link. `project` is always in the export's.
    """

    def __init__(self, network: Network, demand_factor: float = 1.0, *, plain: Network | None = None) -> None:
        self.positions = ExportPositions.of(network, plain or network)
        self.network = self.positions.network
        self._model = network
        self.project = Project(network.solver_text)
        try:
            self._prepare()
            self.set_demand_factor(demand_factor)
        except BaseException:
            self.close()
            raise

    def _prepare(self) -> None:
        model = self._model
        project = self.project
        self._litres = model.units.litres_per_second
        self._metres = model.units.metres
        correct_pump_power(project, model)
        anchor_islands(project, model)
        self._node_count = project.integer("getcount", Count.NODECOUNT)
        self._link_count = project.integer("getcount", Count.LINKCOUNT)
        self._multiplier = project.number("getoption", Option.DEMANDMULT)
        self._pattern_start = project.seconds("gettimeparam", Time.PATTERNSTART)
        self.most_trials = int(project.number("getoption", Option.TRIALS))
        self.step_s = project.seconds("gettimeparam", Time.HYDSTEP)
        self.duration_s = project.seconds("gettimeparam", Time.DURATION)
        self.elevation_m = self.read(Node.ELEVATION) * self._metres
        self.tank_min_m = self.read(Node.MINLEVEL) * self._metres
        self.tank_max_m = self.read(Node.MAXLEVEL) * self._metres
        volume_m3 = (self.read(Node.MAXVOLUME) - self.read(Node.MINVOLUME)) * self._metres**3
        self.tank_area_m2 = volume_m3 / (self.tank_max_m - self.tank_min_m).clip(1e-9)
        by_pressure, zero, required, exponent = project.demand_model()
        per_metre = model.units.pressure_per_metre
        self.pressure_demand = PressureDemand(zero / per_metre, required / per_metre, exponent) if by_pressure else None
        self._tanks: Ints = np.flatnonzero(self.network.node_kind == NodeKind.TANK)
        self._pumps: Ints = np.flatnonzero(self.network.link_kind == LinkKind.PUMP)
        self._is_junction: Mask = self.network.node_kind == NodeKind.JUNCTION
        self._switches = Switches(project, model)
        self.reservoirs = Reservoirs(project, model)
        self._closed: frozenset[int] = frozenset()
        self._settled: frozenset[int] | None = None  # what was closed in the last solution, while nothing else differs
        self._starts_with_backflow = False
        self._diameters: dict[int, float] = {}
        self._before_closing: dict[int, Switch] = {}
        project.call("setoption", Option.STATUS_REPORT, 0.0)
        project.call("openH")

    def close(self) -> None:
        self.project.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def mark_changed(self) -> None:
        """Say that the project was changed from outside."""
        self._settled = None

    def set_demand_factor(self, factor: float) -> None:
        self._settled = None
        self.project.call("setoption", Option.DEMANDMULT, float(self._multiplier * factor))

    def drive_by_pressure(self, nothing_m: float, required_m: float) -> None:
        """From now on deliver nothing under one pressure, all over the other, and by the square root between."""
        self._settled = None
        self.project.call("setoption", Option.PRESS_UNITS, _PRESSURE_IN_METRES)
        self.project.call("setdemandmodel", _PRESSURE_DRIVEN, float(nothing_m), float(required_m), 0.5)
        self.stop_backflow()

    def stop_backflow(self) -> None:
        """From now on no emitter draws water in at negative pressure, which would prop up a network under stress."""
        self._settled = None
        if self.project.number("getoption", Option.EMITBACKFLOW):
            self._starts_with_backflow = bool(power_pumps(self.project, self._model)) and self.may_leak()
        self.project.call("setoption", Option.EMITBACKFLOW, 0.0)

    def lift_sources(self, metres: float) -> None:
        """Stand every reservoir and tank this much higher than in the file."""
        self.reservoirs.lift(metres)
        for node in self._tanks.tolist():
            elevation = float(self.elevation_m[node] + metres) / self._metres
            self.project.call("setnodevalue", int(self.positions.nodes[node]) + 1, Node.ELEVATION, elevation)
        self._settled = None
        vars(self).pop("_level_limits", None)  # moving a tank rounds its limits

    def set_closed(self, links: frozenset[int]) -> None:
        """Close these links, and put back as in the file any that were closed before."""
        if self.network is not self._model:
            links = frozenset(self.positions.links[list(links)].tolist())
        for link in sorted(self._closed - links):
            if self._model.link_kind[link] == LinkKind.CHECK_VALVE_PIPE:
                self._retype(link, LinkKind.CHECK_VALVE_PIPE)
            else:
                self._switches.set(link, self._before_closing.pop(link))
        for link in sorted(links - self._closed):
            if self._model.link_kind[link] == LinkKind.CHECK_VALVE_PIPE:
                self._retype(link, LinkKind.PIPE)
            else:
                self._before_closing[link] = self._switches.initial(link)
            self._switches.set(link, Switch(is_open=False))
        self._closed = links

    def _retype(self, link: int, kind: LinkKind) -> None:
        """A check-valve pipe takes no status, and changes its type only while the solver is shut."""
        self._settled = None
        self.project.call("closeH")
        self.project.retype(link + 1, kind)
        self.project.call("openH")

    def set_diameters(self, diameters_mm: Mapping[int, float]) -> None:
        """Give these pipes new diameters, and every other its own."""
        for link in sorted(self._diameters.keys() | diameters_mm.keys()):
            if self._diameters.get(link) != diameters_mm.get(link):
                self._settled = None
                diameter = float(diameters_mm.get(link, self.network.diameter_mm[link]))
                index = int(self.positions.links[link]) + 1
                self.project.call("setlinkvalue", index, Link.DIAMETER, diameter / self._model.units.millimetres)
        self._diameters = dict(diameters_mm)

    def start(self, duration_s: int) -> None:
        """Begin a run of this length; then `solve_step` and `advance` by turns."""
        self._settled = None
        self.project.set_time(Time.DURATION, duration_s)
        self.project.call("initH", _FRESH_FLOWS)

    def solve_step(self) -> tuple[int, bool]:
        """Solve the current step. Returns its time, and whether the equations converged."""
        time, warning = self.project.solve_step()
        return time, warning != UNBALANCED

    def iterations(self) -> int:
        """How many iterations the last solve took."""
        return int(self.project.number("getstatistic", _ITERATIONS))

    def advance(self) -> int:
        """Move on to the next step. Returns its distance in seconds, 0 at the end."""
        return self.project.seconds("nextH")

    def instant(self, time_s: int, head_m: Floats) -> Instant:
        """Record the step just solved."""
        return Instant(time_s, tuple(head_m[self._tanks].tolist()), self._switches.record())

    def freeze(self, instant: Instant, *, keep_pressure_controls: bool = False) -> None:
        """Hold the model at an instant for `solve`. Its controls and rules are gone for good.

        Controls on a junction's pressure act within a solve, as when a fire starts a pump, so they may be kept.
        """
        self._settled = None
        project = self.project
        watched = [control.node for control in project.controls()] if keep_pressure_controls else []
        for index in range(project.integer("getcount", Count.CONTROLCOUNT), 0, -1):
            node = watched[index - 1] if watched else 0
            if not (node and self._model.node_kind[node - 1] == NodeKind.JUNCTION):
                project.call("deletecontrol", index)
        for index in range(project.integer("getcount", Count.RULECOUNT), 0, -1):
            project.call("deleterule", index)
        project.set_time(Time.DURATION, 0)
        project.set_time(Time.PATTERNSTART, self._pattern_start + instant.time_s)
        for tank, head in zip(self._tanks.tolist(), instant.tank_head_m, strict=True):
            index = int(self.positions.nodes[tank])
            if limits := self._level_limits[index]:
                level = (head - float(self.elevation_m[tank])) / self._metres
                project.call("setnodevalue", index + 1, Node.TANKLEVEL, min(max(level, limits[0]), limits[1]))
        self._switches.restore(instant.switches)

    @cached_property
    def _level_limits(self) -> dict[int, tuple[float, float] | None]:
        """Each tank's limits, drawn in by a hair and set anew.

        EPANET refuses a level that rounding puts outside them, and holds a tank full or empty only exactly at them.
        """
        project = self.project
        limits = dict.fromkeys(self.positions.nodes[self._tanks].tolist())
        for tank in limits:
            low, high = (project.number("getnodevalue", tank + 1, code) for code in (Node.MINLEVEL, Node.MAXLEVEL))
            if high - low > 4 * _LEVEL_MARGIN:
                limits[tank] = low, high = low + _LEVEL_MARGIN, high - _LEVEL_MARGIN
                for code, level in ((Node.TANKLEVEL, (low + high) / 2), (Node.MINLEVEL, low), (Node.MAXLEVEL, high)):
                    project.call("setnodevalue", tank + 1, code, level)
        return limits

    def solve(self) -> State | None:
        """Solve the frozen instant from fresh flows, so that earlier solves do not matter; None if EPANET cannot."""
        self.project.call("initH", _FRESH_FLOWS)
        if self._starts_with_backflow and not self._settles_with_backflow():
            self.project.call("initH", _FRESH_FLOWS)
        return self._settle()

    def _settles_with_backflow(self) -> bool:
        """Without it, the first steps from fresh flows can stop a constant-power pump, which then never restarts."""
        self.project.call("setoption", Option.EMITBACKFLOW, 1.0)
        self._settle()
        self.project.call("setoption", Option.EMITBACKFLOW, 0.0)
        return self._settled is not None

    def solve_from_last(self) -> State | None:
        """As `solve`, but from the last solution where only a few plain pipes have opened or closed since.

        On a city that takes a quarter of the iterations, and leaves heads out by a centimetre or so.
        """
        changed = sorted(self._closed ^ (self._settled or frozenset()))
        plain = (self._model.link_kind[changed] == LinkKind.PIPE) & ~self._model.starts_closed[changed]
        if self._settled is None or len(changed) > _MAX_SWITCHED_PIPES or not plain.all():
            return self.solve()
        for link in changed:
            self.project.call("setlinkvalue", link + 1, Link.STATUS, float(link not in self._closed))
        return self.solve_again()

    @property
    def can_solve_again(self) -> bool:
        """The last solve left flows to start from, and no control can have switched a link in it."""
        return self._settled == self._closed and not self.project.integer("getcount", Count.CONTROLCOUNT)

    def solve_again(self) -> State | None:
        """Solve from the flows as they are, or failing that from fresh ones."""
        trials = self.project.number("getoption", Option.TRIALS)
        self.project.call("setoption", Option.TRIALS, min(trials, _MOST_WARM_TRIALS))
        state = self._settle()
        self.project.call("setoption", Option.TRIALS, trials)
        return state if state and self.iterations() <= _MOST_WARM_TRIALS else self.solve()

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
        head = self.read(Node.HEAD) * self._metres
        return State(head, self.read(Node.DEMAND) * self._litres, self.read(Link.FLOW) * self._litres)

    def prv_readings(self, state: State) -> Floats:
        """A row for each of `positions.prvs` at the step just solved: its flow, and the heads at inlet and outlet."""
        at, head = self.positions, state.head_m
        if self.network is not self._model:  # a fitted valve's inlet is no node of the plain network
            head = self.project.values(Node.HEAD, self._node_count) * self._metres
        return np.column_stack([np.abs(state.flow_lps[at.prvs]), head[self._model.ends[at.valves[at.prvs]]]])

    def requested_lps(self) -> Floats:
        """What consumers ask for, leaks apart; negative at an inflow junction."""
        return np.where(self._is_junction, self.read(Node.FULLDEMAND) * self._litres, 0)

    def delivered_lps(self) -> Floats:
        return np.where(self._is_junction, self.read(Node.DEMANDFLOW) * self._litres, 0)

    def may_leak(self) -> bool:
        """Whether any node has an emitter, or any pipe leaks, as the project stands."""
        return any(self.read(code).any() for code in (Node.EMITTER, Link.LEAK_AREA, Link.LEAK_EXPANSION))

    def leakage_lps(self) -> Floats:
        """What leaks out. Water that an emitter draws in is no leakage, and is not taken off it."""
        leaks = (self.read(Node.EMITTERFLOW).clip(0) + self.read(Node.LEAKAGEFLOW)) * self._litres
        return np.where(self._is_junction, leaks, 0)

    def backflow_lps(self) -> Floats:
        """What emitters draw in at negative pressure."""
        drawn = (-self.read(Node.EMITTERFLOW)).clip(0) * self._litres
        return np.where(self._is_junction, drawn, 0)

    def open_links(self) -> Mask:
        is_open = self.project.values(Link.STATUS, self._link_count) > 0
        if self.network is self._model:
            return is_open[: len(self.positions.links)]
        return is_open[self.positions.links] & is_open[self.positions.valves]

    def stalled_pumps(self) -> Ints:
        """The pumps that are switched on, and cannot lift against the head that they meet."""
        states = self.project.values_at(Link.PUMP_STATE, self.positions.links[self._pumps])
        return np.asarray(self._pumps[states == _SHORT_OF_HEAD])

    def read(self, code: Node | Link) -> Floats:
        """One property of every node or every link, in the file's units."""
        is_node = isinstance(code, Node)
        values = self.project.values(code, self._node_count if is_node else self._link_count)
        at = self.positions.nodes if is_node else self.positions.links
        return values[: len(at)] if self.network is self._model else values[at]
