"""A design beside its original, as the stress tests and commissioning take them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.design.changes import Changes, open_design
from sectora.design.evaluator import Evaluator
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run
from sectora.network import Network

T = TypeVar("T")

MAX_IDS = 2000  # in one list of an answer, which bounds its size


class Both(BaseModel, Generic[T]):
    """One figure, of the original and of the design."""

    before: T
    after: T


class StrictInput(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


@dataclass(frozen=True)
class DesignCase:
    """A design and its baseline. The engines that it opens answer in the positions of the original."""

    baseline: Baseline
    changes: Changes
    fitted_meters: frozenset[int] = frozenset()
    """The links that have a meter already."""

    @classmethod
    def of(cls, evaluator: Evaluator, changes: Changes) -> "DesignCase":
        return cls(evaluator.baseline, changes, frozenset(np.flatnonzero(evaluator.costs.has_meter).tolist()))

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

    def design(self, part: Changes | None = None) -> Engine:
        return open_design(self.network, part or self.changes, self.baseline.demand_factor)

    @contextmanager
    def at_peak(self) -> Iterator[tuple[Engine, Engine]]:
        """The original and the design, frozen at the peak of demand. The design's valves can be opened again."""
        with self.original() as before, self.design(replace(self.changes, closed=frozenset())) as after:
            before.freeze(self.baseline.run.instants[self.baseline.run.peak_step])
            after.set_closed(self.to_close)
            run = self.baseline.simulate(after)
            after.freeze(run.instants[run.peak_step])
            yield before, after

    def worst_customer(self, run: Run) -> tuple[str, float]:
        """The junction with demand that has the lowest pressure of a run, and that pressure."""
        lowest = np.where(self.baseline.run.customers, run.lowest_m, np.inf)
        return self.network.node_ids[lowest.argmin()], round(lowest.min(), 2)

    def worst_first(self, amounts: Floats, count: int = MAX_IDS) -> list[str]:
        """The ids of the nodes whose amount is positive, the largest first."""
        order = np.argsort(-amounts, kind="stable")[: min(count, int((amounts > 0).sum()))]
        return [self.network.node_ids[node] for node in order.tolist()]
