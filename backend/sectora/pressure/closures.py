"""Closing a pipe in place of a valve that passes next to nothing."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sectora.pressure.direct import best_settings
from sectora.pressure.effort import PressureEffort
from sectora.pressure.planner import LEAST_SAVING
from sectora.pressure.proving import Proof, Prover
from sectora.pressure.trial import PrvTrial

_TRICKLE = 0.05  # of the flow through the busiest valve: one that passes more on average is needed
_ROUNDS = 1  # of linear programming, since little changes


def with_closures(proof: Proof, prover: Prover, effort: PressureEffort, tick: Callable[[], None]) -> Proof:
    """Close each pipe whose valve saves too little more than a closure to be worth buying, if that is valid too."""
    most_score = proof.trial.score + LEAST_SAVING * prover.untouched.score
    for valve in _nearly_shut(proof.trial)[: effort.closures]:
        trial = proof.trial
        sites = tuple(replace(site, closed=True) if at == valve else site for at, site in enumerate(trial.sites))
        with trial.simulator.with_valves(sites) as simulator:
            closed = best_settings(simulator, trial.settings_m, _ROUNDS, tick)
        if closed and closed.score <= most_score and (report := prover.verdict(closed).report):
            proof = Proof(closed, report)
    return proof


def _nearly_shut(trial: PrvTrial) -> list[int]:
    """The new valves, from the one that passes least. The busiest is never among them."""
    flows = np.array([step.state.flow_lps[trial.simulator.valves] for step in trial.hardest.values()]).mean(axis=0)
    order = np.argsort(flows, kind="stable")[:-1].tolist()
    return [at for at in order if flows[at] <= _TRICKLE * flows.max() and trial.sites[at].kind != "existing"]
