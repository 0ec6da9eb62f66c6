"""The linear equations of one step of Newton's method: at each hub, the flows of the chains balance."""

import numpy as np
import qdldl
from scipy.sparse import csc_matrix

from sectora.arrays import Floats, Ints, sums
from sectora.hydraulics.reduced.skeleton import Skeleton


class Balance:
    """The matrix keeps its pattern, so it is ordered once and then only factorised again.

    A hub of known head has a row that says just that.
    """

    def __init__(self, skeleton: Skeleton, known: Ints) -> None:
        self._first, self._last = first_hub, last_hub = skeleton.first_hub, skeleton.last_hub
        self._count, self._known = len(skeleton.hubs), known
        is_known = np.isin(np.arange(self._count), known)
        low, high = np.minimum(first_hub, last_hub), np.maximum(first_hub, last_hub)
        at_low, at_high = (np.flatnonzero(~is_known[hubs] & (low != high)) for hubs in (low, high))
        between = np.intersect1d(at_low, at_high)
        self._chains = np.concatenate([at_low, at_high, between])
        self._signs = np.concatenate([np.ones(len(at_low) + len(at_high)), -np.ones(len(between))])
        every_hub = np.arange(self._count)
        rows = np.concatenate([every_hub, low[at_low], high[at_high], low[between]])
        columns = np.concatenate([every_hub, low[at_low], high[at_high], high[between]])
        cells, cell_of = np.unique(columns * self._count + rows, return_inverse=True)
        self._cells, self._known_cells = cell_of[self._count :], cell_of[self._known]
        starts = np.searchsorted(cells, np.arange(self._count + 1) * self._count)
        self._matrix = csc_matrix((np.zeros(len(cells)), cells % self._count, starts), shape=(self._count,) * 2)
        self._fill(np.ones(len(first_hub)))
        self._factors = qdldl.Solver(self._matrix, upper=True)

    def _fill(self, conductance: Floats) -> None:
        self._matrix.data = sums(self._cells, conductance[self._chains] * self._signs, len(self._matrix.data))
        self._matrix.data[self._known_cells] = 1

    def inflows_lps(self, flow_lps: Floats) -> Floats:
        """What these flows of the chains bring to each hub."""
        return sums(self._last, flow_lps, self._count) - sums(self._first, flow_lps, self._count)

    def rises_m(self, conductance: Floats, surplus_lps: Floats) -> Floats:
        """How far the heads must rise to drive off each hub's surplus. Known heads stay; it may change its argument."""
        self._fill(conductance)
        self._factors.update(self._matrix, upper=True)
        surplus_lps[self._known] = 0
        return np.asarray(self._factors.solve(surplus_lps))
