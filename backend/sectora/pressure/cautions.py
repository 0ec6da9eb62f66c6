"""What an engineer should know of designs that are valid."""

from collections.abc import Iterator

import numpy as np

from sectora.arrays import Floats
from sectora.design.phrases import some
from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M
from sectora.network import NodeKind
from sectora.pressure.bench import Trial

_MORE_SUPPLY = 0.2
_NOTICEABLE_SHARE = 0.02


class Cautions:
    """Gathered over the designs of a front."""

    def __init__(self, untouched: Trial) -> None:
        self._untouched, self._baseline = untouched, untouched.bench.limits.baseline
        self._reservoirs = np.flatnonzero(self._baseline.network.node_kind == NodeKind.RESERVOIR)
        self._most_supply, self._greatest_fall_m = self._supply(untouched), 0.0

    def _supply(self, trial: Trial) -> Floats:
        return (-trial.mean_outflow_lps[self._reservoirs]).clip(0)

    def see(self, trial: Trial) -> None:
        hours = list(trial.moments.keys() & self._untouched.moments.keys())
        fall = (self._untouched.lowest_m[hours] - trial.lowest_m[hours])[:, self._baseline.run.customers].max()
        self._greatest_fall_m = max(self._greatest_fall_m, fall)
        self._most_supply = np.maximum(self._most_supply, self._supply(trial))

    def __iter__(self) -> Iterator[str]:
        if self._greatest_fall_m <= 2 * PRESSURE_ALLOWANCE_M:
            yield (
                f"The network has next to no pressure to spare at {self._baseline.min_pressure_m:g} m: no design "
                f"lowers any junction by more than {self._greatest_fall_m:.1f} m."
            )
        # Throttling one source draws more from the others, and in EPANET a reservoir never runs short.
        before = self._supply(self._untouched)
        more = self._most_supply - before > np.maximum(_MORE_SUPPLY * before, _NOTICEABLE_SHARE * before.sum())
        if names := [self._baseline.network.node_ids[node] for node in self._reservoirs[more].tolist()]:
            yield (
                f"Some designs draw over {_MORE_SUPPLY:.0%} more water from {some(names)}. "
                "Check that it is there to be had."
            )
