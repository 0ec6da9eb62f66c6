"""Whether a safeguard is what stops the valves from saving more, and what relaxing it would buy."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from sectora.design.changes import Changes
from sectora.design.evaluator import Evaluator
from sectora.design.verification import judge
from sectora.messages import Message
from sectora.pressure.constraints import PrvConstraints
from sectora.pressure.direct import best_settings
from sectora.pressure.objective import share_saved
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.proving import changes_of
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.trial import PrvTrial, SiteGroup

_WORTH_SAYING = 0.005  # of the leakage
_ROUNDS = 6  # of linear programming: the figure need not be the very best


def held_back(
    evaluator: Evaluator,
    parameters: PressureParameters,
    built: Changes,
    untouched: PrvTrial,
    groups: Iterable[SiteGroup],
    saved: float,
    tick: Callable[[], None],
) -> Message | None:
    """Set valves without the safeguards, and have EPANET say what that breaks. `saved` is the share saved with them."""
    baseline, simulator = evaluator.baseline, untouched.simulator
    if not (baseline.safeguards() or simulator.constraints.tanks.refilled.any()):
        return None
    relaxed = replace(evaluator, baseline=baseline.without_safeguards())
    constraints = PrvConstraints(relaxed.baseline, pressure_weights=simulator.constraints.pressure_weights)
    for sites in groups:
        with PrvSimulator(constraints, simulator.timetable, sites) as free:
            trial = best_settings(free, untouched.neutral_settings_m(sites), _ROUNDS, tick)
        if trial is None:
            continue
        changes = changes_of(trial, built)
        verdict, run = judge(relaxed, changes, draft=True)
        then = share_saved(parameters, baseline.run, verdict.report.metrics) if verdict.valid and verdict.report else 0
        if run is None or then < saved + _WORTH_SAYING:
            continue
        faults = baseline.faults(changes, run)
        with simulator.with_valves(sites) as guarded:
            cost = faults[0].message if faults else _cost_to_search(guarded.run(trial.settings_m))
        if cost:
            links = [baseline.network.link_ids[link] for link in sorted(changes.prvs)]
            code = "pressure.held_back" if parameters.objective == "leakage" else "pressure.held_back_pressure"
            return Message(code, now=saved, then=then, links=links, cost=cost)
    return None


def _cost_to_search(trial: PrvTrial) -> Message | None:
    """What a trial takes that the search guards and no rule checks: a tank's refill, or another hour's fire flow."""
    ids = trial.simulator.baseline.network.node_ids
    if tanks := [ids[node] for node in trial.starved_tanks]:
        return Message("pressure.tanks_starved", nodes=tanks)
    worst = min(trial.fires, key=lambda limit: limit.room_m, default=None)
    if worst and worst.room_m < 0:
        time = worst.hour.fires.instant.time_s
        return Message("pressure.fire_lost", node=ids[worst.hydrant], lack=-worst.room_m, time=time)
    return None
