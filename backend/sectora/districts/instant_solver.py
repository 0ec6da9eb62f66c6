"""Solving layouts at frozen instants: on the reduced model where that can answer, and else in EPANET."""

from dataclasses import dataclass
from functools import cached_property, partial

from sectora.arrays import Mask
from sectora.districts.blocks import Physical
from sectora.hydraulics.engine import Engine, Instant, State
from sectora.hydraulics.reduced import ReducedModel, Skeleton

LARGE_LINKS = 5000
"""Above this, each of EPANET's solves starts from the last. Below, the time saved is not worth the last digits."""
REDUCED_LINKS = 500
"""From this size on, the reduced model is the quicker: twice as quick at 1,300 links, and three times in a city."""
_TRIAL_SOLVES = 20  # that an instant's reduced models get before they are dropped for leaving most to EPANET
_MOST_TRIED = 3  # models for one layout: each that declines has cost a solve
_MOST_SWITCHINGS = 16  # making a model costs about three of EPANET's solves


@dataclass
class _Shortcut:
    """An instant's reduced models, one for each way that its devices have been set, the last to answer first."""

    models: list[ReducedModel]
    answered: int = 0
    declined: int = 0
    switchings: int = 0

    def solve(self, closed: frozenset[int]) -> State | None:
        if self.declined > self.answered + _TRIAL_SOLVES:
            return None
        untried = list(self.models)
        for _ in range(min(len(untried), _MOST_TRIED)):
            model = untried.pop(0)
            answer = model.attempt(closed)
            if answer is None:
                break
            if isinstance(answer, State):
                self.models.remove(model)
                self.models.insert(0, model)
                self.answered += 1
                return answer
            untried.sort(key=partial(_unlikeness, model, answer))
        self.declined += 1
        return None

    def learn(self, engine: Engine, state: State, closed: frozenset[int]) -> None:
        """EPANET has just solved what the models declined."""
        self.switchings += 1
        if self.switchings <= _MOST_SWITCHINGS and (model := self.models[0].switched(engine, state, closed)):
            self.models.insert(0, model)


def _unlikeness(model: ReducedModel, switching: Mask, other: ReducedModel) -> int:
    """In how many devices another model differs from this one with these devices switched."""
    return int(((other.statuses != model.statuses) != switching).sum())


class InstantSolver:
    """Has one engine, which it freezes at each instant in turn."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._links = len(engine.network.link_ids)
        self.is_large = self._links > LARGE_LINKS
        self._frozen: Instant | None = None
        self._shortcuts: dict[int, _Shortcut] = {}
        self._delicate: set[int] = set()

    @cached_property
    def _skeleton(self) -> Skeleton:
        return Skeleton(self._engine.network)

    def solve_original(self, instant: Instant) -> State | None:
        """By EPANET. An instant starts with this, which prepares its reduced model."""
        state = self._by_epanet(instant, (frozenset(), ()))
        if state and self._links >= REDUCED_LINKS and (model := ReducedModel.of(self._skeleton, self._engine, state)):
            self._shortcuts[instant.time_s] = _Shortcut([model])
        return state

    def solve(self, instant: Instant, physical: Physical) -> State | None:
        """None if EPANET finds no solution."""
        closed, diameters = physical
        shortcut = None if diameters else self._shortcuts.get(instant.time_s)
        if shortcut and (state := shortcut.solve(closed)):
            return state
        state = self._by_epanet(instant, physical)
        if shortcut and state:
            shortcut.learn(self._engine, state, closed)
        return state

    def fails_to_converge(self, instant: Instant, physical: Physical) -> bool:
        """Whether EPANET fails from fresh flows. If so, this instant loses the quicker ways, which hide that."""
        self._prepare(instant, physical)
        if self._engine.solve():
            return False
        self._shortcuts.pop(instant.time_s, None)
        self._delicate.add(instant.time_s)
        return True

    def _by_epanet(self, instant: Instant, physical: Physical) -> State | None:
        self._prepare(instant, physical)
        is_warm = self.is_large and instant.time_s not in self._delicate
        return self._engine.solve_from_last() if is_warm else self._engine.solve()

    def _prepare(self, instant: Instant, physical: Physical) -> None:
        if instant is not self._frozen:
            self._engine.freeze(instant)
            self._frozen = instant
        closed, diameters = physical
        self._engine.set_closed(closed)
        self._engine.set_diameters(dict(diameters))
