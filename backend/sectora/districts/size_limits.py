"""The limits on districts that need no hydraulics: size and elevation range."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.districts.blocks import Blocks
from sectora.districts.parameters import DistrictParameters
from sectora.districts.territory import Territory
from sectora.messages import Message

_UNITS = {"demand": "L/s", "length": "m", "connections": Message("districts.connections")}
_MARGIN = 1e-6  # keeps rounding from putting a size just outside its limits
_NO_SIZE = 1e-12


@dataclass(frozen=True)
class SizeLimits:
    """None stands for no limit. The default size range is only `preferred`: it gives way where it must."""

    size_range: tuple[float, float] | None = None
    size_limits: tuple[float, float] | None = None
    elevation_range_m: float | None = None
    preferred: tuple[float, float] | None = None
    unit: str = ""

    @classmethod
    def of(cls, territory: Territory, parameters: DistrictParameters) -> "SizeLimits":
        sized = parameters.size_range or parameters.size_limits or parameters.fixed_boundaries
        return cls(
            parameters.size_range,
            parameters.size_limits,
            parameters.max_elevation_range,
            None if sized else territory.size_range,
            _UNITS[parameters.size_by],
        )

    @property
    def strict(self) -> "SizeLimits":
        return replace(self, preferred=None)

    @property
    def is_limited(self) -> bool:
        return any((self.size_range, self.size_limits, self.elevation_range_m, self.preferred))

    def _bounds(self, mean: float) -> list[tuple[float, float]]:
        scaled = (self.size_range, mean), (self.preferred, mean), (self.size_limits, 1)
        return [(each[0] * by * (1 + _MARGIN), each[1] * by * (1 - _MARGIN)) for each, by in scaled if each]

    def tightest(self, mean: float) -> tuple[float, float]:
        """The least and the most size that keep every limit, for districts of this mean. Both can be divided by."""
        bounds = self._bounds(mean)
        least = max((low for low, _ in bounds), default=0.0)
        most = min((high for _, high in bounds), default=math.inf)
        return max(least, _NO_SIZE), max(most, _NO_SIZE)

    def excess(self, blocks: Blocks, labels: Ints) -> float:
        """By how much the districts break the limits, each as a share of its limit; 0 when they keep them."""
        if not self.is_limited:
            return 0.0
        sizes = blocks.district_sizes(labels)
        mean, least, most = sum(sizes) / len(sizes), min(sizes), max(sizes)
        excess = 0.0
        for low, high in self._bounds(mean):
            if least < low:
                excess += sum([1 - size / low for size in sizes if size < low])
            if most > high:
                excess += sum([size / high - 1 for size in sizes if size > high])
        if self.elevation_range_m:
            excess += _steepness(blocks, labels, self.elevation_range_m)
        return excess

    def parts(self) -> dict[Message, "SizeLimits"]:
        """Each strict limit on its own, under a name fit for a message."""
        parts = {}
        if self.size_range:
            low, high = self.size_range
            parts[Message("districts.the_size_range", low=low, high=high)] = SizeLimits(size_range=self.size_range)
        if self.size_limits:
            low, high = self.size_limits
            name = Message("districts.the_size_limits", low=low, high=high, unit=self.unit)
            parts[name] = SizeLimits(size_limits=self.size_limits)
        if range_m := self.elevation_range_m:
            parts[Message("districts.the_elevation_range", range=range_m)] = SizeLimits(elevation_range_m=range_m)
        return parts

    def describe(self, blocks: Blocks, labels: Ints) -> Message:
        """What these districts measure."""
        sizes = blocks.district_sizes(labels)
        least, most, mean = min(sizes), max(sizes), np.mean(sizes)
        text = Message("districts.sizes", least=least, most=most, unit=self.unit, low=least / mean, high=most / mean)
        if not self.elevation_range_m:
            return text
        return Message("districts.sizes_and_elevations", sizes=text, range=_elevation_range(blocks, labels))


def all_of(names: Sequence[Message]) -> Message:
    return reduce(lambda first, last: Message("common.and", first=first, last=last), names)


def any_of(names: Sequence[Message]) -> Message:
    return reduce(lambda first, last: Message("districts.or", first=first, last=last), names)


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
