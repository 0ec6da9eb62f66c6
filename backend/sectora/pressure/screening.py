"""What one more valve would save on any pipe, estimated without running it."""

from collections.abc import Sequence

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.hydraulics.linear import Linearised
from sectora.pressure.bench import Trial
from sectora.pressure.branches import Branches
from sectora.pressure.sites import Sites, directions
from sectora.pressure.slopes import FELT

_HOURS_SAMPLED = 4
_MOST_LOSS_M = 200.0


class Screen:
    """A valve is a loss of head in its pipe, as large as the junctions' spare pressure allows."""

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

    def savings(self, links: Sequence[int]) -> Floats:
        """In L/s, of a valve on each of these pipes alone."""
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
            fall = -response.head_m[bench.fitted.nodes]
            room = np.where(fall > FELT, spare[:, None] / fall.clip(FELT), _MOST_LOSS_M).min(axis=0)
            slowing = ((held - response.flow_lps[pipes, columns]) * direction).clip(1e-9)
            room = np.minimum(room, np.abs(self._trial.moments[hour].state.flow_lps[pipes]) / slowing)
            room = room.clip(max=_MOST_LOSS_M)
            total -= share * room * (linear.leak_slope @ response.head_m)
            drained -= share * room * (bench.into_tanks @ response.flow_lps)
        strain = drained * (bench.limits.tank_gain / bench.limits.tank_allowance)[:, None]
        bearable = (1 - self._trial.tank_strain).clip(0.05)[:, None]
        return np.asarray(total / (strain / bearable).max(axis=0, initial=1))
