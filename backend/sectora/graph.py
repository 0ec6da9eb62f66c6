"""Graphs from arrays of link ends."""

import random
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sectora.arrays import Ints

if TYPE_CHECKING:
    import igraph

_GENERATOR = threading.Lock()  # igraph has one random generator for the whole process


def components(node_count: int, ends: Ints) -> Ints:
    """Number each node by the connected piece that it lies in, from 0."""
    matrix = coo_array((np.ones(len(ends), bool), (ends[:, 0], ends[:, 1])), shape=(node_count, node_count))
    return connected_components(matrix, directed=False)[1].astype(np.intp)


def to_igraph(node_count: int, ends: Ints) -> "igraph.Graph":
    import igraph

    return igraph.Graph(node_count, np.ascontiguousarray(ends))


@contextmanager
def igraph_seeded(rng: random.Random) -> Iterator[None]:
    import igraph

    with _GENERATOR:
        igraph.set_random_number_generator(rng)
        try:
            yield
        finally:
            igraph.set_random_number_generator(random)


def load_igraph_without_plotting() -> None:
    """igraph spends over half a second importing pyplot if it can. Only a program of our own may deny it that."""
    if "matplotlib" not in sys.modules:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]
        try:
            import igraph  # noqa: F401
        finally:
            del sys.modules["matplotlib"]
