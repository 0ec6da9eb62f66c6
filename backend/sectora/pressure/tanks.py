"""What a search for PRV settings may take from the tanks."""

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.design.baseline import Baseline
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import Node
from sectora.network import NodeKind

_TANK_SETTLES_S = 12 * 3600  # after about this long, a lower level draws the lost inflow back
_NOT_DRAWN_BACK = 0.8  # of the inflow that a tank loses: its lower level wins back the rest
_FILLING_KEPT = 0.02  # of a tank's inflow in a single instant, so that it clearly still fills
_REFILLED = 0.01  # of a tank's range, or of its flow in a single instant: what the slopes can be trusted to
_LEAST_END_FALL_M = 0.01  # settings go by the centimetre
_FULL_M = 0.001  # under its top, a tank counts as full
_LEAST_LOSS_LPS = 0.05  # in a single instant, for a tank that hardly flows


class TankAllowances:
    """How far each tank's figure may fall: its mean head over a period, or its inflow in a single instant.

    The rules let a tank run somewhat low, and a valve that makes it do so seems to save water until it is empty. Tanks
    that must be `refilled` get what they get today instead.
    """

    def __init__(self, baseline: Baseline, *, refilled: bool) -> None:
        run = baseline.run
        limits = baseline.limits(throttled=True)
        self._duration_s = min(run.duration_s, 2 * _TANK_SETTLES_S)
        is_tank = run.network.node_kind == NodeKind.TANK
        self.must_fill: Ints = np.flatnonzero(limits.must_fill)
        self.nodes: Ints = np.flatnonzero(is_tank) if run.duration_s or refilled else self.must_fill
        self.refilled: Mask = np.full(len(self.nodes), refilled)
        self.full_head_m: Floats = (run.elevation_m + run.tank_max_m)[self.nodes] - _FULL_M
        if run.duration_s:
            self.before: Floats = run.mean_head_m[self.nodes]
            self.allowance: Floats = limits.max_mean_fall_m[self.nodes].clip(1e-6)
            with Engine(run.network) as engine:
                volume = (engine.read(Node.MAXVOLUME) - engine.read(Node.MINVOLUME))[self.nodes]
                # Controls on its level refill a tank of themselves, and where it ends says only when they last did.
                self.refilled &= ~np.isin(self.nodes + 1, engine.project.watched_nodes())
            range_m = (run.tank_max_m - run.tank_min_m)[self.nodes]
            self.end_head_m: Floats = np.array(run.instants[-1].tank_head_m)
            self.end_allowance_m: Floats = np.where(
                self.refilled, (_REFILLED * range_m).clip(_LEAST_END_FALL_M), self.allowance
            )
            self.m_per_litre: Floats = range_m / (1000 * volume * run.network.units.metres**3).clip(1)
            self._fall_per_lps: Floats = min(run.duration_s / 2, _TANK_SETTLES_S) * self.m_per_litre
        else:
            self.before = run.peak.outflow_lps[self.nodes]
            honest = (_REFILLED * np.abs(self.before)).clip(_LEAST_LOSS_LPS)
            self.allowance = honest if refilled else (1 - _FILLING_KEPT) * self.before
            self._fall_per_lps = np.ones(len(self.nodes))

    @property
    def strain_per_lps(self) -> Floats:
        """The share of all that each tank can spare which 1 L/s less of mean inflow takes."""
        if not self._duration_s:
            return 1 / self.allowance
        return np.asarray(self._duration_s * self.m_per_litre * _NOT_DRAWN_BACK / self.end_allowance_m)

    def strain_of(self, lost_lps: Floats) -> Floats:
        """The shares of their allowances that losses of mean inflow would use. Each tank has a row."""
        return lost_lps * (self._fall_per_lps / self.allowance)[:, None]
