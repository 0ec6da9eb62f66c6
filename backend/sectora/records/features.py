"""The rows of a table or the features of a layer, alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pyproj

Shapes = NDArray[np.object_]
"""Shapely geometries, with None for a feature that has none."""


@dataclass(frozen=True)
class Features:
    """They have either `shapes`, or `elements` and the `cells` that name them."""

    fields: Sequence[str]
    column: Callable[[str], Sequence[Any]]
    """A field's values. Only the fields that are asked for are read."""
    shapes: Shapes | None = None
    crs: "pyproj.CRS | None" = None
    cells: Sequence[str] = ()
    elements: Sequence[str | None] = ()
    """The id of the model that each cell names, if it names one."""
    lines: Sequence[int] = ()
    """Where each row stands in a table."""

    def number(self, position: int) -> int:
        """How a user finds a feature: by its line, or by counting from 1."""
        return self.lines[position] if self.lines else position + 1


@dataclass(frozen=True)
class Layer:
    """One of a file's layers, not yet read."""

    name: str
    shape: str
    """In lower case, such as multipolygon; geometry if it may hold any."""
    read: Callable[[], Features]


def text_of(value: object) -> str:
    """A field's value as a name. A Shapefile may store the district 12 as 12.0."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return (
        "" if value is None else " ".join("".join(each if each.isprintable() else " " for each in str(value)).split())
    )
