"""What every pipe, and every run of pipes in series, would gain at each larger size, without solving for any.

The enlarged pipes keep their true head-loss law and the rest of the network is taken as linear. One adjoint solve gives
the worth of more flow through each pipe, and a few random ones how readily the rest would pass that flow.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.hydraulics.linear import Linearised
from sectora.network import LinkKind
from sectora.renewal.bench import Solved
from sectora.renewal.catalogue import Catalogue, Works
from sectora.renewal.goals import Gradient

Rank = Callable[[Floats, Floats, Floats], Floats]
"""From gains, costs and yearly repairs avoided to merits. A merit of 0 or less rules a move out."""

_FEWEST_PROBES, _MOST_PROBED = 24, 150_000  # links times probes; a small network has one probe a link, which is exact
_JUMPS = 6
_RUN_LENGTHS = (2, 3, 4, 5, 6, 8, 10, 13)
_SEEDS = 40
_NEWTON_STEPS = 4
_LEAST_FLOW_LPS = 1e-3


@dataclass(frozen=True)
class Move:
    """Some pipes, all to one size. The merit is an estimate."""

    links: tuple[int, ...]
    size_mm: float
    merit: float

    def after(self, works: Works) -> Works:
        return {**works, **dict.fromkeys(self.links, self.size_mm)}


@dataclass(frozen=True)
class _Options:
    """By run and size; `changed` also by pipe of the run."""

    runs: Ints
    sizes_mm: Floats
    changed: Mask
    gain: Floats
    cost: Floats
    repairs: Floats

    def merit(self, rank: Rank, trust: Floats) -> Floats:
        least = np.where(self.changed, trust[self.runs][:, None, :], 1).min(axis=2)
        return np.where(self.changed.any(axis=2), rank(self.gain, self.cost, self.repairs) * least, 0)


class Screen:
    """Estimates about one solved instant of the network with `works` done."""

    def __init__(self, catalogue: Catalogue, works: Works, solved: Solved, rng: np.random.Generator) -> None:
        self._catalogue, self._solved, network = catalogue, solved, catalogue.network
        self._exponent = catalogue.loss_exponent
        self._linear = linear = Linearised(
            network,
            solved.state,
            is_open=solved.is_open,
            leakage_lps=solved.leakage_lps,
            leak_exponent=network.leaks.exponent,
            loss_exponent=self._exponent,
        )
        self._now = catalogue.laid(works)
        forwards = solved.state.flow_lps >= 0
        self._sign = np.where(forwards, 1.0, -1.0)
        self._ends = np.where(forwards[:, None], network.ends, network.ends[:, ::-1])
        self._flow = np.abs(solved.state.flow_lps).clip(_LEAST_FLOW_LPS)
        self._conductance = linear.conductance.clip(1e-12)
        links = len(forwards)
        probes = max(_MOST_PROBED // links, _FEWEST_PROBES)
        noise = np.eye(links) if probes >= links else rng.standard_normal((links, probes))
        self._pushes = noise / np.sqrt(self._conductance)[:, None]
        pushed = self._pushes * linear.conductance[:, None]
        head = linear.to_inflows(linear.incidence.T @ (pushed * self._sign[:, None])).head_m
        self._yields = head[self._ends[:, 0]] - head[self._ends[:, 1]]

    def greatest_gain(self, gradient: Gradient) -> float:
        """Of any one pipe."""
        return float(self._options(self._singles(), *self._worth(gradient)).gain.max(initial=0))

    def moves(self, gradient: Gradient, rank: Rank, trust: Floats, most: int) -> list[Move]:
        """The best-looking moves, best first. A move's merit is cut by the least trust, 0 to 1, in any of its pipes."""
        worth, sealing = self._worth(gradient)
        singles = self._options(self._singles(), worth, sealing)
        links, merit = singles.runs[:, 0], singles.merit(rank, trust)
        if not len(links):
            return []
        unhindered = (worth * self._flow * trust)[links] / singles.cost.max(axis=1).clip(1e-9)
        orders = (np.argsort(-each, kind="stable")[:_SEEDS] for each in (merit.max(axis=1), unhindered))
        seeds = np.unique(links[np.concatenate(list(orders))])
        found = list(_best(singles, merit, most))
        for runs in self._runs_through(seeds):
            options = self._options(runs, worth, sealing)
            found += _best(options, options.merit(rank, trust), most)
        unique: dict[tuple[frozenset[int], float], Move] = {}
        for move in sorted(found, key=lambda move: -move.merit):
            unique.setdefault((frozenset(move.links), move.size_mm), move)
        return list(unique.values())[:most]

    def gains_at(self, gradient: Gradient, links: Ints) -> Floats:
        """Of each of these pipes, one size up."""
        sizes = self._catalogue.next_size_mm(self._now.diameter_mm[links])
        return self._options(links[:, None], *self._worth(gradient), sizes[:, None]).gain[:, 0]

    def _singles(self) -> Ints:
        return np.flatnonzero(self._catalogue.eligible & (self._now.least_mm <= self._catalogue.sizes_mm[-1]))[:, None]

    def _worth(self, gradient: Gradient) -> tuple[Floats, Floats]:
        """By link: of 1 L/s more along its flow, and of the leaks that renewing it stops."""
        by_inflow, by_link = self._linear.adjoint(*gradient)
        network = self._catalogue.network
        old = np.where(self._now.renewed, 0, network.length_m)
        around = sums(network.ends.ravel(), old.repeat(2), len(by_inflow))
        per_metre = by_inflow * self._solved.leakage_lps / around.clip(1e-9)
        return by_link * self._sign, old * per_metre[network.ends].sum(axis=1)

    def _runs_through(self, seeds: Ints) -> Iterator[Ints]:
        """Runs that follow the greatest flow, and start at, end at or straddle a seed. One array for each length."""
        network, reach = self._catalogue.network, _RUN_LENGTHS[-1] - 1
        pipes = np.flatnonzero((network.link_kind <= LinkKind.PIPE) & (self._flow > _LEAST_FLOW_LPS))
        pipes = pipes[np.argsort(self._flow[pipes], kind="stable")]
        line = np.full((len(seeds), 2 * reach + 1), -1)
        line[:, reach] = seeds
        for side, direction in ((0, 1), (1, -1)):
            greatest = np.full(len(network.node_ids), -1)
            greatest[self._ends[pipes, side]] = pipes
            for distance in range(reach):
                last = line[:, reach + direction * distance]
                onward = np.where(last < 0, -1, greatest[self._ends[last, 1 - side]])
                line[:, reach + direction * (distance + 1)] = onward
        for length in _RUN_LENGTHS:
            starts = {reach, reach - length // 2, reach - length + 1}
            runs = np.vstack([line[:, start : start + length] for start in starts])
            if len(runs := np.unique(runs[(runs >= 0).all(axis=1)], axis=0)):
                yield runs

    def _options(self, runs: Ints, worth: Floats, sealing: Floats, sizes_mm: Floats | None = None) -> _Options:
        catalogue, now, power = self._catalogue, self._now, self._exponent
        if sizes_mm is None:
            least = np.where(catalogue.eligible[runs], now.least_mm[runs], np.inf).min(axis=1, initial=np.inf)
            places = np.searchsorted(catalogue.sizes_mm, least)[:, None] + np.arange(_JUMPS)
            sizes_mm = catalogue.sizes_mm[places.clip(max=len(catalogue.sizes_mm) - 1)]
        pipes, sizes = runs[:, None, :], sizes_mm[:, :, None]
        changed = catalogue.eligible[pipes] & (sizes >= now.least_mm[pipes])
        flow, conductance = self._flow[pipes], self._conductance[pipes]
        ratio = np.where(changed, catalogue.resistance_ratio(now, pipes, sizes, flow).clip(max=1), 1)
        loss = flow / (power * conductance)

        pushes, yields = self._pushes[runs].sum(axis=1), self._yields[runs].sum(axis=1)
        looped = ((pushes - yields) ** 2).sum(axis=1) / (yields**2).sum(axis=1).clip(1e-30)
        rest = (looped.clip(max=1e4) / (1 / self._conductance[runs]).sum(axis=1))[:, None]
        more = np.minimum(rest * (loss * (1 - ratio)).sum(axis=2), (flow * (ratio ** (-1 / power) - 1)).max(axis=2))
        for _ in range(_NEWTON_STEPS):  # on the flow that the rest passes for the head that the run gives back
            carried = flow + more[:, :, None]
            left = loss * ratio * (carried / flow) ** power
            more -= (more - rest * (loss - left).sum(axis=2)) / (1 + rest * power * (left / carried).sum(axis=2))
        left = loss * ratio * (1 + more[:, :, None] / flow) ** power
        gain = worth[pipes] * (more[:, :, None] + conductance * (loss - left)) + changed * sealing[pipes]

        cost = catalogue.per_metre(sizes) * catalogue.network.length_m[pipes] - now.paid[pipes]
        repairs = np.where(now.renewed, 0, catalogue.repairs_per_year)[pipes]
        return _Options(
            runs, sizes_mm, changed, *(each.sum(axis=2) for each in (gain, cost * changed, repairs * changed))
        )


def _best(options: _Options, merit: Floats, most: int) -> Iterator[Move]:
    flat = merit.ravel()
    hopeful = np.flatnonzero(flat > 0)
    for place in hopeful[np.argsort(-flat[hopeful], kind="stable")[:most]].tolist():
        run, size = divmod(place, merit.shape[1])
        links = options.runs[run, options.changed[run, size]]
        yield Move(tuple(links.tolist()), float(options.sizes_mm[run, size]), float(flat[place]))
