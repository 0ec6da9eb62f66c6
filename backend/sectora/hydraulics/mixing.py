"""Following water downstream at one instant, as it mixes at each junction."""

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import splu

from sectora.arrays import Floats, Ints, sums
from sectora.network import Network, NodeKind

_FLOWING_LPS = 1e-5  # less is the solver's noise
_LOST = 1e-10  # a share of each mix, without which a pump that only turns a loop makes the equations singular


class Mixing:
    """Full mixing at junctions. Water starts afresh at reservoirs, tanks and inflow junctions."""

    def __init__(self, network: Network, outflow_lps: Floats, flow_lps: Floats) -> None:
        self._network = network
        nodes = len(network.node_ids)
        is_junction = network.node_kind == NodeKind.JUNCTION
        upstream, downstream = np.where(flow_lps > 0, network.ends.T, network.ends.T[::-1])
        self._links = np.flatnonzero((np.abs(flow_lps) > _FLOWING_LPS) & is_junction[downstream])
        self._into = downstream[self._links]
        self._flow = np.abs(flow_lps[self._links])
        self._fresh = np.where(is_junction, (-outflow_lps).clip(0), 1.0)
        self._inflow = (sums(self._into, self._flow, nodes) + self._fresh).clip(_FLOWING_LPS)
        shares = (1 - _LOST) * self._flow / self._inflow[self._into]
        mixed = csc_array((shares, (self._into, upstream[self._links])), shape=(nodes, nodes))
        self._solver = splu(csc_array(eye_array(nodes) - mixed))

    def main_source(self, sources: Ints) -> Floats:
        """For each node, the place in `sources` of the one that gives it most; NaN where none of them gives any."""
        most = np.full(len(self._fresh), 1e-6)
        main = np.full(len(self._fresh), np.nan)
        for place, source in enumerate(sources.tolist()):
            given = np.zeros(len(most))
            given[source] = self._fresh[source] / self._inflow[source]
            share = self._solver.solve(given)
            main[share > most] = place
            np.maximum(most, share, out=most)
        return main

    def age_h(self, longest_h: float, diameter_mm: Floats) -> Floats:
        """The mean time that each node's water has spent in pipes, were these flows to last.

        A trickle through a stagnant pipe counts as `longest_h` old, not as the years that it would take.
        """
        volumes = (np.pi / 4000 * diameter_mm**2 * self._network.length_m)[self._links]
        litres = np.minimum(volumes, self._flow * 3600 * longest_h)
        return np.asarray(self._solver.solve(sums(self._into, litres, len(self._fresh)) / self._inflow / 3600), float)
