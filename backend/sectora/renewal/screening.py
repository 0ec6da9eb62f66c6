"""Estimates of what each pipe, and each stretch of pipes in series, would gain at each larger size, with no solve.

A renewed stretch loses less head, and so carries more water. Its gain is the product of two things:
- the worth to the goal of 1 L/s more in each of its pipes, which one adjoint solve gives for all pipes at once;
- the extra flow. For this the stretch keeps its true head-loss law, and the rest of the network is taken as linear.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.hydraulics.linear import Linearised
from sectora.network import LinkKind
from sectora.renewal.goals import RenewalGoal
from sectora.renewal.pipe_catalogue import PipeCatalogue, Renewals
from sectora.renewal.simulator import SolvedInstant

MeritRule = Callable[[Floats, Floats, Floats], Floats]
"""Turns gains, costs and yearly repairs avoided into merits. A merit of 0 or less rules an upsizing out."""

_PROBE_BUDGET = 150_000  # links times probes; more probes give less noise, and each takes one linear solve
_MIN_PROBES = 24  # however large the network; with fewer, noise would decide the ranking
_SIZES_ESTIMATED = 6  # catalogue sizes from a pipe's own upwards; a larger jump takes two upsizings
_STRETCH_LENGTHS = (2, 3, 4, 5, 6, 8, 10, 13)  # in pipes; neighbouring long ones would differ little
_ANCHORS = 40  # pipes that stretches are drawn through, by each of two rankings; time grows in proportion
_NEWTON_STEPS = 4  # enough for a ranking, which EPANET then confirms
_MIN_FLOW_LPS = 1e-3  # a pipe with less counts as still
_MAX_BYPASS_RATIO = 1e4  # the rest's conductance over the stretch's; it would be infinite between two reservoirs


@dataclass(frozen=True)
class Upsizing:
    """Some pipes, all renewed to one size, and the merit that this is thought to have."""

    links: tuple[int, ...]
    size_mm: float
    merit: float

    def added_to(self, renewals: Renewals) -> Renewals:
        return {**renewals, **dict.fromkeys(self.links, self.size_mm)}


class _Worth(NamedTuple):
    """What the goal gains, by link: from 1 L/s more along its flow, and from the leaks that its renewal stops.

    There is a row for each of the goal's gradients.
    """

    of_flow: Floats
    of_sealing: Floats


@dataclass(frozen=True)
class _Estimates:
    """Figures with a row for each stretch and a column for each size. `changed` has a third axis, for its pipes."""

    stretches: Ints
    sizes_mm: Floats
    changed: Mask
    gain: Floats
    cost: Floats
    repairs: Floats

    def merits(self, merit_of: MeritRule, trust: Floats) -> Floats:
        min_trust = np.where(self.changed, trust[self.stretches][:, None, :], 1).min(axis=2)
        return np.where(self.changed.any(axis=2), merit_of(self.gain, self.cost, self.repairs) * min_trust, 0)

    def best(self, merits: Floats, count: int) -> Iterator[Upsizing]:
        rows, columns = np.nonzero(merits > 0)
        order = _highest(merits[rows, columns], count)
        for row, column in zip(rows[order], columns[order], strict=True):
            links = self.stretches[row, self.changed[row, column]]
            yield Upsizing(tuple(links.tolist()), float(self.sizes_mm[row, column]), float(merits[row, column]))


def _highest(values: Floats, count: int) -> Ints:
    return np.argsort(-values, kind="stable")[:count]


class GainEstimator:
    """Estimates gains at one solved instant of the network with `renewals` done. Links are taken along their flow."""

    def __init__(self, catalogue: PipeCatalogue, renewals: Renewals, solved: SolvedInstant, rng: Generator) -> None:
        network = catalogue.network
        self._catalogue = catalogue
        self._pipes = catalogue.in_place(renewals)
        self._solved = solved
        self._linear = Linearised(
            network,
            solved.state,
            is_open=solved.is_open,
            leakage_lps=solved.leakage_lps,
            leak_exponent=network.leaks.exponent,
            loss_exponent=catalogue.loss_exponent,
        )
        forwards = solved.state.flow_lps >= 0
        self._sign = np.where(forwards, 1.0, -1.0)
        self._upstream, self._downstream = np.where(forwards, network.ends.T, network.ends.T[::-1])
        self._flow_lps = np.abs(solved.state.flow_lps).clip(_MIN_FLOW_LPS)
        self._conductance = self._linear.conductance.clip(1e-12)
        self._pushed_m, self._resisted_m = self._probe(rng)

    def max_gain(self, goal: RenewalGoal) -> float:
        """The largest gain that upsizing a single pipe can bring."""
        return float(self._estimate(self._single_pipes(), self._worth(goal)).gain.max(initial=0))

    def gains_one_size_up(self, goal: RenewalGoal, links: Ints) -> Floats:
        sizes = self._catalogue.next_size_mm(self._pipes.diameter_mm[links])
        return self._estimate(links[:, None], self._worth(goal), sizes[:, None]).gain[:, 0]

    def shortlist(self, goal: RenewalGoal, merit_of: MeritRule, trust: Floats, count: int) -> list[Upsizing]:
        """The upsizings that look best, best first. A merit is cut by the lowest trust, 0 to 1, in any of its pipes."""
        worth = self._worth(goal)
        singles = self._estimate(self._single_pipes(), worth)
        links = singles.stretches[:, 0]
        if not len(links):
            return []
        merits = singles.merits(merit_of, trust)
        found = list(singles.best(merits, count))

        # A pipe that its narrow neighbours hold back has no merit alone, so anchors are also chosen by potential.
        of_flow = worth.of_flow.min(axis=0)
        potential = (of_flow * self._flow_lps * trust)[links] / singles.cost.max(axis=1).clip(1e-9)
        anchors = np.union1d(links[_highest(merits.max(axis=1), _ANCHORS)], links[_highest(potential, _ANCHORS)])
        for stretches in self._stretches_through(anchors):
            estimates = self._estimate(stretches, worth)
            found += estimates.best(estimates.merits(merit_of, trust), count)

        distinct: dict[tuple[frozenset[int], float], Upsizing] = {}
        for upsizing in sorted(found, key=lambda each: -each.merit):
            distinct.setdefault((frozenset(upsizing.links), upsizing.size_mm), upsizing)
        return list(distinct.values())[:count]

    def _single_pipes(self) -> Ints:
        """Each pipe that can be renewed, as a stretch of one."""
        has_a_size = self._pipes.min_size_mm <= self._catalogue.sizes_mm[-1]
        return np.flatnonzero(self._catalogue.eligible & has_a_size)[:, None]

    def _stretches_through(self, anchors: Ints) -> Iterator[Ints]:
        """Stretches that follow the largest flow, and start at, straddle or end at an anchor; one array a length."""
        reach = _STRETCH_LENGTHS[-1] - 1
        before = self._follow(anchors, reach, entered_at=self._downstream, left_at=self._upstream)
        after = self._follow(anchors, reach, entered_at=self._upstream, left_at=self._downstream)
        paths = np.column_stack([*reversed(list(before)), anchors, *after])
        for length in _STRETCH_LENGTHS:
            starts = {reach, reach - length // 2, reach - length + 1}
            stretches = np.vstack([paths[:, start : start + length] for start in starts])
            whole = stretches[(stretches >= 0).all(axis=1)]
            if len(whole):
                yield np.unique(whole, axis=0)

    def _follow(self, links: Ints, count: int, *, entered_at: Ints, left_at: Ints) -> Iterator[Ints]:
        """Walk `count` pipes on from each link, always into the one that carries most; -1 once a walk has ended."""
        network = self._catalogue.network
        pipes = np.flatnonzero((network.link_kind <= LinkKind.PIPE) & (self._flow_lps > _MIN_FLOW_LPS))
        pipes = pipes[np.argsort(self._flow_lps[pipes], kind="stable")]
        busiest = np.full(len(network.node_ids), -1)
        busiest[entered_at[pipes]] = pipes  # of several at one node, the last is kept
        for _ in range(count):
            links = np.where(links < 0, -1, busiest[left_at[links]])
            yield links

    def _worth(self, goal: RenewalGoal) -> _Worth:
        """A node's leakage is shared among the old pipes that meet there, by their length."""
        adjoints = [self._linear.adjoint(*gradient) for gradient in goal.gradients(self._solved.state)]
        of_inflow, of_link_flow = (np.array(rows) for rows in zip(*adjoints, strict=True))
        network = self._catalogue.network
        old_m = np.where(self._pipes.renewed, 0, network.length_m)
        old_at_node_m = sums(network.ends.ravel(), old_m.repeat(2), len(network.node_ids))
        per_metre = of_inflow * self._solved.leakage_lps / old_at_node_m.clip(1e-9)
        return _Worth(of_link_flow * self._sign, old_m * per_metre[:, network.ends].sum(axis=2))

    def _probe(self, rng: Generator) -> tuple[Floats, Floats]:
        """Push on every link with a random head, and find the head that builds up against it. A column is one probe."""
        links = len(self._sign)
        probes = max(_PROBE_BUDGET // links, _MIN_PROBES)
        noise = np.eye(links) if probes >= links else rng.standard_normal((links, probes))  # one a link is exact
        pushed_m = noise / np.sqrt(self._conductance)[:, None]
        pushed_lps = pushed_m * self._linear.conductance[:, None] * self._sign[:, None]
        head_m = self._linear.to_inflows(self._linear.incidence.T @ pushed_lps).head_m
        return pushed_m, head_m[self._upstream] - head_m[self._downstream]

    def _rest_conductance(self, stretches: Ints) -> Floats:
        """The L/s that the rest of the network passes between each stretch's ends for a metre of head.

        A push on a dead end is wholly resisted. The more loops pass by, the more of it drives water round them.
        """
        pushed = self._pushed_m[stretches].sum(axis=1)
        resisted = self._resisted_m[stretches].sum(axis=1)
        bypass_ratio = ((pushed - resisted) ** 2).sum(axis=1) / (resisted**2).sum(axis=1).clip(1e-30)
        own_resistance = (1 / self._conductance[stretches]).sum(axis=1)
        return np.asarray(bypass_ratio.clip(max=_MAX_BYPASS_RATIO) / own_resistance)

    def _flow_gained_lps(self, stretches: Ints, resistance_ratio: Floats) -> Floats:
        """By stretch, size and pipe: the flow that the renewed pipe would pass over the old, at its new head loss.

        Newton's method finds the extra flow that the rest of the network gives for the head that the stretch saves.
        """
        exponent = self._catalogue.loss_exponent
        flow = self._flow_lps[stretches][:, None, :]
        conductance = self._conductance[stretches][:, None, :]
        old_loss = flow / (exponent * conductance)
        rest = self._rest_conductance(stretches)[:, None]

        if_rest_limits = rest * (old_loss * (1 - resistance_ratio)).sum(axis=2)
        if_stretch_limits = (flow * (resistance_ratio ** (-1 / exponent) - 1)).max(axis=2)
        extra = np.minimum(if_rest_limits, if_stretch_limits)
        for _ in range(_NEWTON_STEPS):
            new_flow = flow + extra[:, :, None]
            new_loss = old_loss * resistance_ratio * (new_flow / flow) ** exponent
            imbalance = extra - rest * (old_loss - new_loss).sum(axis=2)
            extra -= imbalance / (1 + rest * exponent * (new_loss / new_flow).sum(axis=2))
        new_loss = old_loss * resistance_ratio * (1 + extra[:, :, None] / flow) ** exponent
        return np.asarray(extra[:, :, None] + conductance * (old_loss - new_loss))

    def _sizes_for(self, stretches: Ints) -> Floats:
        """A few catalogue sizes for each stretch, from the smallest that would renew any pipe of it."""
        catalogue = self._catalogue
        smallest = np.where(catalogue.eligible, self._pipes.min_size_mm, np.inf)[stretches].min(axis=1)
        places = np.searchsorted(catalogue.sizes_mm, smallest)[:, None] + np.arange(_SIZES_ESTIMATED)
        return np.asarray(catalogue.sizes_mm.take(places, mode="clip"))

    def _estimate(self, stretches: Ints, worth: _Worth, sizes_mm: Floats | None = None) -> _Estimates:
        """The arrays here are by stretch, size and pipe. A pipe that is already wider stays as it is."""
        catalogue = self._catalogue
        sizes_mm = self._sizes_for(stretches) if sizes_mm is None else sizes_mm
        sizes = sizes_mm[:, :, None]
        links = stretches[:, None, :]
        changed = catalogue.eligible[links] & (sizes >= self._pipes.min_size_mm[links])
        changed &= sizes < catalogue.size_limit_mm[links]
        ratio = catalogue.resistance_ratio(self._pipes, links, sizes, self._flow_lps[links]).clip(max=1)
        flow_gained = self._flow_gained_lps(stretches, np.where(changed, ratio, 1))
        gains = worth.of_flow[:, links] * flow_gained + changed * worth.of_sealing[:, links]
        gain = gains.sum(axis=3).min(axis=0)
        cost = changed * (catalogue.pipe_costs(links, sizes) - self._pipes.paid[links])
        repairs = changed * np.where(self._pipes.renewed, 0, catalogue.repairs_per_year)[links]
        return _Estimates(stretches, sizes_mm, changed, gain, cost.sum(axis=2), repairs.sum(axis=2))
