"""What each district takes hour by hour, as its meters would record it, and its night flow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sectora.arrays import Floats, Ints, sums
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.period import Run, simulate
from sectora.network import Network, NodeKind

NIGHT_HOURS = 5
"""From midnight: a night flow is the least hourly mean within them."""
_DAY_H = 24


def hourly_means(run: Run, by_step: Floats) -> tuple[Ints, Floats]:
    """The hours of the clock that a run covers, counted from its first midnight, and each column's mean in them."""
    times = run.network.start_clock_s + np.array([instant.time_s for instant in run.instants])
    if len(times) == 1:
        return times // 3600, by_step
    hours = np.arange(times[0] // 3600, -(-times[-1] // 3600))
    edges = (3600 * np.r_[hours, hours[-1] + 1]).clip(times[0], times[-1])
    volumes = np.cumsum(np.vstack([0 * by_step[:1], by_step[:-1] * np.diff(times)[:, None]]), axis=0)
    means = [np.diff(np.interp(edges, times, column)) / np.diff(edges) for column in volumes.T]
    return hours, np.transpose(means)


@dataclass(frozen=True)
class DistrictUse:
    """By hour and district number. Tanks and sources count as metered, so they are no part of it."""

    run: Run
    hours: Ints
    consumption_lps: Floats
    leakage_lps: Floats

    @classmethod
    def of(cls, network: Network, districts: Ints, hours: float = _DAY_H) -> "DistrictUse":
        """Run a network for so many hours, or for a day if that is longer."""
        is_junction = network.node_kind == NodeKind.JUNCTION
        steps = []
        with Engine(network) as engine:

            def watch(_: int, state: State) -> None:
                leakage = engine.leakage_lps()
                consumption = np.where(is_junction, state.outflow_lps - leakage, 0).clip(0)
                steps.append(np.r_[sums(districts, consumption), sums(districts, leakage)])

            run = simulate(engine, max(hours, _DAY_H), watch=watch)
        clock, means = hourly_means(run, np.array(steps))
        return cls(run, clock, *np.hsplit(means, 2))

    @cached_property
    def total_lps(self) -> Floats:
        return self.consumption_lps + self.leakage_lps

    @cached_property
    def _quietest(self) -> Ints:
        """By night and district, the hour of least flow. A run that halts before any night counts as one."""
        at_night = np.flatnonzero(self.hours % _DAY_H < NIGHT_HOURS)
        days = self.hours[at_night] // _DAY_H
        nights = [at_night[days == day] for day in np.unique(days)]
        whole = [night for night in nights if len(night) == NIGHT_HOURS]
        nights = whole or [at_night if len(at_night) else np.arange(len(self.hours))]
        return np.array([night[self.total_lps[night].argmin(axis=0)] for night in nights])

    def at_night(self, by_hour: Floats) -> Floats:
        """By district: the median, over the nights, of a flow in the hour of its night flow."""
        return np.asarray(np.median(np.take_along_axis(by_hour, self._quietest, axis=0), axis=0))

    def typical_day(self, district: int) -> Floats:
        """A district's median flow in each hour of the clock."""
        by_hour = (self.total_lps[self.hours % _DAY_H == hour, district] for hour in range(_DAY_H))
        return np.array([np.median(flows) if len(flows) else np.nan for flows in by_hour])
