"""Drawing districts whose night flow can be read, without hydraulics.

Water that only passes through a district spoils its reading, so the mains that carry much at night are first left out
of all districts. Annealing then moves the boundaries, that of the trunk too, for fewer devices and a better reading.
"""

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.design.evaluator import Evaluator
from sectora.design.meters import meter_sizes_mm
from sectora.design.readability import METER_ERROR, READABLE_ERROR
from sectora.districts.blocks import Blocks, Layout
from sectora.districts.communities import CommunityGraph
from sectora.districts.effort import Budget
from sectora.districts.parameters import DistrictParameters
from sectora.districts.redraw import anneal_boundaries
from sectora.districts.size_limits import SizeLimits
from sectora.districts.territory import Territory
from sectora.graph import components

# The flows above which a link is tried as trunk, as multiples of a mean district's use. One that passes through a
# district is read twice, so from about seven times its use it spoils the reading.
_NIGHT_MULTIPLES = (np.inf, 9.0, 5.0, 2.5)
_PEAK_MULTIPLES = (3.0, 1.5, 0.8, 0.4)  # for districts that must all hang on the trunk
_AIM = 0.8  # of the error that is readable: closing valves sends their flow through the meters
_NEARLY_READ = 0.5  # the credit for a district that is just unreadable
_COVER_WORTH = 2.0  # in meters: a mean district's demand in any district, which can at least be shut off and balanced
_USUAL_UNDIVIDED = 0.3  # of the demand: leaving more out would buy many small districts with the rest of the town
_UNDIVIDED_BURDEN = 12.0  # in meters, for each mean district's demand beyond that
_SCRAP = 0.4  # of the mean district: a smaller piece beside the trunk stays in no district
_TOKEN = 0.2  # of the mean district
_METERED_QUANTILE = 0.7  # of a boundary's flows: a link that carries more will need a meter
_VALVE_BURDEN = 0.08  # in meters, beyond its price: each closed valve is two dead ends to flush
_FEEDING_BURDEN = 4.0  # in meters: a link that would let one trunk-fed district feed another
_SIZE_BURDEN = (1.5, 30.0)  # in meters: for any district outside its limits of size, and for each share of excess
_COARSE_BLOCKS = 24  # for each district, when boundaries are first moved by whole neighbourhoods
_FEWEST_MOVES, _MOST_MOVES = 100, 40  # for each district, and for each block
_HOT, _COOL = 0.25, 0.06  # temperatures, in meters: to move boundaries, and to smooth them
_MOVE_WORK = 2.0  # of a plain move, with the reading that follows it
_COMMUNITY_SOLVES = 20  # what finding communities is charged


@dataclass(frozen=True)
class Drawing:
    """Districts, in a territory that leaves their trunk out."""

    blocks: Blocks
    labels: Ints

    @property
    def has_token_district(self) -> bool:
        """Whether some district has so few customers that it only adds to the count, as beside one large customer."""
        return bool(SizeLimits(size_range=(_TOKEN, np.inf)).excess(self.blocks, self.labels))


class _Energy:
    """What a layout costs and fails to read, in meters. Labels under `first_free` are of no district drawn here."""

    def __init__(self, drafter: "Drafter", blocks: Blocks, worth: float) -> None:
        self._count = drafter.count
        run, self._drafter, self._blocks = drafter.run, drafter, blocks
        self._worth = worth
        self._share = blocks.total(run.mean_demand_lps) / (run.mean_demand_lps[drafter.territory.free].sum() or 1)
        self._use_lps = blocks.total(np.where(run.is_source, 0, run.night.outflow_lps))
        self._night_squares = run.night.flow_lps**2
        sources = np.flatnonzero(run.is_source)
        self._sources = blocks.of_node[sources]
        self._source_squares = run.night.outflow_lps[sources] ** 2

    def __call__(self, layout: Layout) -> float:
        drafter, labels, first = self._drafter, layout.labels, self._blocks.first_free
        cut = np.fromiter(layout.cut, np.intp, len(layout.cut))
        sides = labels[self._blocks.ends[cut]]
        is_district = sides >= first
        devices = drafter.burden[cut] @ is_district.any(axis=1) + np.count_nonzero(labels[self._sources] >= first)
        if drafter.trunk_fed:
            devices += _FEEDING_BURDEN * (drafter.needs_meter[cut] @ is_district.all(axis=1))
        excess = drafter.limits.excess(self._blocks, labels)
        sizes = _SIZE_BURDEN[0] + _SIZE_BURDEN[1] * excess if excess else 0
        shares = np.bincount(labels, self._share)[first:]
        gain = _COVER_WORTH * shares.sum() + self._worth * (shares @ self._readability(labels, cut, sides)[first:])
        gain -= _UNDIVIDED_BURDEN * max(1 - shares.sum() - _USUAL_UNDIVIDED, 0)
        return float(devices + sizes - self._count * gain)

    def _readability(self, labels: Ints, cut: Ints, sides: Ints) -> Floats:
        """By label: 1 if it is readable, with some credit for coming near so that annealing has a slope to follow."""
        use = np.bincount(labels, self._use_lps)
        squares = sums(sides.ravel(), self._night_squares[cut].repeat(2), len(use))
        squares = squares + sums(labels[self._sources], self._source_squares, len(use))
        nearness = _AIM * READABLE_ERROR * use.clip(0) / (METER_ERROR * np.sqrt(squares) + 1e-9)
        return np.where(nearness >= 1, 1, _NEARLY_READ * nearness)


class Drafter:
    """Draws districts of one territory, in any number."""

    def __init__(
        self, parameters: DistrictParameters, evaluator: Evaluator, territory: Territory, weights: Floats
    ) -> None:
        self.run = run = evaluator.baseline.run
        self.trunk_fed = parameters.trunk_fed
        self.limits = SizeLimits.of(territory, parameters)
        self._parameters = parameters
        self.territory = territory
        self._weights = weights
        self._costs = costs = evaluator.costs
        with_fire = run.max_flow.value + parameters.usual_fire_lps
        sizes = meter_sizes_mm(costs.sizes_mm, costs.link_mm, np.abs(run.night.flow_lps), with_fire)
        self.meter_price: Floats = np.where(costs.has_meter, 0, costs.of_meters(sizes))
        """By link, for the flows that it has today."""
        # Of the drawing in hand:
        self.count = territory.count
        self.needs_meter: Floats = np.ones(len(sizes))
        self.burden: Floats = np.ones(len(sizes))

    def _weigh_links(self, blocks: Blocks, labels: Ints) -> None:
        """What a link costs a boundary like this one: a valve if little runs through it, rising to a meter."""
        flow, cut = self.run.max_flow.value, sorted(blocks.layout(labels).cut)
        much = max(float(np.quantile(flow[cut], _METERED_QUANTILE)), 1e-6) if cut else 1.0
        self.needs_meter = np.where(self.territory.closable, np.minimum(flow / much, 1), 1)
        to_buy = [link for link in cut if self.meter_price[link]]  # a meter that exists says nothing of prices
        usual = float(np.median(self.meter_price[to_buy] if to_buy else self.meter_price)) or 1.0
        # The root keeps one dear main from ruling a boundary: prices rise a hundredfold with size.
        valve, meter = np.sqrt(self._costs.valve / usual) / 3 + _VALVE_BURDEN, np.sqrt(self.meter_price / usual)
        self.burden = valve + self.needs_meter * (meter - valve)

    def _communities(self, blocks: Blocks, rng: Random, effort: Budget) -> Ints:
        effort.searched += _COMMUNITY_SOLVES * effort.solve
        graph, count = CommunityGraph(blocks, self._weights, rng), blocks.territory.count
        if self.limits.elevation_range_m:
            return graph.terraced(count, self.limits.elevation_range_m)
        is_usual = self._parameters.algorithm == "leiden" and self._parameters.weight == "none"
        return graph.even(count) if is_usual else graph.find(self._parameters.algorithm, count)

    def _trunk(self, count: int, multiple: float) -> Mask:
        """The nodes of the links that carry so many times a mean district's use."""
        run, ends = self.run, self.run.network.ends
        flow, state = (run.max_flow.value, run.peak) if self.trunk_fed else (np.abs(run.night.flow_lps), run.night)
        use = state.outflow_lps[self.territory.free & ~run.is_source].sum()
        mains = flow > multiple * max(use, 1e-6) / count
        on_trunk = np.isin(np.arange(len(run.is_source)), ends[mains])
        if not self.trunk_fed:
            return on_trunk
        piece = components(len(on_trunk), ends[mains])  # a stretch without a source would be fed by some district
        return np.asarray(on_trunk & np.isin(piece, piece[run.is_source]))

    def _starts(self, count: int, most: int, rng: Random, effort: Budget) -> list[Drawing]:
        starts: list[Drawing] = []
        for multiple in _PEAK_MULTIPLES if self.trunk_fed else _NIGHT_MULTIPLES:
            territory = self.territory.leaving_out(self._trunk(count, multiple), count, _SCRAP)
            if territory is None or any((territory.free == each.blocks.territory.free).all() for each in starts):
                continue
            blocks = Blocks(territory, ~territory.cuttable)
            if territory.count <= min(most, blocks.count - blocks.first_free):
                starts.append(Drawing(blocks, self._communities(blocks, rng, effort)))
        return starts

    def draw(self, count: int, most: int, worth: float, rng: Random, effort: Budget, share: float) -> Drawing | None:
        """About this many districts, and never more than `most`. None if the network has no room for them.

        `worth` is the number of meters that reading one mean district is worth, and `share` that of the search to take.
        """
        starts = self._starts(count, most, rng, effort)
        if not starts:
            return None
        self.count = count
        self._weigh_links(starts[0].blocks, starts[0].labels)
        moves = int(effort.moves_in(share) / _MOVE_WORK)
        if len(starts) > 1:  # communities are rough, so each gets a short polish before they are compared
            starts = [self._annealed(start, worth, rng, effort, moves // 8) for start in starts]
        start = min(starts, key=lambda each: _Energy(self, each.blocks, worth)(each.blocks.layout(each.labels)))
        return self._annealed(start, worth, rng, effort, max(moves // 2, _FEWEST_MOVES * count))

    def _annealed(self, start: Drawing, worth: float, rng: Random, effort: Budget, moves: int) -> Drawing:
        """The trunk of trunk-fed districts stays as it is, since it must keep its way back to the sources."""
        blocks, labels = (start.blocks, start.labels) if self.trunk_fed else self._with_trunk_free(start)
        count = blocks.territory.count
        moves = min(moves, _MOST_MOVES * blocks.count)
        effort.searched += _MOVE_WORK * moves * effort.move
        if blocks.count > 3 * _COARSE_BLOCKS * count:
            pieces = CommunityGraph(blocks, self.burden, rng).about(_COARSE_BLOCKS * count)
            coarse = blocks.within(pieces * (labels.max() + 1) + labels)
            energy = _Energy(self, coarse, worth)
            moved = anneal_boundaries(coarse, coarse.labels_from(blocks, labels), energy, rng, moves // 2, _HOT)
            labels, moves, heat = blocks.labels_from(coarse, moved), moves // 2, _COOL
        else:
            heat = _HOT
        labels = anneal_boundaries(blocks, labels, _Energy(self, blocks, worth), rng, moves, heat)
        return Drawing(blocks, labels) if self.trunk_fed else self._with_trunk_fixed(blocks, labels)

    def _with_trunk_free(self, drawing: Drawing) -> tuple[Blocks, Ints]:
        """The same districts on blocks that cover the trunk too. It is labelled as one more, empty fixed region."""
        whole, first = self.territory, drawing.blocks.first_free
        territory = replace(
            whole, fixed_numbers=np.append(whole.fixed_numbers, 0), count=drawing.blocks.territory.count
        )
        blocks = Blocks(territory, ~territory.cuttable)
        drawn = drawing.labels[drawing.blocks.of_node]
        by_node = np.where(drawn >= first, drawn - first + blocks.first_free, whole.first_free)
        labels = np.arange(blocks.count)
        labels[blocks.of_node[whole.free]] = by_node[whole.free]
        return blocks, labels

    def _with_trunk_fixed(self, blocks: Blocks, labels: Ints) -> Drawing:
        by_node = labels[blocks.of_node]
        territory = self.territory.with_free(by_node >= blocks.first_free, blocks.territory.count)
        fixed = Blocks(territory, ~territory.cuttable)
        carried = np.arange(fixed.count)
        carried[fixed.of_node[territory.free]] = by_node[territory.free] - blocks.first_free + fixed.first_free
        return Drawing(fixed, carried)
