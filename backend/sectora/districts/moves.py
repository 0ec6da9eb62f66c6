"""The moves of the search: on devices, on boundaries, and on pipe sizes."""

from random import Random

from sectora.districts import redraw
from sectora.districts.blocks import Layout
from sectora.districts.move_screen import MoveScreen
from sectora.districts.reinforcement import resized
from sectora.districts.scoring import Scorer
from sectora.hydraulics.engine import State
from sectora.search.archive import Scores

# How often each kind of move is drawn. Boundaries get most, since they have far more ways to change than devices.
_RESIZE_SHARE = 0.35  # while reinforcing
_BOUNDARY_SHARE = 0.72
_CLOSE_SHARE = 0.3  # of the moves on devices
_OPEN_SHARE = 0.2  # of those too; the rest open one link and close another
_NEARBY_SHARE = 0.8  # of such swaps keep to the same districts, where the opened link can take over the flow
_BLIND_SHARE = 0.6  # of the boundary moves; the rest follow the heads
_METER_CHANGES = (0, 0, 0, 0, 0, 0, 1, -1)  # a moved boundary mostly keeps its number of meters


class Moves:
    """The annealer's problem. Moves are drawn towards what the layout's own flows and heads make promising."""

    def __init__(self, scorer: Scorer) -> None:
        self.scorer = scorer
        self.reinforcing = False
        self._boundaries_move = not scorer.parameters.fixed_boundaries
        self._blocks = scorer.blocks
        territory = scorer.blocks.territory
        self._closable: list[bool] = territory.closable.tolist()
        self._ends = territory.network.ends
        self._screen = MoveScreen()
        self._is_screened = scorer.parameters.indicator == "resilience"
        self._regroup = redraw.regroup_share(scorer.blocks)

    @property
    def spent(self) -> float:
        return self.scorer.effort.searched

    def is_promising(self, layout: Layout, moved: Layout, rng: Random) -> bool:
        """Only a move that would be solved is screened: the other tests are quick."""
        scorer = self.scorer
        if scorer.size_excess(moved) or not scorer.is_supplied(moved):
            return False
        state = scorer.instants.state(layout) if self._is_screened and moved.closed != layout.closed else None
        return state is None or self._screen.passes(layout, moved, state, rng)

    def record(self, *, taken: bool) -> None:
        self._screen.record(taken=taken)

    def score(self, layout: Layout) -> Scores | None:
        return self.scorer.score(layout)

    def holds(self, layout: Layout, *, surely: bool) -> bool:
        return self.scorer.holds(layout, surely=surely)

    def sealed(self, layout: Layout) -> Layout:
        """The layout with every boundary link closed that can be."""
        return layout.closing(frozenset(link for link in layout.cut if self._closable[link]))

    def neighbour(self, layout: Layout, rng: Random) -> Layout | None:
        scorer = self.scorer
        scorer.effort.searched += scorer.effort.move
        state = scorer.instants.state(layout) or scorer.evaluator.baseline.run.peak
        if self.reinforcing and rng.random() < _RESIZE_SHARE:
            return resized(scorer, layout, rng)
        if not layout.cut:
            return None
        if scorer.isolated:
            moved = self._redrawn(layout, state, rng)
            return moved and self.sealed(moved)
        if self._boundaries_move and rng.random() < _BOUNDARY_SHARE:
            moved = self._redrawn(layout, state, rng)
            return moved and self._with_devices(layout, moved, state, rng)
        draw = rng.random()
        if draw < _CLOSE_SHARE:
            return self.one_closed(layout, state, rng)
        link = self._with_head_across(layout.closed, state, rng)
        if link is None:
            return None
        opened = layout.closing(layout.closed - {link})
        return opened if draw < _CLOSE_SHARE + _OPEN_SHARE else self.one_closed(opened, state, rng, beside=link)

    def _with_head_across(self, links: frozenset[int], state: State, rng: Random) -> int | None:
        """A link drawn with a lean towards a large difference of head across it."""
        if not links:
            return None
        drawn = rng.choices(tuple(links), k=rng.choice((1, 2, 3)))
        return max(drawn, key=lambda link: abs(self._drop(link, state)))

    def _drop(self, link: int, state: State) -> float:
        return float(state.head_m[self._ends[link, 0]] - state.head_m[self._ends[link, 1]])

    def one_closed(self, layout: Layout, state: State, rng: Random, beside: int | None = None) -> Layout | None:
        """Close a metered link, mostly one of little flow; with `beside`, mostly one of the same districts."""
        pairs, at = self._blocks.pairs, layout.labels.data
        links = [link for link in layout.meters if self._closable[link] and link != beside]
        if beside is not None and rng.random() < _NEARBY_SHARE:
            near = at[pairs[beside][0]], at[pairs[beside][1]]
            links = [link for link in links if at[pairs[link][0]] in near or at[pairs[link][1]] in near]
        if not links:
            return None
        link = min(rng.choices(links, k=rng.choice((1, 2, 3))), key=lambda link: abs(state.flow_lps[link]))
        return layout.closing(layout.closed | {link})

    def _redrawn(self, layout: Layout, state: State, rng: Random) -> Layout | None:
        """Mostly, the side of a closed link that has less head gives way to the other."""
        blocks, draw = self._blocks, rng.random()
        if draw < self._regroup:
            return redraw.regrouped(blocks, layout, rng)
        link = self._with_head_across(layout.closed, state, rng) if draw > _BLIND_SHARE else None
        if link is None:
            return redraw.shifted(blocks, layout, rng)
        if redraw.sides(blocks, link, rng) is None:
            return None
        high, low = blocks.pairs[link] if self._drop(link, state) > 0 else blocks.pairs[link][::-1]
        return blocks.handed_over(layout, low, redraw.random_reach(blocks, rng), int(layout.labels[high]))

    def _with_devices(self, before: Layout, moved: Layout, state: State, rng: Random) -> Layout:
        """Devices for a new boundary: as many meters as it lost, give or take one, where the most water runs."""
        fresh = sorted(moved.cut - before.cut, key=lambda link: (self._closable[link], -abs(state.flow_lps[link])))
        meters = max(len(before.meters - moved.cut) + rng.choice(_METER_CHANGES), 0)
        while True:
            fitted = moved.closing(moved.closed.union(link for link in fresh[meters:] if self._closable[link]))
            meters += 1
            if meters > len(fresh) or self._blocks.all_supplied(fitted):
                return fitted
