"""The limits on districts that need no hydraulics: size and elevation range."""

from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.districts.blocks import Blocks
from sectora.districts.parameters import DistrictParameters
from sectora.districts.territory import Territory

_UNITS = {"demand": "L/s", "length": "m", "connections": "connections"}
_MARGIN = 1e-6  # keeps rounding from putting a size just outside its limits


@dataclass(frozen=True)
class Shape:
    """None stands for no limit. The default size range is only `preferred`: it gives way where it must."""

    size_range: tuple[float, float] | None = None
    size_limits: tuple[float, float] | None = None
    elevation_range_m: float | None = None
    preferred: tuple[float, float] | None = None
    unit: str = ""

    @classmethod
    def of(cls, territory: Territory, parameters: DistrictParameters) -> "Shape":
        sized = parameters.size_range or parameters.size_limits or parameters.fixed_boundaries
        return cls(
            parameters.size_range,
            parameters.size_limits,
            parameters.max_elevation_range,
            None if sized else territory.size_range,
            _UNITS[parameters.size_by],
        )

    @property
    def strict(self) -> "Shape":
        return replace(self, preferred=None)

    @property
    def is_limited(self) -> bool:
        return any((self.size_range, self.size_limits, self.elevation_range_m, self.preferred))

    def excess(self, blocks: Blocks, labels: Ints) -> float:
        """By how much the districts break the limits, each as a share of its limit; 0 when they keep them."""
        if not self.is_limited:
            return 0.0
        sizes = _sizes(blocks, labels)
        mean = sum(sizes) / len(sizes)
        excess = 0.0
        for limits, scale in ((self.size_range, mean), (self.preferred, mean), (self.size_limits, 1)):
            if limits:
                low, high = limits[0] * scale * (1 + _MARGIN), limits[1] * scale * (1 - _MARGIN)
                excess += sum(1 - size / low if size < low else size / high - 1 if size > high else 0 for size in sizes)
        if self.elevation_range_m:
            excess += _steepness(blocks, labels, self.elevation_range_m)
        return excess

    def parts(self) -> dict[str, "Shape"]:
        """Each strict limit on its own, under a name fit for a message."""
        parts = {}
        if self.size_range:
            name = "the size range of {:g} to {:g} times the mean".format(*self.size_range)
            parts[name] = Shape(size_range=self.size_range)
        if self.size_limits:
            name = "the size limits of {:,g} to {:,g} ".format(*self.size_limits) + self.unit
            parts[name] = Shape(size_limits=self.size_limits)
        if self.elevation_range_m:
            name = f"the elevation range of {self.elevation_range_m:g} m"
            parts[name] = Shape(elevation_range_m=self.elevation_range_m)
        return parts

    def describe(self, blocks: Blocks, labels: Ints) -> str:
        """What these districts measure."""
        sizes = np.array(_sizes(blocks, labels))
        text = (
            f"sizes of {sizes.min():,.1f} to {sizes.max():,.1f} {self.unit} "
            f"({sizes.min() / sizes.mean():.2f} to {sizes.max() / sizes.mean():.2f} times the mean)"
        )
        if self.elevation_range_m:
            text += f" and elevation ranges of up to {_elevation_range(blocks, labels):.1f} m"
        return text


def _sizes(blocks: Blocks, labels: Ints) -> list[float]:
    first = blocks.first_free
    return list(np.bincount(labels, blocks.size)[first:][np.bincount(labels)[first:] > 0].tolist())


def _extremes(blocks: Blocks, labels: Ints) -> tuple[Floats, Floats]:
    """Each region's lowest and highest customer; 0 for one that has none, or that the search does not draw."""
    regions = int(labels.max()) + 1
    low, high = np.full(regions, np.inf), np.full(regions, -np.inf)
    np.minimum.at(low, labels, blocks.elevation_m[0])
    np.maximum.at(high, labels, blocks.elevation_m[1])
    judged = (low <= high) & (np.arange(regions) >= blocks.first_free)
    return np.where(judged, low, 0), np.where(judged, high, 0)


def _elevation_range(blocks: Blocks, labels: Ints) -> float:
    low, high = _extremes(blocks, labels)
    return float((high - low).max())


def _steepness(blocks: Blocks, labels: Ints, range_m: float) -> float:
    """The excess of each range, and of every block that lies outside it, so that each step towards it counts."""
    low, high = _extremes(blocks, labels)
    over = (high - low - range_m * (1 + 1e-9)).clip(0)
    if not over.any():
        return 0.0
    steep = np.flatnonzero(over[labels])
    middle = (low + high)[labels[steep]] / 2
    outside = np.maximum(blocks.elevation_m[1][steep] - middle, middle - blocks.elevation_m[0][steep]) - range_m / 2
    return float(over.sum() + np.sqrt(outside.clip(0).sum() * range_m) / 2) / range_m
