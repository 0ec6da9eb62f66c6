"""What one more valve would save on any pipe, estimated without running it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sectora.arrays import Floats
from sectora.hydraulics.linear import Linearised
from sectora.pressure.sites import SiteFinder, directions
from sectora.pressure.slopes import FELT
from sectora.pressure.trial import PrvTrial, SiteGroup
from sectora.pressure.zone_cuts import zone_cuts

_HOURS_SAMPLED = 4  # from night to peak; each costs a factorisation
_MOST_LOSS_M = 200.0  # the head that a valve may take where nothing else limits it
_LIFTS_M = (1e-6, 0.1, 0.4, 1.5)  # what the valves already there may give back; the first is nothing
_LOOPED_PER_BRIDGE = 4  # on the shortlist, since pipes in loops are ranked more roughly
_LEAST_TANK_ROOM = 0.05  # of a tank's allowance, so that one which has used it all does not rule out every pipe
_CELLS_AT_ONCE = 400_000  # links times candidates, which bounds the memory used


class _SampledHour(NamedTuple):
    share: float  # of the period that it stands for
    linear: Linearised
    slope: Floats  # of the score, by node
    flow_lps: Floats
    margins_m: Floats  # the least of all the hours that share its setting


class SavingEstimator:
    """Takes a valve as a loss of head in its pipe, as large as the margins of the constraints allow.

    Where those are used up, the valves that are there may give a little back, at the price of what then leaks.
    """

    def __init__(self, trial: PrvTrial, finder: SiteFinder) -> None:
        self._trial = trial
        self._simulator = simulator = trial.simulator
        self._finder = finder
        self.free = finder.usable & (directions(trial) == finder.direction)  # the pipes that can take one more valve
        self.free[[site.link for site in trial.sites]] = False
        by_demand = np.array(sorted(trial.hardest, key=lambda hour: trial.hardest[hour].demand_lps))
        margins = simulator.timetable.by_slot(trial.rooms_m(), np.minimum)
        self._samples: list[_SampledHour] = []
        for hours in np.array_split(by_demand, min(_HOURS_SAMPLED, len(by_demand))):
            middle = int(hours[len(hours) // 2])
            step = trial.hardest[middle]
            share = trial.seconds[hours].sum() / trial.seconds.sum()
            slot = simulator.timetable.slot_of[middle]
            linear = simulator.linearised(step)
            self._samples.append(
                _SampledHour(share, linear, simulator.score_slope(linear), step.state.flow_lps, margins[slot])
            )

    def shortlist(self, count: int) -> list[int]:
        """The best bridges by the leaks and spare pressure beyond them, and the pipes in loops that leaks feel most."""
        fitted = self._simulator.positions
        feeds = self._finder.single_feeds
        bridge_worth = np.zeros(len(feeds.links))
        loop_worth = np.zeros(len(self.free))
        for share, linear, slope, _, margins in self._samples:
            spare = margins.clip(max=_MOST_LOSS_M)
            bridge_worth += share * feeds.fold(slope[fitted.nodes], np.add) * feeds.fold(spare, np.minimum)
            _, score_per_lps = linear.adjoint(slope)
            score_per_m = (score_per_lps * linear.conductance)[fitted.links]
            loop_worth += share * score_per_m * self._finder.direction * spare[self._finder.outlet]
        loop_worth[feeds.links] = 0
        looped = np.flatnonzero(self.free & (loop_worth > 0))
        best_looped = looped[np.argsort(-loop_worth[looped], kind="stable")[: _LOOPED_PER_BRIDGE * count]]
        return [*feeds.best(np.where(self.free[feeds.links], bridge_worth, 0), count), *best_looped.tolist()]

    def zone_inlets(self) -> list[SiteGroup]:
        """Sets of valves that enclose a zone together, the most promising first."""
        nodes = self._simulator.positions.nodes
        slope = np.sum([sample.share * sample.slope for sample in self._samples], axis=0)
        spare = np.array([sample.margins_m[: len(nodes)] for sample in self._samples])
        joins = np.maximum(self._trial.most_flow_lps, -self._trial.least_flow_lps) > 0
        joins[[site.link for site in self._trial.sites]] = False
        fits = self.free[:, None] & (self._finder.network.ends == self._finder.outlet[:, None])
        return zone_cuts(self._simulator.baseline.run, joins, fits, slope[nodes], spare)

    def savings(self, links: Sequence[int]) -> Floats:
        """What a valve would take off the score on each of these pipes alone."""
        size = max(_CELLS_AT_ONCE // len(self.free), 1)
        return np.concatenate([self._savings(links[at : at + size]) for at in range(0, len(links), size)])

    def _savings(self, links: Sequence[int]) -> Floats:
        """The mean saving over the sampled hours, scaled down to what the tanks can bear."""
        savings = np.zeros(len(links))
        drained_lps = np.zeros((len(self._simulator.tanks), len(links)))
        for sample in self._samples:
            saving, loss_m, tank_inflow_per_m = self._throttled(sample, links)
            savings += sample.share * saving
            drained_lps -= sample.share * loss_m * tank_inflow_per_m
        strain = self._simulator.constraints.tanks.strain_of(drained_lps)
        bearable = (1 - self._trial.tank_strain).clip(_LEAST_TANK_ROOM)[:, None]
        return np.asarray(savings / (strain / bearable).max(axis=0, initial=1))

    def _throttled(self, sample: _SampledHour, links: Sequence[int]) -> tuple[Floats, Floats, Floats]:
        """For each pipe: its valve's saving, the head that it takes, and what each metre of that sends to the tanks."""
        simulator = self._simulator
        linear = sample.linear
        cases = np.arange(len(links))
        pipes = simulator.positions.links[links]
        direction = self._finder.direction[links]
        # A metre of loss in a pipe acts like holding some of its flow back: added at one end, and taken at the other.
        held_back = linear.conductance[pipes] * direction
        inflow = np.zeros((len(linear.leak_slope), len(links)))
        inflow[simulator.network.ends[pipes, 0], cases] = held_back
        inflow[simulator.network.ends[pipes, 1], cases] = -held_back
        response = linear.to_inflows(inflow)
        flow = response.flow_lps[simulator.positions.links]
        flow[links, cases] -= held_back
        # The valve takes head until it is shut, or until the first margin is used up.
        shut_m = (np.abs(sample.flow_lps[pipes]) / (-flow[links, cases] * direction).clip(1e-9)).clip(max=_MOST_LOSS_M)
        margin_used = -simulator.constraints.measure(response.head_m[simulator.positions.nodes], flow)
        loss_per_margin = np.where(margin_used > FELT, 1 / margin_used.clip(FELT), np.inf)
        lifts = np.array(_LIFTS_M if simulator.sites else _LIFTS_M[:1])
        losses = np.array([((sample.margins_m + lift)[:, None] * loss_per_margin).min(axis=0) for lift in lifts])
        losses = losses.clip(max=shut_m)
        savings = losses * (-sample.slope @ response.head_m) - lifts[:, None] * sample.slope.sum()
        return savings.max(axis=0), losses[savings.argmax(axis=0), cases], simulator.into_tanks @ response.flow_lps
