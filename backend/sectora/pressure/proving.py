"""From a trial to a proven design: settings for every hour's fires, verification, and backing off if that fails."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.compatibility import halt_in_2_2
from sectora.design.evaluator import Evaluator
from sectora.design.report import DesignReport
from sectora.design.rules import Fault
from sectora.design.rules.fire import FireFlow
from sectora.design.verification import Verdict, judge
from sectora.network import Prv
from sectora.pressure.constraints import PrvConstraints
from sectora.pressure.direct import best_settings
from sectora.pressure.effort import PressureEffort
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.trial import IDLE_M, PrvTrial

_LESSONS = 3  # times that settings are found again, with hydrants that verification found wanting
_ONLY_MENDING = 0  # rounds of saving: a descent then only raises settings until they keep the limits
_HALVINGS = 5  # of the way back to valves that do nothing: the last is worth about 3% of the saving
_MOST_RESTORED = 4  # valves that are tried at their bold settings again; each costs a verification


@dataclass(frozen=True)
class Proof:
    """A trial, and the report on its design if that is valid. `fault` is what its first settings broke, if anything."""

    trial: PrvTrial
    report: DesignReport | None
    fault: Fault | None = None


def changes_of(trial: PrvTrial, built: Changes) -> Changes:
    """A trial's design, less any valve that never acts."""
    prvs = {
        site.link: Prv(site.outlet, trial.simulator.timetable.settings_m(settings))
        for site, settings, taken in zip(trial.sites, trial.settings_m.T, trial.throttling_m, strict=True)
        if taken >= IDLE_M and not site.closed
    }
    return replace(built, prvs=prvs, closed=built.closed | {site.link for site in trial.sites if site.closed})


class Prover:
    """Proves trials of any sites. `untouched` has no valves, and `built` is what the network came with."""

    def __init__(
        self,
        evaluator: Evaluator,
        built: Changes,
        untouched: PrvTrial,
        effort: PressureEffort,
        tick: Callable[[], None],
    ) -> None:
        self._evaluator = evaluator
        self._built = built
        self.untouched = untouched
        self._effort = effort
        self._tick = tick
        baseline = evaluator.baseline
        self.backs_off = not baseline.criteria.no_safeguards or bool(baseline.safeguards())
        """Under the published rules alone, a design that fails is only left out."""

    def finish(self, rough: PrvTrial) -> Proof:
        """Set the valves for the fires of every hour, where the planner tried a few, and then prove them."""
        constraints = rough.simulator.constraints
        if not (duty := constraints.fire_duty):
            return self.prove(rough)
        trial, thorough = rough, constraints.with_fires(duty, self._effort.last_fires)
        for _ in range(_LESSONS):
            with PrvSimulator(thorough, rough.simulator.timetable, rough.sites) as simulator:
                found = best_settings(simulator, trial.settings_m, self._effort.last_rounds, self._tick)
                found = found or best_settings(simulator, trial.settings_m, _ONLY_MENDING, self._tick)
            if found is None:
                return self._backed_off(trial, thorough)
            trial = found
            verdict = self.verdict(trial)
            lost = [fault for fault in verdict.faults if fault.rule == FireFlow.name]
            if not lost:
                break
            for fault in lost:
                duty.suspect([constraints.baseline.network.node_index[name] for name in fault.elements], fault.time_s)
        return self._settled(trial, verdict)

    def prove(self, trial: PrvTrial) -> Proof:
        """Verify a trial's settings as they are, and failing that, gentler ones."""
        return self._settled(trial, self.verdict(trial))

    def _settled(self, trial: PrvTrial, verdict: Verdict) -> Proof:
        if not verdict.faults:
            return Proof(trial, verdict.report)
        proof = self._backed_off(trial, trial.simulator.constraints) if self.backs_off else Proof(trial, None)
        return replace(proof, fault=verdict.faults[0])

    def verdict(self, trial: PrvTrial) -> Verdict:
        """It has neither faults nor a report if no valve acts."""
        self._tick()
        changes = changes_of(trial, self._built)
        if not changes.prvs:
            return Verdict(())
        verdict, _ = judge(self._evaluator, changes)
        if verdict.report and (halt := halt_in_2_2(self._evaluator.baseline, changes)):
            return Verdict((Fault("completion", halt),))
        return verdict

    def _backed_off(self, bold: PrvTrial, constraints: PrvConstraints) -> Proof:
        """Raise all settings towards doing nothing until they pass, and then lower again those that were not to blame.

        It knows nothing of the rule that was broken. Later designs keep to the settings that it ends on.
        """
        way_m = (self.untouched.neutral_settings_m(bold.sites) - bold.settings_m).clip(0)
        best = Proof(bold, None)
        with PrvSimulator(constraints, bold.simulator.timetable, bold.sites) as simulator:

            def passes(shares: Floats) -> bool:
                nonlocal best
                trial = best_settings(simulator, bold.settings_m + shares * way_m, _ONLY_MENDING, self._tick)
                report = self.verdict(trial).report if trial else None
                if trial and report:
                    best = Proof(trial, report)
                return bool(report)

            low, high = 0.0, 1.0
            for _ in range(_HALVINGS):
                share = (low + high) / 2
                low, high = (low, share) if passes(np.full(len(bold.sites), share)) else (share, high)
            shares = np.full(len(bold.sites), high)
            for valve in np.argsort(-bold.power, kind="stable")[:_MOST_RESTORED].tolist():
                restored = np.where(np.arange(len(shares)) == valve, 0, shares)
                if restored.any() and passes(restored):
                    shares = restored
        if best.report:
            for valve in np.flatnonzero(shares).tolist():
                simulator.keep_at_least(valve, best.trial.settings_m[:, valve])
        return best
