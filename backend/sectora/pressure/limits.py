"""The rules of validity, as the numbers that a search for settings must keep to."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.baseline import Baseline
from sectora.design.rules.tanks import FILLING_LPS, TANK_ALLOWANCE
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import Node
from sectora.network import NodeKind

_TANK_SETTLES_S = 12 * 3600
_FILLING_KEPT = 0.02


class Limits:
    """A tank is judged by its mean head over a period, or by its inflow in a single instant.

    Its lowest level has a floor too, or a schedule could save water by letting it drain in the last hours.
    """

    def __init__(self, baseline: Baseline) -> None:
        network, run = baseline.network, baseline.run
        self.baseline = baseline
        junctions = (network.node_kind == NodeKind.JUNCTION) & run.supplied
        floor = np.maximum(baseline.limits().min_pressure_m, np.where(run.lowest_m >= 0, 0, -np.inf))
        self.floor_m: Floats = np.where(junctions, floor, -np.inf)
        tanks = network.node_kind == NodeKind.TANK
        if not run.duration_s:
            tanks &= run.peak.outflow_lps > FILLING_LPS
        self.tanks: Ints = np.flatnonzero(tanks)
        self.filled: Ints = np.flatnonzero(tanks & (run.max_inflow.value > FILLING_LPS))
        depth = (run.tank_max_m - run.tank_min_m)[self.tanks]
        if run.duration_s:
            self.floor_m[self.tanks] = run.lowest_m[self.tanks] - TANK_ALLOWANCE * depth.clip(0.01)
            self.tank_end_m: Floats = np.array(run.instants[-1].tank_head_m)
            self.tank_before: Floats = run.mean_head_m[self.tanks]
            self.tank_allowance: Floats = (TANK_ALLOWANCE * depth).clip(1e-6)
            with Engine(network) as engine:
                volume = (engine.read(Node.MAXVOLUME) - engine.read(Node.MINVOLUME))[self.tanks]
            litres = (1000 * volume * network.units.metres**3).clip(1)
            self.tank_m_per_litre: Floats = depth / litres
            self.tank_gain: Floats = min(run.duration_s / 2, _TANK_SETTLES_S) * self.tank_m_per_litre
            """How far that figure moves for 1 L/s more of mean inflow, if nothing else gave way."""
        else:
            self.tank_before = run.peak.outflow_lps[self.tanks]
            self.tank_allowance = (1 - _FILLING_KEPT) * self.tank_before
            self.tank_gain = np.ones(len(self.tanks))
