"""The limits of all rules, in the form that a search for PRV settings keeps to."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.baseline import Baseline
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import Node
from sectora.network import NodeKind

_FLOW_LIMIT_M = 10.0  # what a link's whole flow limit counts as, so that 1 cm of margin is 0.1% of it
_TANK_SETTLES_S = 12 * 3600  # after about this long, a lower level draws the lost inflow back
_LEAST_FALL_M = 0.001  # allowed under its lowest level even to a tank with no range
_FILLING_KEPT = 0.02  # of a tank's inflow in a single instant, so that it clearly still fills


class TankAllowances:
    """How far each tank's figure may fall: its mean head over a period, or its inflow in a single instant."""

    def __init__(self, baseline: Baseline) -> None:
        run = baseline.run
        limits = baseline.limits(throttled=True)
        self.must_fill: Ints = np.flatnonzero(limits.must_fill)
        if run.duration_s:
            self.nodes: Ints = np.flatnonzero(run.network.node_kind == NodeKind.TANK)
            self.before: Floats = run.mean_head_m[self.nodes]
            self.allowance: Floats = limits.max_mean_fall_m[self.nodes].clip(1e-6)
            self.end_head_m = run.instants[-1].tank_head_m
            with Engine(run.network) as engine:
                volume = (engine.read(Node.MAXVOLUME) - engine.read(Node.MINVOLUME))[self.nodes]
            litres = (1000 * volume * run.network.units.metres**3).clip(1)
            self.m_per_litre: Floats = (run.tank_max_m - run.tank_min_m)[self.nodes] / litres
            self._fall_per_lps: Floats = min(run.duration_s / 2, _TANK_SETTLES_S) * self.m_per_litre
        else:
            self.nodes = self.must_fill
            self.before = run.peak.outflow_lps[self.nodes]
            self.allowance = (1 - _FILLING_KEPT) * self.before
            self._fall_per_lps = np.ones(len(self.nodes))

    def strain_of(self, lost_lps: Floats) -> Floats:
        """The shares of their allowances that losses of mean inflow would use. Each tank has a row."""
        return lost_lps * (self._fall_per_lps / self.allowance)[:, None]


class PrvConstraints:
    """Each limit at an instant is one constraint, `measure(pressures, flows) >= bounds`, whose margin is in metres.

    The floors come first, one for every node. Then come any ceilings, and any limits on flow forwards and backwards.
    """

    def __init__(self, baseline: Baseline) -> None:
        self.baseline = baseline
        self.tanks = TankAllowances(baseline)
        run = baseline.run
        limits = baseline.limits(throttled=True)
        floor_m = np.where(run.supplied, limits.min_pressure_m, -np.inf)
        if run.duration_s:  # or a schedule could save water by letting a tank drain in the last hours
            drained_m = run.lowest_m[self.tanks.nodes] - self.tanks.allowance.clip(_LEAST_FALL_M)
            np.maximum.at(floor_m, self.tanks.nodes, drained_m)
        max_flow_lps = limits.max_flow_lps(run.network.diameter_mm)
        self._capped_nodes = np.flatnonzero(np.isfinite(limits.max_pressure_m) & run.supplied)
        self._capped_links = np.flatnonzero(np.isfinite(max_flow_lps) & run.supplied[run.network.ends].all(axis=1))
        self._m_per_lps = _FLOW_LIMIT_M / max_flow_lps[self._capped_links]
        on_pressure = np.append(floor_m, -limits.max_pressure_m[self._capped_nodes])
        self.bounds: Floats = np.append(on_pressure, np.full(2 * len(self._capped_links), -_FLOW_LIMIT_M))
        self.on_flow = np.arange(len(self.bounds)) >= len(on_pressure)

    def measure(self, pressure_m: Floats, flow_lps: Floats) -> Floats:
        """What each constraint bounds. It is linear, so columns of changes give the changes of the margins."""
        flow_m = (flow_lps[self._capped_links].T * self._m_per_lps).T
        return np.concatenate([pressure_m, -pressure_m[self._capped_nodes], -flow_m, flow_m])
