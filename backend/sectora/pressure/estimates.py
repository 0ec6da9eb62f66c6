"""What a set of valves would save, by successive linear programming on the sketch of the network."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # its parts load when first used, and this one would slow the start of every command

from sectora.arrays import Floats, Ints, Mask
from sectora.pressure.sketch import NetworkSketch, Tangent
from sectora.pressure.trial import SiteGroup

_MOST_ROUNDS = 12
_SETTLED = 2e-4  # of the score: a round that changes the saving by less is the last
_FITS_M = 0.1  # and only if no pipe's loss is further than this from its tangent
_FIRST_REACH_M = 60.0  # how far a valve's loss may move in one round
_SHUT_LPS, _OPEN_M = 1e-4, 1e-3  # a valve with less flow is shut, and one with less loss wide open
_PENALTY = 3.0  # times the score, for each metre beyond a limit: more than any saving
_LOSS_COST = 1e-7  # of the score for a metre, so that a valve takes no head for nothing
_BROKEN_M = 0.02  # a limit that a solution passes by more becomes a row of the programme
_ROWS_A_PASS, _MOST_PASSES = 3, 4
_WATCHED_M = 1.0  # a set starts with the rows that had less to spare than this in the set that it comes from
_TANK_WEIGHT_M = 10.0  # what a tank's whole allowance counts as
_TURNOVER = 0.1  # of its greatest inflow and outflow, which a tank keeps so that no valve leaves it stagnant
_HOPE = 1.5  # times the gain that the last round promised: what a set is still thought able to add
_LIFT_M = 1.5  # what the valves that are there are thought able to give back, to make room for one more


@dataclass(frozen=True)
class Estimate:
    """A set of valves as the sketch sets them. Arrays have a row for each of its hours."""

    sites: SiteGroup
    saving: float  # a share of the score
    loss_m: Floats  # what each valve takes beyond today
    head_m: Floats  # above today's
    flow_lps: Floats
    margins_m: Floats


class _Programme(NamedTuple):
    """The unknowns are the losses by hour and valve, and then each hour's excess over its limits, and the tanks'."""

    costs: Floats
    rows: Floats
    limits: Floats
    lows: Floats
    highs: Floats


class SetEstimator:
    """Sets any valves on a sketch. `rounds` counts the work done so far."""

    def __init__(self, sketch: NetworkSketch) -> None:
        self.sketch = sketch
        self.rounds = 0
        self._worth = sketch.worth / sketch.untouched.score
        hours = len(sketch.hours)
        self.nothing = Estimate((), 0, np.zeros((hours, 0)), 0 * sketch.worth, sketch.flow_lps, sketch.margins_m)
        slots = sketch.untouched.simulator.timetable.slot_of[sketch.hours]
        last_of_slot = {slot: hour for hour, slot in enumerate(slots.tolist())}
        self._follows = [(hour, last_of_slot[slot]) for hour, slot in enumerate(slots) if hour != last_of_slot[slot]]

    def _places(self, sites: SiteGroup) -> tuple[Ints, Ints]:
        links = np.array([site.link for site in sites], np.intp)
        return links, np.where(self.sketch.network.ends[links, 1] == [site.outlet for site in sites], 1, -1)

    def settle(self, sites: SiteGroup, start: Estimate, to_beat: float = -np.inf) -> Estimate | None:
        """Set the valves, from a similar set's flows. None if they break a limit, or clearly save under `to_beat`."""
        links, signs = self._places(sites)
        known = dict(zip(start.sites, start.loss_m.T, strict=True))
        loss = np.column_stack([known.get(site, np.zeros(len(start.loss_m))) for site in sites])
        flow, saving = start.flow_lps, start.saving
        watched = self._tightest(start)
        reach, last_move = np.full(loss.shape, _FIRST_REACH_M), np.zeros(loss.shape)
        for _ in range(_MOST_ROUNDS):
            self.rounds += 1
            try:
                tangent = self.sketch.tangent(flow, links, signs)
            except np.linalg.LinAlgError:
                return None
            solved = self._optimum(sites, tangent, flow, loss, reach, watched)
            if solved is None:
                return None
            found, excess = solved
            misfit = self._misfit_m(found, links, signs)
            change = abs(found.saving - excess - saving)
            flow, saving = found.flow_lps, found.saving - excess
            if found.saving + _HOPE * change < to_beat:
                return None
            if misfit < _FITS_M and change < _SETTLED:
                break
            move = found.loss_m - loss
            reach = np.where(move * last_move < 0, np.minimum(reach, np.abs(move) / 2).clip(_FITS_M), reach)
            loss, last_move = found.loss_m, move
        return found if excess < _PENALTY * _BROKEN_M and misfit < 5 * _FITS_M else None

    def _tightest(self, estimate: Estimate) -> Mask:
        margins = estimate.margins_m
        nth = min(len(estimate.sites) + _ROWS_A_PASS, margins.shape[1] - 1)
        return np.asarray(margins < np.minimum(np.partition(margins, nth, axis=1)[:, [nth]], _WATCHED_M))

    def _misfit_m(self, found: Estimate, links: Ints, signs: Ints) -> float:
        sketch = self.sketch
        starts, ends = sketch.network.ends.T
        misfit = found.head_m[:, starts] - found.head_m[:, ends] - sketch.added_loss_m(found.flow_lps)
        misfit[:, links] -= signs * found.loss_m
        return float(np.abs(misfit * sketch.is_open).max())

    def _optimum(
        self, sites: SiteGroup, tangent: Tangent, flow_lps: Floats, loss_m: Floats, reach_m: Floats, watched: Mask
    ) -> tuple[Estimate, float] | None:
        """One round's solution, and its penalty. The limits that it would break are `watched` from now on."""
        margins = self.sketch.margins_of(tangent)
        hours = np.arange(len(margins))[:, None]
        if not watched.any():
            watched[hours, margins[..., 0].argmin(axis=1)[:, None]] = True
        for _ in range(_MOST_PASSES):
            costs, rows, limits, lows, highs = self._programme(
                sites, tangent, margins, flow_lps, loss_m, reach_m, watched
            )
            if not (np.isfinite(rows).all() and np.isfinite(costs).all()):
                return None
            solved = scipy.optimize.milp(
                costs,
                constraints=scipy.optimize.LinearConstraint(rows, ub=limits),
                bounds=scipy.optimize.Bounds(lows, highs),
            )
            if not solved.success:
                return None
            loss, excess = solved.x[: loss_m.size].reshape(loss_m.shape), solved.x[loss_m.size :]
            causes = np.column_stack([np.ones(len(loss)), loss])
            left = np.einsum("hec,hc->he", margins, causes)
            unseen = np.where(watched, np.inf, left + excess[:-1, None])
            if unseen.min() > -_BROKEN_M:
                break
            worst = np.argsort(unseen, axis=1)[:, :_ROWS_A_PASS]
            watched[hours, worst] |= unseen[hours, worst] < np.inf
        head, flow = (np.einsum("hec,hc->he", each, causes) for each in tangent)
        found = Estimate(sites, -float((self._worth * head).sum()), loss, head, flow, left)
        return found, _PENALTY * (float(excess.sum()) + max(-float(unseen.min()) - _BROKEN_M, 0))

    def _programme(
        self,
        sites: SiteGroup,
        tangent: Tangent,
        margins: Floats,
        flow_lps: Floats,
        loss_m: Floats,
        reach_m: Floats,
        watched: Mask,
    ) -> _Programme:
        """A valve passes water one way. While it is shut against a higher outlet, its loss may be negative."""
        sketch = self.sketch
        links, signs = self._places(sites)
        hours, count = loss_m.shape
        wide_open = np.where([site.kind == "existing" for site in sites], -sketch.loss_m[:, links].clip(0), 0)
        blocks = (flow_lps[:, links] * signs < _SHUT_LPS) & (loss_m < wide_open + _OPEN_M)
        through = tangent.flow_lps[:, links] * signs[:, None]
        kept = [(watched, margins), (np.ones(blocks.shape, bool), through), (blocks, -through)]  # each at least 0
        before_blocks = watched.sum() + blocks.size
        hour_of = np.concatenate([np.nonzero(which)[0] for which, _ in kept])
        terms = np.concatenate([figures[which] for which, figures in kept])
        rows = np.zeros((len(terms), loss_m.size + hours + 1))
        rows[np.arange(len(terms))[:, None], hour_of[:, None] * count + np.arange(count)] = -terms[:, 1:]
        soft = np.arange(watched.sum())
        rows[soft, loss_m.size + hour_of[soft]] = -1
        across, room = self._across_hours(sites, tangent)
        across = np.hstack([across, np.zeros((len(across), hours)), -np.ones((len(across), 1))])
        costs = np.einsum("hn,hnc->hc", self._worth, tangent.head_m[..., 1:]) + _LOSS_COST
        # A valve is always free to shut or to stay shut, however short its reach has become.
        lows = np.where(blocks, -np.inf, np.maximum(loss_m - reach_m, wide_open))
        highs = np.where(blocks, np.inf, np.maximum(loss_m, wide_open) + reach_m)
        lows = np.where(flow_lps[:, links] * signs < _SHUT_LPS, np.minimum(lows, wide_open), lows)
        return _Programme(
            np.append(costs, np.full(hours + 1, _PENALTY)),
            np.insert(rows, before_blocks, across, axis=0),
            np.insert(terms[:, 0], before_blocks, room),
            np.append(lows, np.zeros(hours + 1)),
            np.append(highs, np.full(hours + 1, np.inf)),
        )

    def _across_hours(self, sites: SiteGroup, tangent: Tangent) -> tuple[Floats, Floats]:
        """Rows and their limits: tanks keep their allowances, and still fill and drain.

        Nor is an outlet lower than in the busiest hour that shares its setting.
        """
        sketch = self.sketch
        strains = _TANK_WEIGHT_M * sketch.tank_strains_of(tangent)
        rows, limits = [np.hstack(list(strains[..., 1:]))], [_TANK_WEIGHT_M - strains[..., 0].sum(axis=0)]
        hours, kept = sketch.tank_turns_of(tangent)
        row = np.zeros((len(hours), len(sketch.hours), len(sites)))
        row[np.arange(len(hours)), hours] = -_TANK_WEIGHT_M * kept[:, 1:]
        rows.append(row.reshape(len(hours), rows[0].shape[1]))
        limits.append(_TANK_WEIGHT_M * (kept[:, 0] - _TURNOVER))
        outlets = [site.outlet for site in sites]
        for hour, busiest in self._follows:
            row = np.zeros((len(sites), len(sketch.hours), len(sites)))
            row[:, hour], row[:, busiest] = -tangent.head_m[hour, outlets, 1:], tangent.head_m[busiest, outlets, 1:]
            pressure = sketch.pressure_m[:, outlets] + tangent.head_m[:, outlets, 0]
            rows.append(row.reshape(len(sites), -1))
            limits.append((pressure[hour] - pressure[busiest]).clip(np.minimum(0, row[:, hour].sum(axis=1))))
        return np.vstack(rows), np.concatenate(limits)

    def promises(self, estimate: Estimate, others: SiteGroup) -> Floats:
        """What one more valve might add at each of these sites.

        The programme's duals price a metre of loss there. It takes as many as shut it, or use up some margin.
        """
        sketch, sites = self.sketch, estimate.sites
        count = len(sites) + 1
        links, signs = self._places((*sites, *others))
        tangent = sketch.tangent(estimate.flow_lps, links, signs)
        margins = sketch.margins_of(tangent)
        gains = -np.einsum("hn,hnc->hc", self._worth, tangent.head_m[..., count:])
        if sites:
            own = Tangent(*(each[..., :count] for each in tangent))
            watched, reach = self._tightest(estimate), np.full(estimate.loss_m.shape, _FIRST_REACH_M)
            costs, rows, limits, lows, highs = self._programme(
                sites, own, margins[..., :count], estimate.flow_lps, estimate.loss_m, reach, watched
            )
            solved = scipy.optimize.linprog(costs, rows, limits, bounds=list(zip(lows, highs, strict=True)))
            if solved.success:
                prices = -solved.ineqlin.marginals
                by_margin = np.zeros(watched.shape)
                by_margin[watched] = prices[: watched.sum()]
                gains += np.einsum("he,hec->hc", by_margin, margins[..., count:])
                by_flow = prices[watched.sum() :][: estimate.loss_m.size].reshape(estimate.loss_m.shape)
                flows = tangent.flow_lps[:, links[: count - 1], count:]
                gains += np.einsum("hv,hvc->hc", by_flow * signs[: count - 1], flows)
                strains = _TANK_WEIGHT_M * sketch.tank_strains_of(tangent)[..., count:]
                by_tank = prices[watched.sum() + by_flow.size :][: strains.shape[1]]
                gains -= np.einsum("t,htc->hc", by_tank, strains)
        links, signs = links[count - 1 :], signs[count - 1 :]
        easing = (-tangent.flow_lps[:, links, count + np.arange(len(others))] * signs).clip(1e-9)
        shut_m = estimate.flow_lps[:, links] * signs / easing
        room = estimate.margins_m.clip(0)[..., None] + (_LIFT_M if sites else 0)
        most_m = (room / (-margins[..., count:]).clip(1e-9)).min(axis=1).clip(max=_FIRST_REACH_M)
        taken = np.where(shut_m < 0, shut_m.clip(-_FIRST_REACH_M), np.minimum(shut_m, most_m) * (gains > 0))
        return np.asarray((gains * taken).sum(axis=0))

    def settings_m(self, estimate: Estimate) -> Floats:
        """Where a trial may start: by slot, the outlets' pressures at each hour's demand."""
        sketch = self.sketch
        untouched = sketch.untouched
        demand = np.zeros(len(untouched.seconds))
        demand[list(untouched.hardest)] = [step.demand_lps for step in untouched.hardest.values()]
        pressure = (sketch.pressure_m + estimate.head_m)[:, [site.outlet for site in estimate.sites]]
        by_hour = np.column_stack([np.interp(demand, demand[sketch.hours], each) for each in pressure.T])
        return untouched.simulator.timetable.by_slot(by_hour, np.maximum).clip(0)
