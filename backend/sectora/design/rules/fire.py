"""The safeguard on fire flow."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Annotated

import numpy as np
from pydantic import Field

from sectora.arrays import Floats, Ints, Mask
from sectora.design.changes import Changes, open_design, positions
from sectora.design.rules.fire_probe import FireProbe, Protected
from sectora.design.rules.hydrants import UNSOLVABLE_M, Fires, FireSolver
from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M
from sectora.design.rules.rule import SAFEGUARDS_GROUP, Fault, Margin, Safeguard, SafeguardCriteria, named
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run
from sectora.messages import Message, joined
from sectora.network import LinkKind, NodeKind

FIRE_FLOW_LPS = 16.0
RESIDUAL_M = 14.0
MOST_FIRE_FLOW_LPS = 2000.0
_HYDRANT_MAIN_MM = 99.0  # 100 mm or 4 in, however the file rounds them
_BORDERLINE_M = 0.1  # a hydrant that fails by less today may well pass in another solver, so it is protected too
_AMPLE_M = 2.0  # in a city, a bound this wide is given as it is: to find the very least margin would double a proof
_CITY_LINKS = 5000  # up to this, fires are quick enough to find the very least margin

_Flow = Annotated[float, Field(gt=0, le=MOST_FIRE_FLOW_LPS)]


class FireCriteria(SafeguardCriteria):
    """The fire that hydrants must be able to fight."""

    fire_flow: float | None = Field(default=None, ge=0, le=MOST_FIRE_FLOW_LPS, json_schema_extra=SAFEGUARDS_GROUP)
    """A hydrant that gives this flow today, in L/s, must still give it. By default 16 L/s; 0 turns it off."""
    fire_pressure: float | None = Field(
        default=None, ge=0, le=1000, title="Residual pressure", json_schema_extra=SAFEGUARDS_GROUP
    )
    """The pressure that a hydrant must keep in a fire, in m. By default 14 m."""
    hydrants: tuple[str, ...] = Field(
        default=(), max_length=200_000, json_schema_extra={**SAFEGUARDS_GROUP, "elements": "nodes"}
    )
    """The junctions that have a hydrant. By default those with demand on a pipe of 100 mm or more."""
    fire_flows: dict[str, _Flow] | None = Field(
        default=None,
        max_length=5000,
        title="Other fire flows",
        json_schema_extra={**SAFEGUARDS_GROUP, "by_junction": "flow"},
    )
    """Junctions that need a fire flow of their own, such as at a factory, each with its flow in L/s."""

    @property
    def usual_fire_lps(self) -> float:
        """The flow of a fire at any hydrant that has none of its own."""
        return FIRE_FLOW_LPS if self.fire_flow is None else self.fire_flow

    @property
    def residual_m(self) -> float:
        return RESIDUAL_M if self.fire_pressure is None else self.fire_pressure


@dataclass(frozen=True)
class _Tested:
    """A design's margins at the protected hydrants, at one instant."""

    time_s: int
    hydrants: Ints
    margins_m: Floats
    solved_m: Floats
    """The same, but infinite where the margin is only a bound."""
    lack_m: Floats


class FireFlow(Safeguard):
    """A hydrant that passes today still passes, at the instants of maximum and of minimum demand."""

    name = "fire_flow"

    @property
    def is_default(self) -> bool:
        asked = self.criteria
        return asked.fire_flow is None and asked.fire_pressure is None and not (asked.hydrants or asked.fire_flows)

    def applies(self, *, throttled: bool) -> bool:
        return not (self.is_default and self.criteria.no_safeguards) and bool(self.flow_lps.any())

    def _junctions(self, ids: tuple[str, ...]) -> list[int]:
        nodes = positions(self.network.node_index, ids, "junction")
        usable = (self.network.node_kind == NodeKind.JUNCTION) & self.before.supplied
        if wrong := [self.network.node_ids[node] for node in nodes if not usable[node]]:
            raise InputError(Message("rules.not_hydrants", nodes=wrong))
        return nodes

    @cached_property
    def has_hydrant(self) -> Mask:
        """By node: those listed, or else the customers on a main; and any that has a fire flow of its own."""
        network, asked = self.network, self.criteria
        found = np.zeros(len(network.node_ids), bool)
        if asked.hydrants:
            found[self._junctions(asked.hydrants)] = True
        else:
            mains = (network.link_kind <= LinkKind.PIPE) & (network.diameter_mm >= _HYDRANT_MAIN_MM)
            found[network.ends[mains]] = True
            found &= self.before.customers
        found[self._junctions(tuple(asked.fire_flows or ()))] = True
        return found

    @cached_property
    def flow_lps(self) -> Floats:
        """By node; 0 where there is no hydrant."""
        flow = np.where(self.has_hydrant, self.criteria.usual_fire_lps, 0.0)
        own = self.criteria.fire_flows or {}
        flow[self._junctions(tuple(own))] = list(own.values())
        return flow

    @cached_property
    def fires(self) -> list[Fires]:
        """At the peak of demand, and at its least if that is another instant."""
        found = []
        for step in dict.fromkeys((self.before.peak_step, self.before.night_step)):
            with Engine(self.network, self.baseline.demand_factor) as engine:
                engine.freeze(self.before.instants[step])
                calm = engine.solve() or self.before.peak
            watched = self.before.customers & (calm.head_m > self.before.elevation_m)
            found.append(Fires(self.before.instants[step], self.flow_lps, self.criteria.residual_m, watched))
        return found

    @cached_property
    def protected(self) -> list[Protected]:
        """For each of `fires`, the hydrants that pass today. One that passes narrowly may lose the usual allowance."""
        hydrants, found = np.flatnonzero(self.flow_lps), []
        for fires in self.fires:
            with Engine(self.network, self.baseline.demand_factor) as engine:
                solver = FireSolver(engine, fires)
                margins, _ = solver.margins_m(hydrants, PRESSURE_ALLOWANCE_M)
                bounds = solver.least_margins_m()[hydrants]
            passes = margins >= -_BORDERLINE_M
            floors = np.minimum(0, margins - PRESSURE_ALLOWANCE_M)
            found.append(Protected(fires, hydrants[passes], floors[passes], margins[passes], bounds[passes]))
        return found

    def claim(self) -> Message:
        passing = reduce(np.intersect1d, (each.hydrants[each.margins_m >= 0] for each in self.protected))
        return Message(
            "rules.claim_fire" if self.criteria.usual_fire_lps else "rules.claim_own_fires",
            passing=len(passing),
            hydrants=np.count_nonzero(self.flow_lps),
            flow=self.criteria.usual_fire_lps,
            residual=self.criteria.residual_m,
        )

    def unchecked(self) -> Message:
        is_off = self.criteria.fire_flow == 0 or (self.is_default and self.criteria.no_safeguards)
        return Message("rules.unchecked_fire" if is_off else "rules.no_hydrants")

    def warnings(self) -> Iterator[Message]:
        """A flow that was asked for a junction, and that it lacks today, is not something that a design can keep."""
        asked = np.zeros(len(self.flow_lps), bool)
        asked[self._junctions(tuple(self.criteria.fire_flows or ()))] = True
        if asked.any():
            asked[self.protected[0].hydrants] = False
        if names := named(self.network.node_ids, asked):
            yield Message("rules.fire_lacking_today", nodes=names)

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        if (self.before.supplied & ~run.supplied).any():
            return  # nodes that are cut off make nonsense of every head, and `Supply` names them
        tests = list(self._tests(changes, run))
        ids = self.network.node_ids
        for test in tests:
            lost = np.argsort(-test.lack_m, kind="stable")[: np.count_nonzero(test.lack_m > 0)]
            if names := tuple(ids[node] for node in test.hydrants[lost]):
                margin = test.margins_m[lost[0]]
                code = "rules.fire_unsolvable" if margin == UNSOLVABLE_M else "rules.hydrants_lost"
                message = Message(code, nodes=names, worst=names[0], lack=-margin, time=test.time_s)
                yield Fault(self.name, message, names, test.time_s, test.lack_m[lost[0]])
        if tests:
            yield self._least_margin(tests)

    def _tests(self, changes: Changes, run: Run) -> Iterator[_Tested]:
        """Only the least margin of all is shown, so a later instant's need be exact only if it may be less."""
        exact_under_m = _AMPLE_M if len(self.network.link_ids) > _CITY_LINKS else np.inf
        with open_design(self.network, changes, self.baseline.demand_factor) as engine:
            for protected in (each for each in self.protected if len(each.hydrants)):
                time = protected.fires.instant.time_s
                solver = FireSolver(engine, protected.fires, run.instant_near(time))
                margins, is_exact = solver.margins_m(protected.hydrants, protected.floors_m, exact_under_m)
                exact_under_m = min(exact_under_m, margins.min())
                solved = np.where(is_exact, margins, np.inf)
                yield _Tested(time, protected.hydrants, margins, solved, protected.floors_m - margins)

    def _least_margin(self, tests: list[_Tested]) -> Margin:
        """If the least is only a bound, it has no place, so the least that EPANET solved stands beside it."""
        least_m = min(test.margins_m.min() for test in tests)
        test = min(tests, key=lambda each: each.solved_m.min())
        margin, worst = test.solved_m.min(), self.network.node_ids[test.hydrants[test.solved_m.argmin()]]
        if least_m < margin and least_m >= 0:
            bound = Message("rules.fire_margin_bound", margin=least_m)
            if np.isinf(margin):
                return Margin(bound)
            solved = Message("rules.fire_margin_solved", margin=margin, worst=worst, time=test.time_s)
            return Margin(joined(bound, solved), worst, test.time_s)
        code = "rules.fire_margin" if margin >= 0 else "rules.fire_margin_narrow"
        return Margin(Message(code, margin=abs(margin), worst=worst, time=test.time_s), worst, test.time_s)

    def probe(self) -> FireProbe:
        return FireProbe(self.network, self.baseline.demand_factor, self.protected)
