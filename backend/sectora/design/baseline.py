"""The untouched network's run, and the rules that every design is held to against it."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from copy import copy
from functools import cached_property

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.cautions import backflow, stuck_pumps
from sectora.design.changes import Changes, open_design
from sectora.design.checklist import Check, check_of
from sectora.design.rules import RULES, Criteria, Fault, Limits, Probe, Rule, Safeguard
from sectora.design.rules.period import DAY_H, period_note, run_original
from sectora.design.unphysical import find_unphysical, refuse_unphysical
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run, Watcher, simulate
from sectora.hydraulics.toolkit import EpanetError
from sectora.messages import Message, joined
from sectora.network import Network

_USUAL_MINIMUMS_M = (20.0, 15.0, 10.0, 5.0)
_UNSERVED_SHARE = 0.1  # of customers: a few odd junctions must not set the standard for all
_STEP_ALLOWANCE, _SPARE_STEPS = 3, 100  # times the original's steps, and more: beyond that, a design's controls chatter
_CHATTERING_SHARE = 0.05  # of a run's steps: a link that switches more often is to blame for them


def suggest_min_pressure(run: Run) -> float:
    """The highest of the usual minimum pressures that nine in ten customers have today.

    A period that was lengthened must not lower the standard, so only the model's own hours count.
    """
    if not run.customers.any():
        return _USUAL_MINIMUMS_M[0]
    lowest = run.lowest_m
    if run.duration_s > run.network.duration_s:
        lowest = np.min(run.lowest_by_hour_m[: run.network.duration_s // 3600 + 1], axis=0)
    held = np.quantile(lowest[run.customers], _UNSERVED_SHARE)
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

    `prepare` puts into a scenario's file what the study put into `network`, such as leakage.
    Raises `InputError` if the run gives nothing to judge a design against.
    """

    def __init__(
        self,
        network: Network,
        criteria: Criteria,
        demand_factor: float = 1.0,
        *,
        prepare: Callable[[Network], Network] = lambda network: network,
    ) -> None:
        self.prepare = prepare
        self.is_for_growth = demand_factor > 1
        """Designs are to serve more demand than the model has."""
        self.network = network
        self.criteria = criteria
        self.demand_factor = demand_factor
        self.run = run = run_original(network, criteria, demand_factor)
        self.hours = run.duration_s / 3600
        """The period that designs are judged on."""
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
        self._limits: dict[tuple[bool, int | None], Limits] = {}

    def require_physical(self) -> None:
        """Refuse a model that fails so at its own demand. New work asks for this; a stored design opens regardless."""
        if find_unphysical(self.run):
            refuse_unphysical(self.run if self.demand_factor == 1 else self.run_at_own_demand())

    def run_at_own_demand(self) -> Run:
        with Engine(self.network) as engine:
            return simulate(engine, self.hours)

    def simulate(self, engine: Engine, watch: Watcher | None = None) -> Run:
        """Run a changed network as the original was run, giving up if it takes far more steps."""
        regular = self.run.duration_s // max(min(engine.step_s, 3600), 1)
        steps = _STEP_ALLOWANCE * max(len(self.run.instants), regular) + _SPARE_STEPS
        return simulate(engine, self.hours, peak_time_s=self.run.peak_time_s, max_steps=steps, watch=watch)

    def rules(self, *, throttled: bool = False) -> list[Rule]:
        """The rules that designs must keep. A `throttled` design takes pressure away, by valves or at its sources."""
        waived = self.criteria.waived
        return [rule for rule in self._rules if rule.name not in waived and rule.applies(throttled=throttled)]

    def faults(self, changes: Changes, run: Run) -> tuple[Fault, ...]:
        """All that makes a design invalid, given its whole run."""
        return tuple(self._faults(changes, run))

    def allows(self, changes: Changes, run: Run) -> bool:
        """Stops at the first fault, and so spares the fires of a design that has already failed."""
        return next(self._faults(changes, run), None) is None

    def _faults(self, changes: Changes, run: Run) -> Iterator[Fault]:
        found = (each for rule in self.rules(throttled=changes.throttles) for each in rule.check(changes, run))
        return (each for each in found if isinstance(each, Fault))

    def verify(self, changes: Changes) -> tuple[Fault, ...]:
        """All that makes a design invalid, by a run of its exported text."""
        with open_design(self.network, changes, self.demand_factor) as engine:
            try:
                return self.faults(changes, self.simulate(engine))
            except EpanetError as error:
                return (Fault("completion", str(error)),)

    def review(self, changes: Changes, run: Run) -> tuple[tuple[Fault, ...], list[Check]]:
        """All that makes a design invalid, and its checklist, which also has the safeguards that gave way."""
        faults: list[Fault] = []
        checks, unchecked = [], []
        for rule in self._rules:
            if rule.applies(throttled=changes.throttles):
                findings = list(rule.check(changes, run))
                broken = [each for each in findings if isinstance(each, Fault)]
                faults += [] if rule.name in self.criteria.waived else broken
                if broken or rule.concerns(changes):
                    checks.append(check_of(rule, findings))
            elif gap := rule.unchecked():
                unchecked.append(Check(rule=rule.name, status="unchecked", claim=gap))
        unchecked.append(Check(rule="other", status="unchecked", claim=Message("rules.never_checked")))
        return tuple(faults), checks + unchecked

    def limits(self, *, throttled: bool = False, time_s: int | None = None) -> Limits:
        """The limits of all rules, for a search to keep: at one instant, or else those that hold at all times.

        They are shared, so copy what you change.
        """
        if (throttled, time_s) not in self._limits:
            limits = self._limits[throttled, time_s] = Limits(self.network, time_s, throttled=throttled)
            for rule in self.rules(throttled=throttled):
                rule.tighten(limits)
        return self._limits[throttled, time_s]

    def critical_steps(self) -> list[int]:
        """The steps of the original's run for a search to watch: the peak of demand, then those of the rules."""
        steps = (step for rule in self.rules() for step in rule.critical_steps())
        return list(dict.fromkeys([self.run.peak_step, *steps]))

    @contextmanager
    def probes(self) -> Iterator[dict[str, Probe]]:
        """By the rule's name: the tests that a search must make beside keeping the limits."""
        with ExitStack() as stack:
            made = ((rule.name, rule.probe()) for rule in self.rules())
            yield {name: stack.enter_context(closing(probe)) for name, probe in made if probe}

    def warnings(self) -> list[str]:
        """What was assumed, and how the rules apply to this network."""
        assumed = period_note(self.run, self.criteria)
        drawn_in = backflow(self.run)
        notes = [assumed, drawn_in and joined(drawn_in[0], Message("health.backflow_so"))]
        if stuck := list(stuck_pumps(self.run, self.demand_factor)):
            notes.append(joined(*stuck, Message("health.stuck_pump_so")))
        return [*filter(None, notes), *(warning for rule in self.rules() for warning in rule.warnings())]

    def safeguards(self) -> list[Safeguard]:
        return [rule for rule in self.rules() if isinstance(rule, Safeguard)]

    def without_safeguards(self) -> "Baseline":
        """The same original over the same period, with the published rules alone."""
        relaxed = copy(self)
        relaxed._rules = [rule for rule in self._rules if not isinstance(rule, Safeguard)]
        relaxed._limits = {}
        return relaxed

    def in_scenario(self, network: Network, demand_factor: float) -> "Baseline":
        """The original of a further scenario, with the same rules."""
        same = {"min_pressure": self.min_pressure_m, "demand_scenarios": (), "scenarios": ()}
        baseline = Baseline(network, self.criteria.model_copy(update=same), demand_factor)
        baseline.is_for_growth = False
        return baseline

    @cached_property
    def over_a_day(self) -> "Baseline":
        """The same original over a whole day, with every safeguard."""
        criteria = self.criteria.waiving(()).model_copy(update={"hours": DAY_H, "min_pressure": self.min_pressure_m})
        return Baseline(self.network, criteria, self.demand_factor, prepare=self.prepare)
