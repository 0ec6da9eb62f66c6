"""A design beside its original, as every stress test takes them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.design.changes import Changes
from sectora.design.verification import open_design, run_design
from sectora.hydraulics.engine import Engine
from sectora.network import Network

T = TypeVar("T")


class Both(BaseModel, Generic[T]):
    """One figure, of the original and of the design."""

    before: T
    after: T


class StressParameters(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Pair:
    """The engines that it opens answer in the positions of the original."""

    baseline: Baseline
    changes: Changes

    @property
    def network(self) -> Network:
        return self.baseline.network

    @property
    def run_cost(self) -> int:
        """The work of one whole-period run, in links solved. Budgets are in this measure, so results repeat."""
        return len(self.network.link_ids) * len(self.baseline.run.instants)

    @property
    def to_close(self) -> frozenset[int]:
        """The design's valves, less those that came closed with the network."""
        return frozenset(link for link in self.changes.closed if not self.network.starts_closed[link])

    def original(self) -> Engine:
        return Engine(self.network, self.baseline.demand_factor)

    def design(self) -> Engine:
        return open_design(self.network, self.changes, self.baseline.demand_factor)

    @contextmanager
    def at_peak(self) -> Iterator[tuple[Engine, Engine]]:
        """Both, frozen at the peak of demand. The design's valves are closed by `set_closed`, so they can reopen."""
        with (
            self.original() as before,
            replace(self, changes=replace(self.changes, closed=frozenset())).design() as after,
        ):
            before.freeze(self.baseline.run.instants[self.baseline.run.peak_step])
            after.set_closed(self.to_close)
            run = run_design(self.baseline, after)
            after.freeze(run.instants[run.peak_step])
            yield before, after

    def worst_first(self, amounts: Floats, most: int = 2000) -> list[str]:
        """The nodes whose amount is positive."""
        order = np.argsort(-amounts, kind="stable")[: min(most, int((amounts > 0).sum()))]
        return [self.network.node_ids[node] for node in order.tolist()]
