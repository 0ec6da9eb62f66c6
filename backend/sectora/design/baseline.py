"""The untouched network's run, and the rules that every design is held to against it."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.changes import Changes
from sectora.design.rules import RULES, Criteria, Fault, Limits, Rule
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run, simulate
from sectora.messages import Message
from sectora.network import Network

_USUAL_MINIMUMS_M = (20.0, 15.0, 10.0, 5.0)
_UNSERVED_SHARE = 0.1  # of customers: a few odd junctions must not set the standard for all
_CHATTERING_SHARE = 0.05  # of a run's steps: a link that switches more often is to blame for them


def suggest_min_pressure(run: Run) -> float:
    """The highest of the usual minimum pressures that nine in ten customers have today."""
    if not run.customers.any():
        return _USUAL_MINIMUMS_M[0]
    held = np.quantile(run.lowest_m[run.customers], _UNSERVED_SHARE)
    return next((pressure for pressure in _USUAL_MINIMUMS_M if held >= pressure), 0.0)


def chattering_links(run: Run) -> Ints:
    """The links that open and close over and over, the worst first."""
    ranked = np.argsort(-run.switchings, kind="stable")
    return ranked[run.switchings[ranked] > _CHATTERING_SHARE * len(run.instants)]


def explain_abandoned(run: Run) -> Message:
    """Why a run used up its steps."""
    progress = {"steps": len(run.instants), "time": run.end_s, "end": run.duration_s}
    if names := [run.network.link_ids[link] for link in chattering_links(run)[:3]]:
        return Message("design.steps_chattering", links=names, **progress)
    return Message("design.steps", **progress)


class Baseline:
    """Runs the original once, at `demand_factor` times its demand.

    Raises `InputError` if that gives nothing to judge a design against.
    """

    def __init__(self, network: Network, criteria: Criteria, demand_factor: float = 1.0) -> None:
        self.network = network
        self.criteria = criteria
        self.demand_factor = demand_factor
        with Engine(network, demand_factor) as engine:
            self.run = run = simulate(engine, criteria.hours)
        if run.ending == "abandoned":
            early = run.instants[len(run.instants) // 8]  # before the steps crowd together
            raise InputError(Message("design.too_slow", cause=explain_abandoned(run), hours=early.time_s // 360 / 10))
        if not run.customers.any():
            raise InputError(Message("design.no_demand"))
        self.min_pressure_m = suggest_min_pressure(run) if criteria.min_pressure is None else criteria.min_pressure
        asked = criteria.resilience_pressure
        self.resilience_pressure_m = self.min_pressure_m if asked is None else asked
        self.required_head_m: Floats = run.elevation_m + self.resilience_pressure_m
        self._rules = [rule(self) for rule in RULES]
        self._limits: dict[bool, Limits] = {}

    def run_at_own_demand(self) -> Run:
        with Engine(self.network) as engine:
            return simulate(engine, self.criteria.hours)

    def rules(self, *, throttled: bool = False) -> list[Rule]:
        """The rules in force. A `throttled` design takes pressure away, by valves or at its sources."""
        return [rule for rule in self._rules if rule.applies(throttled=throttled)]

    def faults(self, changes: Changes, run: Run) -> tuple[Fault, ...]:
        """All that a whole run of a design breaks."""
        return tuple(fault for rule in self.rules(throttled=changes.throttles) for fault in rule.check(changes, run))

    def limits(self, *, throttled: bool = False) -> Limits:
        """The limits of all rules in force, for a search to keep. They are shared, so copy what you change."""
        if throttled not in self._limits:
            self._limits[throttled] = Limits(self.network)
            for rule in self.rules(throttled=throttled):
                rule.tighten(self._limits[throttled])
        return self._limits[throttled]

    def critical_steps(self) -> list[int]:
        """The steps of the original's run for a search to watch: the peak of demand, then those of the rules."""
        steps = (step for rule in self.rules() for step in rule.critical_steps())
        return list(dict.fromkeys([self.run.peak_step, *steps]))
