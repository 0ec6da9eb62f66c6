"""Average zone pressure, and what a leakage engineer works out from it."""

from functools import cached_property

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.design.measuring_report import Measurement
from sectora.design.readability import NightReading
from sectora.hydraulics.period import Run
from sectora.network import Network, NodeKind

DEMAND_PER_CONNECTION_LPS = 0.006
"""About 500 L a day, with its share of commerce and losses."""
USUAL_LEAK_EXPONENT = 1.18
"""Between rigid and plastic pipes, for a network of mixed materials."""
# Unavoidable annual real losses, in litres a day for each metre of pressure (Lambert and others).
_UARL_PER_KM, _UARL_PER_CONNECTION = 18.0, 0.8
_DAY_H = 24


def node_lengths_m(network: Network) -> Floats:
    """Half the length of the pipes that meet at each node."""
    return sums(network.ends.ravel(), network.length_m.repeat(2) / 2, len(network.node_ids))


class ZonePressures:
    """The pressures of one run, for any zone of it.

    A junction weighs its `counted` connections, or without those the length of main that it stands for.
    """

    def __init__(self, run: Run, counted: Floats | None = None) -> None:
        self._counted = counted
        self._run = run
        self._length_m = node_lengths_m(run.network)
        self._counts: Mask = run.supplied & (run.network.node_kind == NodeKind.JUNCTION)

    @cached_property
    def _day_m(self) -> Floats:
        """A row for each node, and a column for each hour of the first day."""
        return np.column_stack(self._run.lowest_by_hour_m[:_DAY_H])

    def _weights(self, junctions: Ints) -> Floats:
        if self._counted is not None and self._counted[junctions].any():
            return self._counted[junctions]
        return self._length_m[junctions] + 1e-9  # a zone may have only pumps and valves, which have no length

    def shares(self) -> Floats:
        """Each node's weight in the average of the whole network."""
        weights = self._weights(np.arange(len(self._counts))) * self._counts
        return np.asarray(weights / weights.sum())

    def average_m(self, nodes: Ints | None = None) -> float:
        """Over the period, and by default over the whole network."""
        junctions = np.flatnonzero(self._counts) if nodes is None else nodes[self._counts[nodes]]
        pressure = self._run.mean_head_m[junctions] - self._run.elevation_m[junctions]
        weights = self._weights(junctions)
        return float(weights @ pressure / weights.sum())

    def _night_day_factor(self, hourly_m: Floats) -> float | None:
        """The hours for which the night's leakage would have to run to give the day's."""
        run = self._run
        at_night = hourly_m[run.instants[run.night_step].time_s // 3600 % _DAY_H] if len(hourly_m) == _DAY_H else 0
        exponent = run.network.leaks.exponent if run.network.leaks else USUAL_LEAK_EXPONENT
        return round(float(((hourly_m.clip(0) / at_night) ** exponent).sum()), 2) if at_night > 0 else None

    def measurement(self, nodes: Ints, number: int, night: NightReading, connections: float) -> Measurement | None:
        """Of the district that has these nodes. None if no supplied junction is among them."""
        run, junctions = self._run, nodes[self._counts[nodes]]
        if not len(junctions):
            return None
        weights = self._weights(junctions)
        hourly = weights @ self._day_m[junctions] / weights.sum()
        # A logger goes on a customer's main where there is one, and not inside a pumping station.
        sites = junctions[run.has_demand[junctions]] if run.has_demand[junctions].any() else junctions
        misfit = np.square(self._day_m[sites] - hourly).sum(axis=1)
        average = self.average_m(nodes)
        litres_a_metre = _UARL_PER_KM * self._length_m[nodes].sum() / 1000 + _UARL_PER_CONNECTION * connections
        return Measurement(
            error=night.error(number),
            readable=night.readable[number],
            estimated_connections=round(connections),
            average_zone_pressure_m=round(average, 3),
            average_pressure_logger=run.network.node_ids[sites[misfit.argmin()]],
            critical_logger=run.network.node_ids[sites[run.lowest_m[sites].argmin()]],
            night_day_factor=self._night_day_factor(hourly),
            unavoidable_losses_m3_per_day=round(litres_a_metre * max(average, 0) / 1000, 3),
        )
