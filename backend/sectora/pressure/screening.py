"""What one more valve would save on any pipe, estimated without running it."""

from collections.abc import Sequence

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.hydraulics.linear import Linearised
from sectora.pressure.bench import Trial
from sectora.pressure.branches import Branches
from sectora.pressure.enclosures import enclosures
from sectora.pressure.sites import Sites, directions
from sectora.pressure.slopes import FELT

_HOURS_SAMPLED = 4
_MOST_LOSS_M = 200.0
_LIFTS_M = (1e-6, 0.1, 0.4, 1.5)
_CELLS_AT_ONCE = 400_000


class Screen:
    """A valve is a loss of head in its pipe, as large as the junctions' spare pressure allows.

    Where that is used up, the valves that are there may give a little back, at the price of what then leaks.
    """

    def __init__(self, trial: Trial, sites: Sites, branches: Branches) -> None:
        self._trial, self._sites, self._branches = trial, sites, branches
        bench, timetable = trial.bench, trial.bench.timetable
        demand = {hour: moment.state.outflow_lps[bench.customers].sum() for hour, moment in trial.moments.items()}
        ranked = np.array(sorted(demand, key=demand.__getitem__))
        spare = timetable.by_slot(trial.spare_m, np.minimum).clip(0)
        self._samples: list[tuple[int, float, Linearised, Floats]] = []
        for hours in np.array_split(ranked, min(_HOURS_SAMPLED, len(ranked))):
            hour, share = int(hours[len(hours) // 2]), trial.seconds[hours].sum() / trial.seconds.sum()
            self._samples.append((hour, share, bench.linearised(trial.moments[hour]), spare[timetable.slot_of[hour]]))
        self.free = sites.usable & (directions(trial) == sites.direction)
        self.free[[place.link for place in bench.places]] = False

    def shortlist(self, count: int) -> list[int]:
        """The best bridges by their branches' leaks and spare pressure, and the pipes in loops that leaks feel most."""
        fitted, branches, sites = self._trial.bench.fitted, self._branches, self._sites
        worth, felt = np.zeros(len(branches.links)), np.zeros(len(self.free))
        for _, share, linear, spare in self._samples:
            room = branches.fold(spare, np.minimum).clip(max=_MOST_LOSS_M)
            worth += share * branches.fold(linear.leak_slope[fitted.nodes], np.add) * room
            by_link = (linear.adjoint(linear.leak_slope)[1] * linear.conductance)[fitted.links]
            felt += share * by_link * sites.direction * spare[sites.outlet].clip(max=_MOST_LOSS_M)
        felt[branches.links] = 0
        looped = np.flatnonzero(self.free & (felt > 0))
        best = branches.best(np.where(self.free[branches.links], worth, 0), count)
        return [*best, *looped[np.argsort(-felt[looped], kind="stable")[: 4 * count]].tolist()]

    def groups(self) -> list[tuple[int, ...]]:
        """Pipes that enclose an area together, the most promising first."""
        slope = sum(share * linear.leak_slope for _, share, linear, _ in self._samples)
        spare = np.array([spare for *_, spare in self._samples])
        return enclosures(self._trial, self.free, np.asarray(slope)[self._trial.bench.fitted.nodes], spare)

    def savings(self, links: Sequence[int]) -> Floats:
        """In L/s, of a valve on each of these pipes alone."""
        size = max(_CELLS_AT_ONCE // len(self.free), 1)
        return np.concatenate([self._savings(links[at : at + size]) for at in range(0, len(links), size)])

    def _savings(self, links: Sequence[int]) -> Floats:
        bench, columns = self._trial.bench, np.arange(len(links))
        pipes: Ints = bench.fitted.links[links]
        direction, total = self._sites.direction[links], np.zeros(len(links))
        drained = np.zeros((len(bench.tanks), len(links)))
        starts, ends = bench.network.ends[pipes].T
        for hour, share, linear, spare in self._samples:
            held = linear.conductance[pipes] * direction
            inflow = np.zeros((len(linear.leak_slope), len(links)))
            inflow[starts, columns], inflow[ends, columns] = held, -held
            response = linear.to_inflows(inflow)
            slowing = ((held - response.flow_lps[pipes, columns]) * direction).clip(1e-9)
            shut = (np.abs(self._trial.moments[hour].state.flow_lps[pipes]) / slowing).clip(max=_MOST_LOSS_M)
            fall, saving = -response.head_m[bench.fitted.nodes], -linear.leak_slope @ response.head_m
            reach = np.where(fall > FELT, 1 / fall.clip(FELT), np.inf)
            lifts = np.array(_LIFTS_M if bench.places else _LIFTS_M[:1])
            rooms = np.array([((spare + lift)[:, None] * reach).min(axis=0) for lift in lifts]).clip(max=shut)
            gains = rooms * saving - lifts[:, None] * linear.leak_slope.sum()
            room = rooms[gains.argmax(axis=0), columns]
            total += share * gains.max(axis=0)
            drained -= share * room * (bench.into_tanks @ response.flow_lps)
        strain = drained * (bench.limits.tank_gain / bench.limits.tank_allowance)[:, None]
        bearable = (1 - self._trial.tank_strain).clip(0.05)[:, None]
        return np.asarray(total / (strain / bearable).max(axis=0, initial=1))
