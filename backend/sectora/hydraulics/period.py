"""A whole-period run, reduced as it goes so that memory does not grow with the number of steps."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.graph import components
from sectora.hydraulics.engine import Engine, Instant, PressureDemand, State
from sectora.hydraulics.power import Power
from sectora.hydraulics.toolkit import EpanetError
from sectora.messages import Message
from sectora.network import LinkKind, Network, NodeKind

CUBIC_METRES_A_DAY = 86.4
"""The volume in a flow of 1 L/s."""
HOURS_KEPT = 336
"""Pressures by hour are kept for a run's first two weeks."""

_NO_FLOW_LPS = 1e-3
_NIGHT_HOURS = 6  # from midnight: when the minimum night flow is looked for
_NIGHTS_KEPT_S = 7 * 86_400  # a week has every kind of night
# A run's budget of steps. A larger one lets more switching through, and a chattering control costs more time.
_STEPS_PER_REGULAR_STEP = 4
_SPARE_STEPS = 100
_CHEAP_STEPS = 20_000  # A small network gets this many in any case...
_CHEAP_LINK_STEPS = 10_000_000  # ...within this many steps times links.
_MAX_STEPS = 120_000
_MAX_LINK_STEPS = 200_000_000

Watcher = Callable[[int, State], None]
"""Is given each step's time and state, while the engine is still at that step."""


class Extreme:
    """The maximum or minimum that each element has had, and the step at which it first had it."""

    def __init__(self, count: int, kind: Literal["max", "min"]) -> None:
        self._beats = np.greater if kind == "max" else np.less
        self.value: Floats = np.full(count, -np.inf if kind == "max" else np.inf)
        self.step: Ints = np.zeros(count, np.intp)

    def see(self, values: Floats, step: int) -> None:
        beaten = self._beats(values, self.value)
        np.copyto(self.step, step, where=beaten)
        np.copyto(self.value, values, where=beaten)


@dataclass
class Run:
    """What EPANET did over a period. Means are weighted by time.

    `ending` is "halted" when EPANET gave up before the end, and "abandoned" when the run used up its steps.
    """

    network: Network
    duration_s: int
    elevation_m: Floats
    tank_min_m: Floats
    tank_max_m: Floats
    tank_area_m2: Floats
    pressure_demand: PressureDemand | None
    ending: Literal["complete", "halted", "abandoned"] = "complete"
    instants: list[Instant] = field(default_factory=list)
    total_demand_lps: list[float] = field(default_factory=list)
    total_leakage_lps: list[float] = field(default_factory=list)
    lowest_by_hour_m: list[Floats] = field(default_factory=list)
    power_by_hour: list[Power] = field(default_factory=list)
    """The power at each hour's first step."""
    night_lps: list[Floats] = field(default_factory=list)
    """Each node's outflow at the first step of each hour from midnight to 6, in the first week."""
    prvs: list[int] = field(default_factory=list)
    """The links that are a PRV or have one fitted."""
    prv_readings: list[Floats] = field(default_factory=list)
    unbalanced_times_s: list[int] = field(default_factory=list)
    unstable_times_s: list[int] = field(default_factory=list)
    """The steps that balanced only once all trials were spent, so with links that may still have been switching."""
    iterations: int = 0
    peak_step: int = 0
    peak: State = field(init=False)
    night_step: int = 0
    """The first step of least total demand."""
    night: State = field(init=False)

    def __post_init__(self) -> None:
        nodes, links = len(self.network.node_ids), len(self.network.link_ids)
        self.min_pressure = Extreme(nodes, "min")
        self.max_pressure = Extreme(nodes, "max")
        self.max_inflow = Extreme(nodes, "max")  # into a tank, or to a junction's consumers
        self.max_flow = Extreme(links, "max")  # in either direction
        self.least_inflow_lps: Floats = np.full(nodes, np.inf)
        self.least_flow_lps: Floats = np.full(links, np.inf)  # signed, as the next is
        self.greatest_flow_lps: Floats = np.full(links, -np.inf)
        self.has_demand: Mask = np.zeros(nodes, bool)
        self.is_source: Mask = self.network.node_kind != NodeKind.JUNCTION
        self.ever_open: Mask = np.zeros(links, bool)
        self.ever_stalled: Mask = np.zeros(links, bool)
        self.idle_step: Ints = np.full(links, -1, np.intp)  # the last at which a pump was on, and had no flow
        self.switchings: Ints = np.zeros(links, np.intp)
        self.mean_head_m: Floats = np.zeros(nodes)
        self.mean_demand_lps: Floats = np.zeros(nodes)
        self.mean_outflow_lps: Floats = np.zeros(nodes)
        self.mean_leakage_lps: Floats = np.zeros(nodes)
        self.mean_backflow_lps: Floats = np.zeros(nodes)  # drawn in by emitters
        self.mean_flow_lps: Floats = np.zeros(links)

    @property
    def unbalanced_steps(self) -> int:
        return len(self.unbalanced_times_s)

    @property
    def end_s(self) -> int:
        return self.instants[-1].time_s

    @property
    def peak_time_s(self) -> int:
        return self.instants[self.peak_step].time_s

    @property
    def lowest_m(self) -> Floats:
        return self.min_pressure.value

    @property
    def highest_m(self) -> Floats:
        return self.max_pressure.value

    @cached_property
    def supplied(self) -> Mask:
        """Nodes with a path to a source through links that are ever open. EPANET itself is silent on this."""
        piece = components(len(self.is_source), self.network.ends[self.ever_open])
        return np.isin(piece, piece[self.is_source])

    @cached_property
    def customers(self) -> Mask:
        """Supplied junctions with demand."""
        return self.has_demand & self.supplied

    @property
    def leakage_m3_per_day(self) -> float:
        return float(self.mean_leakage_lps.sum()) * CUBIC_METRES_A_DAY

    @property
    def leakage_by_hour_lps(self) -> Floats:
        """Mean leakage in each hour of `lowest_by_hour_m`. A step holds until the next; the last, for an hour."""
        times = [*(instant.time_s for instant in self.instants), self.end_s + 3600]
        volumes = np.concatenate([[0], np.cumsum(np.diff(times) * self.total_leakage_lps)])
        return np.asarray(np.diff(np.interp(3600 * np.arange(len(self.lowest_by_hour_m) + 1), times, volumes)) / 3600)

    @property
    def lowest_step(self) -> int:
        """The step at which the worst customer is at its worst."""
        return int(self.min_pressure.step[np.where(self.customers, self.lowest_m, np.inf).argmin()])

    @property
    def mean_delivered_lps(self) -> Floats:
        """What each junction's customers get."""
        taken = self.mean_outflow_lps - self.mean_leakage_lps + self.mean_backflow_lps
        return np.where(self.has_demand, taken, 0).clip(0)

    def pressure_at_m(self, time_s: int) -> Floats:
        """Each node's lowest pressure in the hour of this instant."""
        hour = time_s // 3600
        return self.lowest_by_hour_m[hour] if hour < len(self.lowest_by_hour_m) else self.lowest_m

    def readings_of(self, prv: int) -> Floats:
        """Three rows, by step: the flow of the valve at this link, and the heads at its inlet and its outlet."""
        row = self.prvs.index(prv)
        return np.array([step[row] for step in self.prv_readings]).T

    def instant_near(self, time_s: int) -> Instant:
        return min(self.instants, key=lambda instant: abs(instant.time_s - time_s))


def step_budget(engine: Engine, duration_s: int) -> int:
    """Room for every regular step and plenty of switching, but not for controls that chatter by the second."""
    links = max(len(engine.network.link_ids), 1)
    regular = duration_s // max(engine.step_s, 1) + 1
    generous = max(_STEPS_PER_REGULAR_STEP * regular + _SPARE_STEPS, min(_CHEAP_LINK_STEPS // links, _CHEAP_STEPS))
    return min(generous, _MAX_STEPS, _MAX_LINK_STEPS // links)


def simulate(
    engine: Engine,
    hours: float | None = None,
    *,
    peak_time_s: int | None = None,
    max_steps: int | None = None,
    watch: Watcher | None = None,
) -> Run:
    """Run the model's period, or so many hours in its place.

    `Run.peak` is the step nearest `peak_time_s`; without one, the first step of greatest total demand.
    """
    duration = engine.duration_s if hours is None else round(hours * 3600)
    tanks = engine.tank_min_m, engine.tank_max_m, engine.tank_area_m2
    run = Run(engine.network, duration, engine.elevation_m, *tanks, engine.pressure_demand)
    run.prvs = engine.positions.prvs.tolist()
    budget = max_steps or step_budget(engine, duration)
    at_nodes = run.mean_head_m, run.mean_demand_lps, run.mean_outflow_lps, run.mean_leakage_lps, run.mean_backflow_lps
    means = (*at_nodes, run.mean_flow_lps)
    pumps = np.flatnonzero(engine.network.link_kind == LinkKind.PUMP)
    may_leak, nothing = engine.may_leak(), np.zeros(len(engine.network.node_ids))
    was_open = None
    weight = 0
    engine.start(duration)
    for step in range(budget):
        try:
            time, balanced = engine.solve_step()
        except EpanetError:
            if not step:
                raise
            break
        state = engine.state()
        if not np.isfinite(state.head_m).all():
            if not step:
                raise EpanetError(Message("service.no_finite_heads"))
            break
        requested = engine.requested_lps()
        is_open = engine.open_links()
        leakage, backflow = (engine.leakage_lps(), engine.backflow_lps()) if may_leak else (nothing, nothing)
        values = (state.head_m, requested.clip(0), state.outflow_lps, leakage, backflow, state.flow_lps)
        run.total_leakage_lps.append(float(leakage.sum()))
        run.instants.append(engine.instant(time, state.head_m))
        _record(run, state, requested, peak_time_s)
        if run.prvs:
            run.prv_readings.append(engine.prv_readings(state))
        iterations = engine.iterations()
        if not balanced:
            run.unbalanced_times_s.append(time)
        elif iterations > engine.most_trials:
            run.unstable_times_s.append(time)
        run.iterations += iterations
        run.ever_open |= is_open
        if was_open is not None:
            run.switchings += is_open != was_open
        was_open = is_open
        run.ever_stalled[engine.stalled_pumps()] = True
        run.idle_step[pumps[is_open[pumps] & (state.flow_lps[pumps] < _NO_FLOW_LPS)]] = step
        if watch:
            watch(time, state)
        span = engine.advance()
        share = span or int(not weight)  # a lone instant weighs 1; the last of many, nothing
        weight += share
        for mean, value in zip(means, values, strict=True):
            mean += share * value
        if not span:
            break
    else:
        run.ending = "abandoned"
    for mean in means:
        mean /= weight
    if run.ending == "complete" and run.end_s < duration:
        run.ending = "halted"
    return run


def _record(run: Run, state: State, requested: Floats, peak_time_s: int | None) -> None:
    step = len(run.instants) - 1
    time = run.end_s
    pressure = state.head_m - run.elevation_m
    run.min_pressure.see(pressure, step)
    run.max_pressure.see(pressure, step)
    run.max_inflow.see(state.outflow_lps, step)
    run.max_flow.see(np.abs(state.flow_lps), step)
    np.minimum(run.least_inflow_lps, state.outflow_lps, out=run.least_inflow_lps)
    np.minimum(run.least_flow_lps, state.flow_lps, out=run.least_flow_lps)
    np.maximum(run.greatest_flow_lps, state.flow_lps, out=run.greatest_flow_lps)
    run.has_demand |= requested > 0
    run.is_source |= requested < 0
    run.total_demand_lps.append(float(requested.clip(0).sum()))
    if peak_time_s is None:
        is_peak = run.total_demand_lps[-1] * (1 - 1e-9) > run.total_demand_lps[run.peak_step]
    else:
        is_peak = abs(time - peak_time_s) < abs(run.peak_time_s - peak_time_s)
    if is_peak or not step:
        run.peak_step, run.peak = step, state
    if run.total_demand_lps[-1] < run.total_demand_lps[run.night_step] or not step:
        run.night_step, run.night = step, state
    hourly = run.lowest_by_hour_m
    hour = time // 3600
    if hour < len(hourly):
        hourly[hour] = np.minimum(hourly[hour], pressure)
    elif hour < HOURS_KEPT:
        hourly.extend(hourly[-1:] * (hour - len(hourly)))  # steps longer than an hour hold their pressures
        hourly.append(pressure)
        power = run.power_by_hour
        power.extend([*power[-1:] * (hour - len(power)), Power.of(run.network, state, run.elevation_m)])
        if run.duration_s and time < _NIGHTS_KEPT_S and (time + run.network.start_clock_s) // 3600 % 24 < _NIGHT_HOURS:
            run.night_lps.append(state.outflow_lps)
