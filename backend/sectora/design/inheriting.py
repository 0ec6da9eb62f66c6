"""The districts that a network already has, when it is the export of a design."""

import numpy as np

from sectora.design.baseline import Baseline
from sectora.design.changes import Changes
from sectora.design.rules.boundaries import Boundaries


def inherited(baseline: Baseline) -> Changes:
    """The tagged districts, with the closed and open links between them; nothing if they no longer hold together."""
    network, run = baseline.network, baseline.run
    districts = network.tagged_districts
    crosses = districts[network.ends[:, 0]] != districts[network.ends[:, 1]]
    closed = frozenset(np.flatnonzero(crosses & network.starts_closed & ~run.ever_open).tolist())
    changes = Changes(districts, closed, frozenset(np.flatnonzero(crosses & run.ever_open).tolist()))
    if any(Boundaries(baseline).check(changes, run)):
        return Changes(np.zeros_like(districts))
    return changes
