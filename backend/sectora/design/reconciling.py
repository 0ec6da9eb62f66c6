"""Making the districts' balances close.

EPANET stops iterating while the flow through a regulating valve still lags its neighbours', so a little water appears
or vanishes there: up to a hundredth of a small district's supply. The meters and sources that would have carried it
are corrected, by least squares.
"""

import numpy as np
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import spsolve

from sectora.arrays import Floats, Ints, sums
from sectora.hydraulics.period import Run
from sectora.network import NodeKind

_GREATEST_SHARE = 0.02  # more than this is no rounding, as in a design that cuts nodes off, and is left to be seen


def reconciled(run: Run, district: Ints, meters: Ints) -> tuple[Floats, Floats]:
    """The mean flow of each link and the mean outflow of each node. Each moves in proportion to its greatest flow."""
    flow, outflow = run.mean_flow_lps.copy(), run.mean_outflow_lps.copy()
    count, each = int(district.max()) + 1, np.arange(len(meters))
    sides = district[run.network.ends[meters]]
    entering = csc_array((np.tile([-1.0, 1.0], len(meters)), (sides.ravel(), each.repeat(2))), (count, len(meters)))
    stores = np.flatnonzero(run.network.node_kind != NodeKind.JUNCTION)
    through, into = run.max_flow.value[meters], np.maximum(np.abs(outflow), run.max_inflow.value)[stores]
    excess = entering @ flow[meters] - sums(district, outflow, count)
    ways_out = entering @ diags_array(through) @ entering.T + diags_array(sums(district[stores], into, count) + 1e-9)
    excess[np.abs(excess) > _GREATEST_SHARE * ways_out.diagonal()] = 0
    pull = np.atleast_1d(spsolve(csc_array(ways_out), excess))
    flow[meters] -= through * (entering.T @ pull)
    outflow[stores] += into * pull[district[stores]]
    return flow, outflow
