"""What an engineer should know of designs that are valid."""

from collections.abc import Iterator

import numpy as np

from sectora.design.rules.rule import named
from sectora.messages import Message
from sectora.network import NodeKind
from sectora.pressure.trial import PrvTrial

_SLIGHT_FALL_M = 1.0  # twice what the rules allow even to a junction that is under the minimum
_MORE_SUPPLY = 0.2  # of a reservoir's own supply: more may be beyond its licence or its works
_NOTICEABLE_SHARE = 0.02  # of all supply, so that a source which gave next to nothing raises no alarm


class Cautions:
    """The warnings that the designs of a front give rise to."""

    def __init__(self, untouched: PrvTrial) -> None:
        self._untouched = untouched
        self._baseline = untouched.simulator.baseline
        self._most_supply_lps = -untouched.mean_outflow_lps
        self._greatest_fall_m = 0.0

    def see(self, trial: PrvTrial) -> None:
        hours = list(trial.hardest.keys() & self._untouched.hardest.keys())
        fall = (self._untouched.lowest_m[hours] - trial.lowest_m[hours])[:, self._baseline.run.customers].max()
        self._greatest_fall_m = max(self._greatest_fall_m, fall)
        self._most_supply_lps = np.maximum(self._most_supply_lps, -trial.mean_outflow_lps)

    def __iter__(self) -> Iterator[Message]:
        if self._greatest_fall_m <= _SLIGHT_FALL_M:
            yield Message("pressure.little_to_spare", minimum=self._baseline.min_pressure_m, fall=self._greatest_fall_m)
        # Throttling one source draws more from the others, and in EPANET a reservoir never runs short.
        reservoirs = self._baseline.network.node_kind == NodeKind.RESERVOIR
        before = (-self._untouched.mean_outflow_lps).clip(0) * reservoirs
        more = self._most_supply_lps - before > np.maximum(_MORE_SUPPLY * before, _NOTICEABLE_SHARE * before.sum())
        if names := named(self._baseline.network.node_ids, reservoirs & more):
            yield Message("pressure.more_supply", share=_MORE_SUPPLY, nodes=names)
