"""Whether a district's meters can read its night flow, which is the small difference of all that they measure."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.hydraulics.period import Run

METER_ERROR = 0.01
"""Of what passes a meter."""
READABLE_ERROR = 0.10
"""Of a district's own night flow."""


@dataclass(frozen=True)
class NightReading:
    """By district number: what it takes at the minimum of demand, and by how much its meters may be wrong."""

    use_lps: Floats
    doubt_lps: Floats

    @classmethod
    def of(cls, run: Run, districts: Ints) -> "NightReading":
        count, night = int(districts.max()) + 1, run.night
        sides = districts[run.network.ends]
        crosses = sides[:, 0] != sides[:, 1]
        squares = sums(sides[crosses].ravel(), night.flow_lps[crosses].repeat(2) ** 2, count)
        squares = squares + sums(districts, np.where(run.is_source, night.outflow_lps**2, 0), count)
        use = sums(districts, np.where(run.is_source, 0, night.outflow_lps), count)
        return cls(use, METER_ERROR * np.sqrt(squares))

    @property
    def readable(self) -> Mask:
        return np.asarray(self.doubt_lps <= READABLE_ERROR * self.use_lps)

    def error(self, number: int) -> float | None:
        return float(self.doubt_lps[number] / self.use_lps[number]) if self.use_lps[number] > 0 else None


def readable_share(run: Run, districts: Ints) -> float:
    """The share of mean demand that lies in readable districts."""
    readable = NightReading.of(run, districts).readable[districts] & (districts > 0)
    return float(run.mean_demand_lps[readable].sum() / (run.mean_demand_lps.sum() or 1))
