"""What an engineer should know of designs that are valid."""

from collections.abc import Sequence

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import PRESSURE_ALLOWANCE_M
from sectora.design.phrases import some
from sectora.network import NodeKind
from sectora.pressure.bench import Trial

_MORE_SUPPLY = 0.2
_NOTICEABLE_SHARE = 0.02


def allowance_only(untouched: Trial, best: Trial) -> list[str]:
    baseline, hours = untouched.bench.limits.baseline, list(best.moments.keys() & untouched.moments.keys())
    fall = (untouched.lowest_m[hours] - best.lowest_m[hours])[:, baseline.run.customers].max()
    if fall > 2 * PRESSURE_ALLOWANCE_M:
        return []
    return [
        f"The network has next to no pressure to spare at {baseline.min_pressure_m:g} m: no design lowers any junction "
        f"by more than {fall:.1f} m."
    ]


def shifted_supply(untouched: Trial, plans: Sequence[Trial]) -> list[str]:
    """Throttling one source draws more from the others, and in EPANET a reservoir never runs short."""
    network = untouched.bench.limits.baseline.network
    reservoirs = np.flatnonzero(network.node_kind == NodeKind.RESERVOIR)

    def supply(trial: Trial) -> Floats:
        nodes = trial.bench.fitted.nodes[reservoirs]
        flows = [-moment.state.outflow_lps[nodes] for moment in trial.moments.values()]
        return np.asarray(np.mean(flows, axis=0).clip(0))

    before, after = supply(untouched), np.max([supply(plan) for plan in plans], axis=0)
    more = after - before > np.maximum(_MORE_SUPPLY * before, _NOTICEABLE_SHARE * before.sum())
    if not more.any():
        return []
    names = [network.node_ids[node] for node in reservoirs[more].tolist()]
    return [
        f"Some designs draw over {_MORE_SUPPLY:.0%} more water from {some(names)}. Check that it is there to be had."
    ]
