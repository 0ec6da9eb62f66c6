"""Why a pressure study has nothing to offer."""

import numpy as np

from sectora.design.baseline import Baseline
from sectora.hydraulics.period import Run
from sectora.messages import Message, joined
from sectora.pressure.candidates import CandidateSites
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.planner import LEAST_SAVING
from sectora.study.supply_by_turns import shut_off

_TIGHT_M = 1.0  # a customer with less to spare is taken to be what stops every valve
_NO_SITES = {"existing": "pressure.no_existing_prv", "influence": "pressure.no_influence"}


def _worst_junction(run: Run) -> Message:
    node = int(np.where(run.customers, run.lowest_m, np.inf).argmin())
    time = run.instants[run.min_pressure.step[node]].time_s
    return Message("pressure.worst_junction", node=run.network.node_ids[node], pressure=run.lowest_m[node], time=time)


def no_spare_pressure(baseline: Baseline) -> str | None:
    """Valves could only make matters worse if nobody ever has the minimum pressure."""
    highest = baseline.run.highest_m[baseline.run.customers].max()
    if highest > baseline.min_pressure_m:
        return None
    never = Message("pressure.never_at_minimum", highest=highest, minimum=baseline.min_pressure_m)
    return joined(never, _worst_junction(baseline.run))


def explain(baseline: Baseline, parameters: PressureParameters, candidates: CandidateSites, warnings: list[str]) -> str:
    """Why the search found no valve worth having. `warnings` are those about its sites."""
    run = baseline.run
    if not (candidates.all or candidates.anywhere):
        return joined(Message(_NO_SITES.get(parameters.sites, "pressure.no_site")), *warnings)
    if parameters.max_valves == 0 and not candidates.existing:
        return joined(Message("pressure.no_new_valve"), Message("pressure.no_existing_prv"))
    if cause := shut_off(run):
        return joined(Message("pressure.not_by_turns"), cause)
    if parameters.objective != "leakage":
        too_little = Message("pressure.lowers_too_little", share=LEAST_SAVING, minimum=baseline.min_pressure_m)
        return joined(too_little, _worst_junction(run))
    margin = parameters.valve_margin_m
    if run.lowest_m[run.customers].min() < baseline.min_pressure_m + margin + _TIGHT_M:
        tight = Message("pressure.none_to_spare", share=LEAST_SAVING, minimum=baseline.min_pressure_m)
        return joined(tight, *([Message("fitting.margin_kept", margin=margin)] if margin else []), _worst_junction(run))
    return Message("pressure.saves_too_little", share=LEAST_SAVING)
