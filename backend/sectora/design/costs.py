"""What devices and pipes cost."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from sectora.arrays import Floats, Ints, Mask
from sectora.design.changes import Changes
from sectora.messages import Message
from sectora.network import Network


class Price(BaseModel):
    """One row of a price table, in any one currency."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    diameter_mm: float = Field(gt=0, le=10_000)
    pipe_per_m: float = Field(ge=0, le=1e12)
    valve: float = Field(ge=0, le=1e12)
    meter: float = Field(ge=0, le=1e12)


def _one_row_each(prices: tuple[Price, ...]) -> tuple[Price, ...]:
    if len({price.diameter_mm for price in prices}) < len(prices):
        raise ValueError(Message("design.price_twice"))
    return prices


MOST_PRICES = 500
PriceTable = Annotated[tuple[Price, ...], Field(min_length=1, max_length=MOST_PRICES), AfterValidator(_one_row_each)]

DEFAULT_PRICES = tuple(
    Price(diameter_mm=diameter, pipe_per_m=pipe, valve=valve, meter=meter)
    for diameter, pipe, valve, meter in (
        (25, 0.71, 340, 2_000),
        (50, 2.66, 380, 2_344),
        (75, 5.97, 463, 2_493),
        (100, 12.79, 647, 3_116),
        (150, 26.99, 1_155, 4_740),
        (200, 42.22, 1_799, 7_908),
        (250, 65.68, 2_522, 10_515),
        (300, 104.44, 3_805, 16_675),
        (350, 132.64, 6_829, 23_971),
        (400, 168.27, 7_817, 35_582),
        (450, 213.05, 10_551, 52_817),
        (500, 262.53, 13_327, 78_402),
        (550, 327.85, 16_440, 116_378),
        (600, 392.70, 19_890, 172_750),
        (700, 543.00, 27_800, 380_636),
        (800, 724.10, 37_059, 838_693),
        (900, 938.40, 47_666, 1_847_973),
    )
)


class Costs:
    """A price table applied to a network. Each diameter takes its nearest row; a device that exists is free."""

    def __init__(
        self,
        network: Network,
        prices: Sequence[Price],
        has_valve: Mask | None = None,
        *,
        has_meter: Mask | None = None,
        built: Changes | None = None,
    ) -> None:
        rows = sorted(prices, key=lambda price: price.diameter_mm)
        self.sizes_mm: Floats = np.array([price.diameter_mm for price in rows])
        self._pipe, self._meter = np.array([(price.pipe_per_m, price.meter) for price in rows]).T
        self._length_m = network.length_m
        self.node_mm: Floats = np.zeros(len(network.node_ids))
        """The largest link at each node, which is the pipe of a source's meter."""
        np.maximum.at(self.node_mm, network.ends.ravel(), network.diameter_mm.repeat(2))
        # A pump has no diameter of its own, so a meter on it goes on the largest link that it touches.
        widest = self.node_mm[network.ends].max(axis=1)
        self.link_mm: Floats = np.where(network.diameter_mm > 0, network.diameter_mm, widest)
        np.maximum.at(self.node_mm, network.ends.ravel(), np.where(network.diameter_mm > 0, 0, widest).repeat(2))
        row = self._row(self.link_mm)
        self.meter: Floats = self._meter[row]
        self.valve: Floats = np.array([price.valve for price in rows])[row]
        if has_valve is not None:
            self.valve[has_valve] = 0
        self.has_meter: Mask = np.zeros(len(row), bool) if has_meter is None else has_meter.copy()
        self.source_has_meter: Mask = ~np.isin(np.arange(len(self.node_mm)), network.ends[~self.has_meter])
        """By node: every link that it has is metered."""
        if built:
            self.valve[list(built.closed)] = 0
            self.has_meter[list(built.meters)] = True
            self.source_has_meter |= built.districts > 0
        self.meter[self.has_meter] = 0

    def _row(self, diameters_mm: Floats) -> Ints:
        return np.searchsorted((self.sizes_mm[1:] + self.sizes_mm[:-1]) / 2, diameters_mm)

    def of_meters(self, sizes_mm: Floats) -> Floats:
        return np.asarray(self._meter[self._row(sizes_mm)])

    def of_pipes(self, links: Ints, diameters_mm: Floats) -> Floats:
        return np.asarray(self._pipe[self._row(diameters_mm)] * self._length_m[links])

    def total(self, closed: frozenset[int], meters: frozenset[int], diameters_mm: dict[int, float]) -> float:
        cost = self.valve[sorted(closed)].sum() + self.meter[sorted(meters - diameters_mm.keys())].sum()
        if diameters_mm:
            links, sizes = np.array(list(diameters_mm)), np.array(list(diameters_mm.values()))
            cost += self.of_pipes(links, sizes).sum() + self._meter[self._row(sizes)] @ np.isin(links, list(meters))
        return float(cost)

    def of(self, changes: Changes) -> float:
        """Of all but reducing valves, whose price depends on their flows."""
        return self.total(changes.closed, changes.meters, dict(changes.diameters_mm))
