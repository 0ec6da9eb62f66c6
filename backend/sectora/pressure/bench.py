"""A network with valves fitted, on which settings are tried over the whole period. Nothing here is shown to users."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from sectora.arrays import Floats, Mask
from sectora.design.changes import Changes
from sectora.design.pressure_report import SiteKind
from sectora.graph import components
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.export_positions import ExportPositions
from sectora.hydraulics.linear import Linearised
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.period import CUBIC_METRES_A_DAY
from sectora.hydraulics.toolkit import EpanetError
from sectora.network import LinkKind, Network, Patch, Prv
from sectora.network.patching.valves import HOURS
from sectora.pressure.limits import Limits
from sectora.pressure.timetable import Timetable

_BROKEN = 1000.0
_HAIR_M = 2e-4  # the exported text is solved in another order, so it may differ by less than this


@dataclass(frozen=True, order=True)
class Place:
    """Where a valve goes: on a link, at the node that its water flows to."""

    link: int
    outlet: int
    kind: SiteKind = field(compare=False)


@dataclass(frozen=True)
class Moment:
    """One step, in the positions of the fitted network."""

    state: State
    is_open: Mask
    leakage_lps: Floats


class Trial:
    """A run of some settings, by slot and valve. Arrays by node and link are in the baseline's positions."""

    def __init__(self, bench: "Bench", settings_m: Floats) -> None:
        self.bench, self.settings_m = bench, settings_m
        nodes, links = len(bench.fitted.nodes), len(bench.fitted.links)
        self.lowest_m: Floats = np.full((HOURS, nodes), np.inf)
        self.throttling_m: Floats = np.zeros(len(bench.places))
        """The most head that each valve ever takes."""
        self.least_flow_lps: Floats = np.full(links, np.inf)
        self.most_flow_lps: Floats = np.full(links, -np.inf)
        self.moments: dict[int, Moment] = {}
        """By hour of the clock, its hardest step."""
        self.seconds: Floats = np.zeros(HOURS)
        self.time_s, self.ended, self.broken = 0, False, False
        self._hardness: dict[int, tuple[float, float]] = {}
        self._leaked, self._steps, self._iterations = 0.0, 0, 0
        self._tanks: Floats = np.zeros(len(bench.limits.tanks))
        self.tank_head_m: Floats = self._tanks.copy()
        """At the last step."""
        self._outflow: Floats = np.zeros(nodes)
        self._opened: Mask = np.zeros(len(bench.places), bool)
        self._filling: Mask = np.zeros(len(bench.limits.filled), bool)

    def step(self) -> None:
        """Solve the step at `time_s`, and move on to the next."""
        bench, engine, before = self.bench, self.bench.engine, self.bench.limits.baseline.run
        try:
            _, balanced = engine.solve_step()
        except EpanetError:
            self.ended = self.broken = True
            return
        moment = Moment(engine.state(), engine.open_links(), engine.leakage_lps())
        self.broken |= not (balanced or before.unbalanced_steps) or not bench.may_stall[engine.stalled_pumps()].all()
        self._iterations += engine.iterations()
        self.broken |= self._iterations > bench.most_iterations
        hour, span = bench.timetable.hour_at(self.time_s), engine.advance()
        self._record(moment, hour, span or int(not self._steps))
        self._steps += 1
        self.time_s += span
        self.ended = not span or self.broken or self._steps > bench.most_steps
        self.broken |= (self.ended and self.time_s < before.end_s) or not np.isfinite(self._leaked)
        self._opened |= moment.is_open[bench.valves]
        self.broken |= self.ended and not self._opened.all() and self._cuts_off()

    def _cuts_off(self) -> bool:
        """A valve that is always shut may leave nodes with no path to a source."""
        before = self.bench.limits.baseline.run
        passes = before.ever_open.copy()
        passes[[place.link for place in self.bench.places]] = self._opened
        piece = components(len(before.supplied), before.network.ends[passes])
        return not np.isin(piece[before.supplied], piece[before.is_source]).all()

    def _record(self, moment: Moment, hour: int, seconds: int) -> None:
        bench, state, limits = self.bench, moment.state, self.bench.limits
        nodes, pressure = bench.fitted.nodes, state.head_m - bench.engine.elevation_m
        np.minimum(self.lowest_m[hour], pressure[nodes], out=self.lowest_m[hour])
        flow, outlets = state.flow_lps[bench.fitted.links], pressure[bench.outlets]
        np.minimum(self.least_flow_lps, flow, out=self.least_flow_lps)
        np.maximum(self.most_flow_lps, flow, out=self.most_flow_lps)
        np.maximum(self.throttling_m, state.head_m[bench.inlets] - state.head_m[bench.outlets], out=self.throttling_m)
        hardness = -round(float(outlets.sum()), 2), float(state.outflow_lps[bench.customers].sum())
        if hour not in self.moments or hardness > self._hardness[hour]:
            self.moments[hour], self._hardness[hour] = moment, hardness
        self.seconds[hour] += seconds
        self._leaked += seconds * float(moment.leakage_lps.sum())
        self._outflow += seconds * state.outflow_lps[nodes]
        self.tank_head_m = state.head_m[bench.tanks]
        self._tanks += seconds * (state.head_m if limits.baseline.run.duration_s else state.outflow_lps)[bench.tanks]
        self._filling |= state.outflow_lps[nodes[limits.filled]] > 0

    def as_they_are_m(self, places: Sequence[Place]) -> Floats:
        """By slot, settings for more valves that leave their outlets' pressures about as they are."""
        outlets = [place.outlet for place in places]
        return self.bench.timetable.by_slot(self.lowest_m[:, outlets], np.maximum).clip(0)

    @property
    def leakage_m3_per_day(self) -> float:
        return self._leaked / max(float(self.seconds.sum()), 1) * CUBIC_METRES_A_DAY

    @property
    def mean_outflow_lps(self) -> Floats:
        return self._outflow / max(float(self.seconds.sum()), 1)

    @property
    def spare_m(self) -> Floats:
        """By hour of the clock and node; infinite where nothing is asked."""
        return self.lowest_m - self.bench.limits.floor_m

    @property
    def tank_strain(self) -> Floats:
        """The share of its allowance that each tank has used."""
        limits = self.bench.limits
        return (limits.tank_before - self._tanks / max(float(self.seconds.sum()), 1)) / limits.tank_allowance

    @property
    def violation(self) -> float:
        """0 if the settings are valid; else roughly in metres."""
        if self.broken:
            return _BROKEN
        lack = (_HAIR_M - self.spare_m.min(axis=1)).clip(0).sum()
        return float(lack + (self.tank_strain - 0.99).clip(0).sum() + (~self._filling).sum())


class Bench:
    """`evaluations` counts its whole-period runs."""

    def __init__(self, limits: Limits, timetable: Timetable, places: Sequence[Place]) -> None:
        self.limits, self.timetable, self.places = limits, timetable, tuple(places)
        plain, before = limits.baseline.network, limits.baseline.run
        patch = Patch(prvs={place.link: Prv(place.outlet, (1.0,)) for place in places})
        self.network = Network.from_bytes(plain.patched(patch), plain.name) if places else plain
        self.fitted = fitted = ExportPositions.of(self.network, plain)
        self.valves = fitted.valves[[place.link for place in places]]
        self.inlets, self.outlets = self.network.ends[self.valves].T
        self.tanks, self.customers = fitted.nodes[limits.tanks], fitted.nodes[before.customers]
        self.is_prv = self.network.link_kind == LinkKind.PRV
        at_tank = self.network.ends[None] == self.tanks[:, None, None]
        self.into_tanks = csr_array(at_tank[..., 1].astype(np.int8) - at_tank[..., 0])
        self.may_stall = np.zeros(len(self.network.link_ids), bool)
        self.may_stall[fitted.links] = before.ever_stalled
        self.most_steps = 3 * max(len(before.instants), before.duration_s // 3600) + 100
        self.most_iterations = 3 * before.iterations + 8 * self.most_steps // 3
        """Beyond this the valves hunt, which is slow to solve and nothing to build."""
        self.engine = Engine(self.network)
        self.adjuster = EnginePatcher(self.engine)
        self.evaluations = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.close()

    def set(self, settings_m: Floats) -> None:
        schedules = map(self.timetable.settings_m, settings_m.T)
        self.adjuster.set_schedules(dict(zip(self.valves.tolist(), schedules, strict=True)))

    def begin(self, settings_m: Floats) -> Trial:
        self.evaluations += 1
        self.set(settings_m)
        self.engine.start(self.limits.baseline.run.duration_s)
        return Trial(self, settings_m)

    def run(self, settings_m: Floats) -> Trial:
        """Settings are rounded up to the centimetre."""
        trial = self.begin(np.ceil(settings_m.clip(0) * 100 - 1e-6) / 100)
        while not trial.ended:
            trial.step()
        return trial

    def linearised(self, moment: Moment, regulating: Sequence[int] | None = None) -> Linearised:
        return Linearised(
            self.network,
            moment.state,
            is_open=moment.is_open,
            leakage_lps=moment.leakage_lps,
            leak_exponent=self.limits.baseline.network.leaks.exponent,
            regulating=regulating,
        )

    def changes(self, built: Changes, settings_m: Floats) -> Changes:
        prvs = {
            place.link: Prv(place.outlet, self.timetable.settings_m(settings))
            for place, settings in zip(self.places, settings_m.T, strict=True)
        }
        return replace(built, prvs=prvs)
