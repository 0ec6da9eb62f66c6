"""The bursts that a lower maximum pressure avoids."""

from dataclasses import dataclass

import numpy as np

from sectora.design.changes import Changes
from sectora.hydraulics.period import Run

_BURSTS_BY_PRESSURE = 1.4  # bursts fall by this times the share by which the maximum pressure falls; 0.7 to 2.8 is seen
_LEAST_PRESSURE_M = 5.0  # a pipe with less does not burst of pressure, and a share of so little means nothing


@dataclass(frozen=True)
class Bursts:
    """How often mains burst today, and what a repair costs."""

    per_km_year: float
    repair_cost: float

    def avoided_per_year(self, before: Run, changes: Changes, after: Run) -> float:
        """Pipe by pipe, at the mean of its ends' greatest pressures. One whose pressure rises bursts more."""
        network = before.network
        was, now = before.highest_m[network.ends], after.highest_m[network.ends]
        for link, valve in changes.prvs.items():  # a valve's own pipe is upstream of it
            _, inlet_head, _ = after.readings_of(link)
            now[link, network.ends[link] == valve.outlet] = inlet_head.max() - after.elevation_m[valve.outlet]
        was_m, now_m = was.mean(axis=1), now.mean(axis=1)
        counted = (was_m > _LEAST_PRESSURE_M) & (before.supplied & after.supplied)[network.ends].all(axis=1)
        share = np.clip(_BURSTS_BY_PRESSURE * (1 - now_m[counted] / was_m[counted]), -1, 1)
        return float(self.per_km_year * share @ network.length_m[counted] / 1000)
