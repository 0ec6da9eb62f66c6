"""One trial run of PRV settings, reduced as it goes to what a search needs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.design.pressure_report import SiteKind
from sectora.graph import components
from sectora.hydraulics.engine import Instant, State
from sectora.hydraulics.period import CUBIC_METRES_A_DAY
from sectora.hydraulics.toolkit import EpanetError
from sectora.network.patching.valves import HOURS
from sectora.pressure.fire_duty import FireHour
from sectora.pressure.fire_trials import FireLimit

if TYPE_CHECKING:
    from sectora.pressure.simulator import PrvSimulator

IDLE_M = 0.05  # a valve that never takes this much head does not act

_BROKEN_M = 1000.0  # the violation of a broken run, so that it ranks below those that merely break a limit
_LEAST_MARGIN_M = 2e-4  # the exported text is solved in another order, so it may differ by less than this
_MOST_TANK_STRAIN = 0.99  # of a tank's allowance, for the same reason
_LEAST_FIRE_ROOM_M = 0.5  # a valve opens up in a fire, so a hydrant loses less than the valve takes in ordinary use
_DEAD_BAND_M = 0.005  # about its inlet's pressure: wider than EPANET's own, and narrower than a step of the settings
_NOTABLY_SHORT = 0.5  # of a tank's allowance at the end: from there on it is worth solves to find the cause


@dataclass(frozen=True, order=True)
class ValveSite:
    """Where a valve goes: on a link, at the node that its water flows to."""

    link: int
    outlet: int
    kind: SiteKind = field(compare=False)
    closed: bool = False  # the pipe is closed instead, which trials take as a valve set to 0


SiteGroup = tuple[ValveSite, ...]


def new_valves(sites: Iterable[ValveSite]) -> int:
    return sum(site.kind != "existing" for site in sites)


@dataclass(frozen=True)
class SolvedStep:
    """One step of a trial, in the positions of the network with its valves."""

    state: State
    is_open: Mask
    leakage_lps: Floats
    score: float
    demand_lps: float  # all that leaves at the customers' junctions


class PrvTrial:
    """A run of some settings, given by slot and valve. Arrays by node and link are in the baseline's positions."""

    def __init__(self, simulator: "PrvSimulator", settings_m: Floats) -> None:
        self.simulator = simulator
        self.sites = simulator.sites
        self.settings_m = settings_m
        self.time_s = 0
        self.ended = False
        self.broken = False  # EPANET failed, the valves hunt, a pump stalls, or nodes are cut off
        self.seconds: Floats = np.zeros(HOURS)  # how long the run spent in each hour of the clock
        self.hardest: dict[int, SolvedStep] = {}  # of each hour: the lowest outlets, then the greatest demand
        self._hardness: dict[int, tuple[float, float]] = {}
        self.margins_m: Floats = np.full((HOURS, len(simulator.constraints.bounds)), np.inf)
        """The least margin of each constraint, by hour of the clock. The first are the nodes' spare pressures."""
        self.lowest_m: Floats = np.full((HOURS, len(simulator.positions.nodes)), np.inf)  # pressure, by hour and node
        self.instants: list[Instant] = []  # kept only where fires are tried or tanks must be refilled
        self.fires: list[FireLimit] = []  # those that limit the settings, or nearly do
        self.fire_rooms_m: dict[FireHour, Floats] = {}  # what each hydrant is expected to have to spare
        self.throttling_m: Floats = np.zeros(len(self.sites))  # the most head that each takes, or a new one holds back
        self.stuck: Mask = np.zeros(settings_m.shape, bool)
        """EPANET never reopens a shut valve that is set to exactly the pressure at its inlet."""
        self.least_flow_lps: Floats = np.full(len(simulator.positions.links), np.inf)
        self.most_flow_lps: Floats = -self.least_flow_lps
        self.last_tank_head_m: Floats = np.zeros(len(simulator.tanks))
        self.last_full_s: Floats = np.zeros(len(simulator.tanks))  # when each tank was last full; 0 if never
        self.refill_strain: Floats = np.zeros(len(simulator.tanks))
        """The share of its allowance by which the valves keep each tank that must be refilled short of that."""
        self._hardest_at: dict[int, int] = {}  # the number of each hardest step
        self._tank_integral: Floats = np.zeros(len(simulator.tanks))
        self._outflow_litres: Floats = np.zeros(len(simulator.positions.nodes))
        self._leaked_litres = 0.0
        self._score_integral = 0.0
        self._steps = 0
        self._iterations = 0
        self._is_new: Mask = np.array([site.kind != "existing" for site in self.sites], bool)
        self._ever_open: Mask = np.zeros(len(self.sites), bool)
        self._never_filled: Mask = np.ones(len(simulator.constraints.tanks.must_fill), bool)

    def step(self) -> None:
        """Solve the step at `time_s`, and move on to the next."""
        simulator = self.simulator
        engine = simulator.engine
        before = simulator.baseline.run
        try:
            _, balanced = engine.solve_step()
        except EpanetError:
            self.ended = self.broken = True
            return
        step = simulator.read_step()
        self._iterations += engine.iterations()
        self.broken |= self._iterations > simulator.most_iterations
        self.broken |= not (balanced or before.unbalanced_steps)
        self.broken |= not simulator.may_stall[engine.stalled_pumps()].all()
        if simulator.constraints.fire_hours or simulator.constraints.tanks.refilled.any():
            self.instants.append(engine.instant(self.time_s, step.state.head_m))
        span_s = engine.advance()
        self._record(step, seconds=span_s or int(not self._steps))  # a single instant counts as one second
        self._steps += 1
        self.time_s += span_s
        self.ended = not span_s or self.broken or self._steps > simulator.most_steps
        self.broken |= not np.isfinite(self._leaked_litres)
        self.broken |= self.ended and (self.time_s < before.end_s or self._cuts_off())

    def _cuts_off(self) -> bool:
        """A valve that is always shut may leave nodes with no path to a source."""
        if self._ever_open.all():
            return False
        before = self.simulator.baseline.run
        passes = before.ever_open.copy()
        passes[[site.link for site in self.sites]] = self._ever_open
        piece = components(len(before.supplied), before.network.ends[passes])
        return not np.isin(piece[before.supplied], piece[before.is_source]).all()

    def _record(self, step: SolvedStep, seconds: int) -> None:
        simulator = self.simulator
        state = step.state
        hour = simulator.timetable.hour_at(self.time_s)
        measured = simulator.measure(state)
        np.minimum(self.lowest_m[hour], measured[: self.lowest_m.shape[1]], out=self.lowest_m[hour])
        margins = measured - simulator.constraints.bounds_at(self.time_s)
        np.minimum(self.margins_m[hour], margins, out=self.margins_m[hour])
        flow = state.flow_lps[simulator.positions.links]
        np.minimum(self.least_flow_lps, flow, out=self.least_flow_lps)
        np.maximum(self.most_flow_lps, flow, out=self.most_flow_lps)
        loss, outlet = simulator.valve_loss_m(state.head_m), simulator.outlet_pressure_m(state)
        np.maximum(self.throttling_m, np.where(self._is_new, np.abs(loss), loss), out=self.throttling_m)
        slot, is_open = simulator.timetable.slot_of[hour], step.is_open[simulator.valves]
        if not is_open.all():
            self.stuck[slot] |= (
                ~is_open & (loss > IDLE_M) & (np.abs(outlet + loss - self.settings_m[slot]) < _DEAD_BAND_M)
            )
        hardness = -round(float(outlet.sum()), 2), step.demand_lps
        if hour not in self.hardest or hardness > self._hardness[hour]:
            self.hardest[hour] = step
            self._hardness[hour] = hardness
            self._hardest_at[hour] = self._steps
        outflow = state.outflow_lps[simulator.positions.nodes]
        tank_figure = state.head_m if simulator.baseline.run.duration_s else state.outflow_lps
        self.seconds[hour] += seconds
        self._leaked_litres += seconds * float(step.leakage_lps.sum())
        self._score_integral += seconds * step.score
        self._outflow_litres += seconds * outflow
        self._tank_integral += seconds * tank_figure[simulator.tanks]
        self.last_tank_head_m = state.head_m[simulator.tanks]
        self.last_full_s[self.last_tank_head_m >= simulator.constraints.tanks.full_head_m] = self.time_s
        self._never_filled &= outflow[simulator.constraints.tanks.must_fill] <= 0
        self._ever_open |= is_open

    def neutral_settings_m(self, sites: Sequence[ValveSite]) -> Floats:
        """Settings for more valves, by slot, that leave their outlets' pressures about as they are."""
        outlets = [site.outlet for site in sites]
        return self.simulator.timetable.by_slot(self.lowest_m[:, outlets], np.maximum).clip(0)

    def rooms_m(self) -> Floats:
        """The margins by hour, less what the hydrants need for their fires."""
        timetable = self.simulator.timetable
        rooms = self.margins_m.clip(0)
        lowest = timetable.by_slot(self.lowest_m, np.minimum)
        for fire_hour, fire_rooms in self.fire_rooms_m.items():
            for hour in timetable.hours[np.isin(timetable.slot_of[timetable.hours], fire_hour.slots)].tolist():
                over_hardest = self.lowest_m[hour] - lowest[timetable.slot_of[hour]]
                floors = rooms[hour, : len(fire_rooms)]
                np.minimum(floors, fire_rooms.clip(_LEAST_FIRE_ROOM_M) + over_hardest, out=floors)
        return rooms

    @property
    def _duration_s(self) -> float:
        return max(float(self.seconds.sum()), 1)

    @property
    def leakage_m3_per_day(self) -> float:
        return self._leaked_litres / self._duration_s * CUBIC_METRES_A_DAY

    @property
    def score(self) -> float:
        """What the search lowers: the mean leakage in L/s, or the average zone pressure in m."""
        return self._score_integral / self._duration_s

    @property
    def mean_outflow_lps(self) -> Floats:
        return self._outflow_litres / self._duration_s

    @property
    def typical_flows_lps(self) -> Floats:
        return np.abs(self.most_flow_lps + self.least_flow_lps) / 2

    @property
    def power(self) -> Floats:
        """What each valve takes, in metres times L/s: a rough measure of what it does."""
        return self.typical_flows_lps[[site.link for site in self.sites]] * self.throttling_m

    @property
    def tank_strain(self) -> Floats:
        """The share of its allowance that each tank has used."""
        tanks = self.simulator.constraints.tanks
        return (tanks.before - self._tank_integral / self._duration_s) / tanks.allowance

    def measure_refills(self) -> None:
        """A tank may also end lower because a pump started later, so no more counts than the valves held back."""
        simulator = self.simulator
        tanks = simulator.constraints.tanks
        if not simulator.baseline.run.duration_s:
            self.refill_strain = np.where(tanks.refilled, self.tank_strain, 0)
            return
        short_m = np.where(tanks.refilled, tanks.end_head_m - self.last_tank_head_m, 0)
        if (short_m > _NOTABLY_SHORT * tanks.end_allowance_m).any():
            held_litres = np.zeros(len(short_m))
            for hour, step in self.hardest.items():
                simulator.without_valves.freeze(self.instants[self._hardest_at[hour]])
                if free := simulator.without_valves.solve():
                    held_lps = free.outflow_lps[tanks.nodes] - step.state.outflow_lps[simulator.tanks]
                    held_litres += self.seconds[hour] * held_lps
            short_m = np.minimum(short_m, (held_litres * tanks.m_per_litre).clip(0))
        self.refill_strain = short_m / tanks.end_allowance_m

    @property
    def starved_tanks(self) -> Ints:
        return self.simulator.constraints.tanks.nodes[self.refill_strain > 1]

    @property
    def is_beyond_mending(self) -> bool:
        """It is not valid, and has no slopes to say what would be."""
        return self.broken or any(limit.is_beyond_help for limit in self.fires)

    @property
    def violation(self) -> float:
        """How far the settings are from valid, roughly in metres; 0 if they are valid."""
        if self.broken:
            return _BROKEN_M
        limits = (_LEAST_MARGIN_M - self.margins_m.min(axis=1)).clip(0).sum()
        tanks = (self.tank_strain - _MOST_TANK_STRAIN).clip(0).sum()
        tanks += (self.refill_strain - 1).clip(0).sum()
        fires = -sum(min(limit.room_m, 0) for limit in self.fires)
        return float(limits + tanks + fires + self._never_filled.sum())
