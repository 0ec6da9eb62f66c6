"""The rules on tanks are about a whole period. At one instant, what a layout withholds from them stands in."""

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.design.rules.tanks import FILLING_LPS
from sectora.hydraulics.engine import State
from sectora.network import NodeKind

# What may be withheld at first, as a share of the tank's maximum flow. Whole runs that fail then tighten it.
_USUAL_SHARE = 0.25
_LENIENT_SHARE = 1.0  # isolating districts must change the tanks' flows
_SHARE_AT_ONE_INSTANT = 0.9  # in a model with no period, a tank need only go on filling
_NOISE = 1 / 30  # of the usual slack: too little to explain a failure
_AIM = 0.9  # of the fall that is allowed, after a failure
_TIGHTENING = (0.25, 0.85)  # the least and the most that is left of what a failed layout withheld


class TankInflows:
    """How much of its inflow each tank may lose at an instant."""

    def __init__(self, baseline: Baseline, *, lenient: bool) -> None:
        self._baseline = baseline
        self.nodes = np.flatnonzero(baseline.network.node_kind == NodeKind.TANK)
        self._slack_lps = self._first_slack_lps(_LENIENT_SHARE if lenient else _USUAL_SHARE)
        self._noise_lps = _NOISE * self._first_slack_lps(_USUAL_SHARE)

    def _first_slack_lps(self, share: float) -> Floats:
        run = self._baseline.run
        inflow = run.peak.outflow_lps[self.nodes]
        if not run.duration_s:
            return np.where(self._baseline.limits().must_fill[self.nodes], _SHARE_AT_ONE_INSTANT * inflow, np.inf)
        return np.asarray(share * np.maximum(run.max_inflow.value[self.nodes], np.abs(inflow)) + FILLING_LPS)

    def withheld_lps(self, before: State, after: State) -> Floats:
        return np.asarray(before.outflow_lps[self.nodes] - after.outflow_lps[self.nodes])

    def excess(self, before: State, after: State) -> float:
        """What is withheld beyond the slack, as shares of it, added up."""
        if not len(self.nodes):
            return 0.0
        return float(np.maximum(self.withheld_lps(before, after) / self._slack_lps - 1, 0).sum())

    def tighten(self, tank: int, withheld_lps: float, times_allowed: float) -> bool:
        """Withholding this much made a tank fall so many times too far. Returns whether that can be the cause."""
        rank = int(np.searchsorted(self.nodes, tank))
        if withheld_lps <= self._noise_lps[rank]:
            return False
        slack = withheld_lps * np.clip(_AIM / times_allowed, *_TIGHTENING)
        self._slack_lps[rank] = min(self._slack_lps[rank], slack)
        return True
