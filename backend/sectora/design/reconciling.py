"""Making the districts' balances close.

EPANET stops iterating while the flow through a regulating valve still lags its neighbours', so a little water appears
or vanishes there: up to a hundredth of a small district's supply. The meters and sources that would have carried it
are corrected, by least squares.
"""

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import spsolve

from sectora.arrays import Floats, Ints, sums
from sectora.hydraulics.period import Run
from sectora.network import NodeKind

_TRICKLE_LPS = 1e-9  # out of every district, so that one with no meter and no source leaves the matrix regular
_GREATEST_SHARE = 0.02  # more than this is no rounding, as in a design that cuts nodes off, and is left to be seen


def reconciled(run: Run, district: Ints, meters: Ints) -> tuple[Floats, Floats]:
    """The mean flow of each link and the mean outflow of each node. Each moves in proportion to its greatest flow."""
    flow, outflow = run.mean_flow_lps.copy(), run.mean_outflow_lps.copy()
    count = int(district.max()) + 1
    start, end = district[run.network.ends[meters]].T
    stores = np.flatnonzero(run.network.node_kind != NodeKind.JUNCTION)
    through, into = run.max_flow.value[meters], np.maximum(np.abs(outflow), run.max_inflow.value)[stores]
    excess = sums(end, flow[meters], count) - sums(start, flow[meters], count) - sums(district, outflow, count)
    ways_out = _ways_out(start, end, through, sums(district[stores], into, count))
    excess[np.abs(excess) > _GREATEST_SHARE * ways_out.diagonal()] = 0
    pull = np.atleast_1d(spsolve(ways_out, excess))
    flow[meters] -= through * (pull[end] - pull[start])
    outflow[stores] += into * pull[district[stores]]
    return flow, outflow


def _ways_out(start: Ints, end: Ints, through_lps: Floats, stored_lps: Floats) -> csc_array:
    """The Laplacian of the districts: meters join them, and their tanks and reservoirs lead out of the network."""
    each = np.arange(len(stored_lps))
    rows = np.concatenate([start, end, start, end, each])
    columns = np.concatenate([start, end, end, start, each])
    values = np.concatenate([through_lps, through_lps, -through_lps, -through_lps, stored_lps + _TRICKLE_LPS])
    return csc_array((values, (rows, columns)), shape=(len(each), len(each)))
