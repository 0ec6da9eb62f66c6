"""The zero-pressure test of each district: shut off at night, it must drain while the rest keeps its supply."""

from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.decision.case import DesignCase
from sectora.graph import components
from sectora.hydraulics.engine import Engine
from sectora.network import LinkKind

_DRAINED_M = 1.0  # a tap with less gives no useful water, and a gauge reads it as none
_SLACK_M = 0.5  # a smaller fall in pressure makes no junction short
_MAX_LINKS_SOLVED = 4_000_000  # links times solves, which bounds the wait: 250 districts of a city of 16,000 links


@dataclass(frozen=True)
class Fall:
    """The pressure at one junction, before the test and during it."""

    node: int
    before_m: float
    during_m: float


@dataclass(frozen=True)
class Outcome:
    """What EPANET gives. Junctions are those with demand, counted by district; 0 is no district."""

    inside: Fall | None
    """Where most pressure is left, or else where there was most; None if the district has no customer."""
    dry: dict[int, int]
    """Junctions elsewhere that lose their supply."""
    short: dict[int, int]
    """Junctions elsewhere that keep a supply, but fall under the minimum pressure."""
    outside: Fall | None
    """The greatest fall among the other junctions."""

    @property
    def drains(self) -> bool:
        return self.inside is None or self.inside.during_m < _DRAINED_M


@dataclass(frozen=True)
class ZeroPressureTest:
    """What to shut for one district. An outlet is shut too, since it could feed the district backwards."""

    meters: list[int]
    sources: list[int]
    """Nodes, each of whose links is shut."""
    pumps: list[int]
    """Those inside, which would run dry."""
    outcome: Outcome | None
    """None if EPANET cannot solve it."""


@dataclass(frozen=True)
class ZeroPressureTests:
    """The tests by district. On a large network the last districts may have none, to bound the time."""

    time_s: int
    by_district: dict[int, ZeroPressureTest]


def _by_district(districts: Ints) -> dict[int, int]:
    numbers, counts = np.unique(districts, return_counts=True)
    return dict(zip(numbers.tolist(), counts.tolist(), strict=True))


class _Tester:
    """Shuts off one district after another in an engine that is frozen at night."""

    def __init__(self, case: DesignCase, engine: Engine) -> None:
        self._case = case
        self._engine = engine
        engine.drive_by_pressure(0, max(case.baseline.min_pressure_m, _DRAINED_M))
        self._calm_m = self._pressures_m([])

    def _pressures_m(self, shut: list[int]) -> Floats | None:
        """EPANET's closed links seep, so it leaves any pressure in a part with no source. That part has none."""
        engine = self._engine
        engine.set_closed(self._case.to_close.union(shut))
        state = engine.solve()
        if state is None:
            return None
        piece = components(len(state.head_m), self._case.network.ends[engine.open_links()])
        reached = np.isin(piece, piece[self._case.baseline.run.is_source])
        return np.where(reached, state.head_m - engine.elevation_m, 0).clip(0)

    def test(self, number: int) -> ZeroPressureTest:
        network = self._case.network
        changes = self._case.changes
        inside = changes.districts == number
        is_source = inside & self._case.baseline.run.is_source
        meters = [link for link in sorted(changes.meters) if inside[network.ends[link]].any()]
        pumps = np.flatnonzero(inside[network.ends].all(axis=1) & (network.link_kind == LinkKind.PUMP)).tolist()
        feeds = np.flatnonzero(is_source[network.ends].any(axis=1)).tolist()
        during = self._pressures_m([*meters, *pumps, *feeds])
        outcome = None if during is None or self._calm_m is None else self._outcome(inside, self._calm_m, during)
        return ZeroPressureTest(meters, np.flatnonzero(is_source).tolist(), pumps, outcome)

    def _outcome(self, inside: Mask, before: Floats, during: Floats) -> Outcome:
        baseline = self._case.baseline
        districts = self._case.changes.districts
        served = baseline.run.customers & ~baseline.run.is_source & (before >= _DRAINED_M)
        others = served & ~inside
        dry = others & (during < _DRAINED_M)
        # One that is low at the peak has a lower floor, which says nothing of what it should have at night.
        minimum = np.maximum(baseline.limits().min_pressure_m, baseline.min_pressure_m)
        short = others & ~dry & (during < np.minimum(minimum, before - _SLACK_M))

        def greatest(amount: Floats, among: Mask) -> Fall | None:
            node = int(np.where(among, amount, -np.inf).argmax())
            return Fall(node, float(before[node]), float(during[node])) if among.any() else None

        holds = (during[served & inside] >= _DRAINED_M).any()
        return Outcome(
            inside=greatest(during if holds else before, served & inside),
            dry=_by_district(districts[dry]),
            short=_by_district(districts[short]),
            outside=greatest(before - during, others & ~dry & ~short),
        )


def zero_pressure_tests(case: DesignCase) -> ZeroPressureTests:
    """At the design's first step of least demand, with demand that depends on pressure."""
    districts = case.changes.districts
    affordable = np.unique(districts[districts > 0])[: _MAX_LINKS_SOLVED // len(case.network.link_ids)]
    with case.design(replace(case.changes, closed=frozenset())) as engine:
        engine.set_closed(case.to_close)
        run = case.baseline.simulate(engine)
        night = run.instants[run.night_step]
        engine.freeze(night)
        tester = _Tester(case, engine)
        return ZeroPressureTests(night.time_s, {number: tester.test(number) for number in affordable.tolist()})
