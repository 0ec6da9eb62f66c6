"""The moves of the search: on devices, on boundaries, and on pipe sizes."""

from random import Random

from sectora.districts import redraw
from sectora.districts.blocks import Layout
from sectora.districts.reinforcement import resized
from sectora.districts.rules import Rules
from sectora.hydraulics.engine import State
from sectora.search.archive import Scores


class Districting:
    """The annealer's problem. Moves are drawn towards what the layout's own flows and heads make promising."""

    def __init__(self, rules: Rules, *, boundaries_move: bool) -> None:
        self.rules, self.reinforcing = rules, False
        self._boundaries_move = boundaries_move
        self._blocks = rules.blocks
        territory = rules.blocks.territory
        self._closable: list[bool] = territory.closable.tolist()
        self._ends = territory.network.ends
        self._regroup = redraw.regroup_share(rules.blocks)

    @property
    def spent(self) -> float:
        return self.rules.effort.searched

    def score(self, layout: Layout) -> Scores | None:
        return self.rules.score(layout)

    def holds(self, layout: Layout, *, surely: bool) -> bool:
        return self.rules.holds(layout, surely=surely)

    def sealed(self, layout: Layout) -> Layout:
        """With every boundary link closed that can be."""
        return layout.closing(frozenset(link for link in layout.cut if self._closable[link]))

    def neighbour(self, layout: Layout, rng: Random) -> Layout | None:
        rules = self.rules
        rules.effort.searched += rules.effort.move
        state = rules.screen.state(layout) or rules.evaluator.baseline.run.peak
        if self.reinforcing and rng.random() < 0.35:
            return resized(rules, layout, rng)
        if not layout.cut:
            return None
        if rules.isolated:
            moved = self._redrawn(layout, state, rng)
            return moved and self.sealed(moved)
        if self._boundaries_move and rng.random() < 0.72:
            moved = self._redrawn(layout, state, rng)
            return moved and self._fitted(layout, moved, state, rng)
        draw = rng.random()
        if draw < 0.3:
            return self.one_closed(layout, state, rng)
        link = self._straining(layout.closed, state, rng)
        if link is None:
            return None
        opened = layout.closing(layout.closed - {link})
        return opened if draw < 0.5 else self.one_closed(opened, state, rng, beside=link)

    def _straining(self, links: frozenset[int], state: State, rng: Random) -> int | None:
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
        if beside is not None and rng.random() < 0.8:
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
        link = self._straining(layout.closed, state, rng) if draw > 0.6 else None
        if link is None:
            return redraw.shifted(blocks, layout, rng)
        if redraw.sides(blocks, link, rng) is None:
            return None
        high, low = blocks.pairs[link] if self._drop(link, state) > 0 else blocks.pairs[link][::-1]
        return blocks.handed_over(layout, low, redraw.random_reach(blocks, rng), int(layout.labels[high]))

    def _fitted(self, before: Layout, moved: Layout, state: State, rng: Random) -> Layout:
        """Devices for a new boundary: as many meters as it lost, give or take one, where the most water runs."""
        fresh = sorted(moved.cut - before.cut, key=lambda link: (self._closable[link], -abs(state.flow_lps[link])))
        meters = max(len(before.meters - moved.cut) + rng.choice((0, 0, 0, 0, 0, 0, 1, -1)), 0)
        while True:
            fitted = moved.closing(moved.closed.union(link for link in fresh[meters:] if self._closable[link]))
            meters += 1
            if meters > len(fresh) or self._blocks.all_supplied(fitted):
                return fitted
