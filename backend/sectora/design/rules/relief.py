"""The safeguard on relief valves, which `hydraulics.relief` describes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from sectora.arrays import Floats
from sectora.design.changes import Changes, open_design
from sectora.design.rules.fire import FireFlow
from sectora.design.rules.relief_probe import Duty, ReliefProbe, tightest
from sectora.design.rules.rule import Fault, Limits, Margin, Safeguard
from sectora.hydraulics.engine import Engine, Instant
from sectora.hydraulics.period import Run
from sectora.hydraulics.relief import ReliefTrial, ReliefValve, find_relief_valves
from sectora.messages import Message
from sectora.network import LinkKind

_RESERVE_M = 0.1  # of spare head: what a fire takes is an estimate, and EPANET falters just before the valve shuts
_ALLOWANCE_M = 0.25  # may always be lost, or a valve that is all but shut today would forbid every closure


class ReliefValves(Safeguard):
    """A relief valve that is always open today stays open, and so in each fire that leaves it open today."""

    name = "relief_valves"

    def applies(self, *, throttled: bool) -> bool:
        return not self.criteria.no_safeguards and bool(self._duties)

    def claim(self) -> Message:
        return Message("rules.claim_relief")

    def warnings(self) -> Iterator[Message]:
        """A search cannot always tell what the rule has cost it, and a valve is far cheaper to set than a design."""
        for duty in tightest(self._duties):
            valve, suction = self.network.link_ids[duty.valve.link], self.network.node_ids[duty.valve.suction]
            yield Message("rules.relief_limits", valve=valve, node=suction, slack=duty.slack_m)

    @cached_property
    def _duties(self) -> list[Duty]:
        """For each relief valve, at the instants of maximum and of minimum demand."""
        if not (LinkKind.PSV in self.network.link_kind and LinkKind.PUMP in self.network.link_kind):
            return []
        duties = []
        for step in dict.fromkeys((self.before.peak_step, self.before.night_step)):
            instant = self.before.instants[step]
            with Engine(self.network, self.baseline.demand_factor) as engine:
                engine.freeze(instant)
                calm = engine.solve()
                for valve in find_relief_valves(engine, calm) if calm else ():
                    duties.append(self._duty(ReliefTrial(engine), valve, instant))
        return [duty for duty in duties if duty]

    def _duty(self, trial: ReliefTrial, valve: ReliefValve, instant: Instant) -> Duty | None:
        if self.before.least_flow_lps[valve.link] < valve.trickle_lps:
            return None  # its pumps stand, or bear a closed outlet, for part of each day already
        fires_lps = np.where(valve.boosted, 0, self._fires_lps)  # a fire behind the pumps gives them an outlet
        today_m = trial.spare_heads_m(valve, fires_lps, frozenset())
        if today_m is None or not 0 <= today_m[valve.inlet] < np.inf:
            return None
        floors_m = np.where(today_m >= 0, np.minimum(_RESERVE_M, today_m - _ALLOWANCE_M), -np.inf)
        return Duty(valve, instant, fires_lps, floors_m, slack_m=float((today_m - floors_m).min()))

    @cached_property
    def _fires_lps(self) -> Floats:
        """By node, as the safeguard on fire flow has them; none if that has given way."""
        if FireFlow.name in self.criteria.waived:
            return np.zeros(len(self.network.node_ids))
        return FireFlow(self.baseline).flow_lps

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        if (self.before.supplied & ~run.supplied).any():
            return  # nodes that are cut off make nonsense of every head, and `Supply` names them
        margins: list[tuple[float, Duty]] = []
        with open_design(self.network, changes, self.baseline.demand_factor) as engine:
            for duty in self._duties:
                engine.set_closed(frozenset())
                engine.freeze(run.instant_near(duty.instant.time_s))
                spare_m = ReliefTrial(engine).spare_heads_m(duty.valve, duty.fires_lps, frozenset())
                if spare_m is not None and (spare_m < duty.floors_m).any():
                    yield self._short_of_head(duty, spare_m)
                elif spare_m is None or _never_opens(duty.valve, run):
                    yield self._shut(duty)
                else:
                    margins.append((float(spare_m[np.isfinite(duty.floors_m)].min()), duty))
        if pumping := [each for each in margins if np.isfinite(each[0])]:
            yield self._margin(*min(pumping, key=lambda each: each[0]))

    def _shut(self, duty: Duty) -> Fault:
        valve, time = self.network.link_ids[duty.valve.link], duty.instant.time_s
        message = Message("rules.relief_shut", valve=valve, time=time)
        return Fault(self.name, message, (valve,), time, on_links=True)

    def _short_of_head(self, duty: Duty, spare_m: Floats) -> Fault:
        fault, lack_m = self._shut(duty), duty.floors_m - spare_m
        place = {"valve": fault.elements[0], "time": duty.instant.time_s, "lack": lack_m.max()}
        if lack_m[duty.valve.inlet] > 0:
            message = Message("rules.relief_lacks_head", **place)
        else:
            message = Message("rules.relief_lacks_head_in_fire", worst=self.network.node_ids[lack_m.argmax()], **place)
        return replace(fault, message=message, severity=float(lack_m.max()))

    def _margin(self, spare_m: float, duty: Duty) -> Margin:
        valve, time = self.network.link_ids[duty.valve.link], duty.instant.time_s
        message = Message("rules.relief_margin", margin=spare_m, valve=valve, time=time)
        return Margin(message, valve, time, on_links=True)

    def tighten(self, limits: Limits) -> None:
        """At all hours the suction keeps the pressure that the judged ones need, or the least that it has today."""
        for duty in self._duties:
            suction = duty.valve.suction
            needed_m = self.before.pressure_at_m(duty.instant.time_s)[suction] - duty.slack_m
            floor_m = min(needed_m, self.before.lowest_m[suction] - _ALLOWANCE_M)
            limits.min_pressure_m[suction] = max(limits.min_pressure_m[suction], floor_m)

    def probe(self) -> ReliefProbe:
        return ReliefProbe(self.network, self.baseline.demand_factor, self._duties)


def _never_opens(valve: ReliefValve, run: Run) -> bool:
    """While its pumps run, as where the design has closed its own pipe."""
    return bool(run.ever_open[valve.pumps].any() and run.greatest_flow_lps[valve.link] < valve.trickle_lps)
