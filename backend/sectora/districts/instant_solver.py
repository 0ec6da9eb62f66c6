"""Solving layouts at frozen instants: on the reduced model where that can answer, and else in EPANET."""

from dataclasses import dataclass
from functools import cached_property

from sectora.districts.blocks import Physical
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.reduced import ReducedModel, Skeleton

LARGE_LINKS = 5000
"""Above this, each of EPANET's solves starts from the last. Below, the time saved is not worth the last digits."""
REDUCED_LINKS = 500
"""From this size on, the reduced model is the quicker: twice as quick at 1,300 links, and three times in a city."""
_TRIAL_SOLVES = 20  # that a reduced model gets before it is dropped for leaving most of them to EPANET


@dataclass
class _Shortcut:
    model: ReducedModel
    answered: int = 0
    declined: int = 0

    def solve(self, closed: frozenset[int]) -> State | None:
        if self.declined > self.answered + _TRIAL_SOLVES:
            return None
        state = self.model.solve(closed)
        self.answered += state is not None
        self.declined += state is None
        return state


class InstantSolver:
    """Has one engine, which it freezes at each instant in turn."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._links = len(engine.network.link_ids)
        self.is_large = self._links > LARGE_LINKS
        self._frozen: Instant | None = None
        self._shortcuts: dict[int, _Shortcut] = {}

    @cached_property
    def _skeleton(self) -> Skeleton:
        return Skeleton(self._engine.network)

    def solve_original(self, instant: Instant) -> State | None:
        """By EPANET. An instant starts with this, which prepares its reduced model."""
        state = self._by_epanet(instant, (frozenset(), ()))
        if state and self._links >= REDUCED_LINKS and (model := ReducedModel.of(self._skeleton, self._engine, state)):
            self._shortcuts[instant.time_s] = _Shortcut(model)
        return state

    def solve(self, instant: Instant, physical: Physical) -> State | None:
        """None if EPANET finds no solution."""
        closed, diameters = physical
        shortcut = None if diameters else self._shortcuts.get(instant.time_s)
        return (shortcut and shortcut.solve(closed)) or self._by_epanet(instant, physical)

    def _by_epanet(self, instant: Instant, physical: Physical) -> State | None:
        if instant is not self._frozen:
            self._engine.freeze(instant)
            self._frozen = instant
        closed, diameters = physical
        self._engine.set_closed(closed)
        self._engine.set_diameters(dict(diameters))
        return self._engine.solve_from_last() if self.is_large else self._engine.solve()
