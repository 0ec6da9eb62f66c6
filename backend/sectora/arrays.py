"""Names for the array types that cross modules."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


def sums(labels: Ints, values: Floats, count: int = 0) -> Floats:
    """The total of the values under each label, for at least `count` labels."""
    return np.bincount(labels, values, count).astype(np.float64, copy=False)
