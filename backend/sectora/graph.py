"""Connectivity on arrays of link ends."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sectora.arrays import Ints


def components(node_count: int, ends: Ints) -> Ints:
    """Number each node by the connected piece that it lies in, from 0."""
    matrix = coo_array((np.ones(len(ends), bool), (ends[:, 0], ends[:, 1])), shape=(node_count, node_count))
    return connected_components(matrix, directed=False)[1].astype(np.intp)
