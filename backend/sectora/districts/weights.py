"""How strongly each link holds its two ends in one community."""

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.design.capacity import capacity_of
from sectora.design.indicators import unit_power_kw
from sectora.districts.parameters import Weight
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine, State
from sectora.messages import Message
from sectora.network import LinkKind

_LEAST = 1e-6
"""Of the mean weight. A link of no weight would leave its ends in no community."""


def link_weights(baseline: Baseline, weight: Weight) -> Floats:
    """Hydraulic weights are taken at the peak of demand. The mean is 1."""
    network, run = baseline.network, baseline.run
    ends = network.ends
    match weight:
        case "none":
            return np.ones(len(ends))
        case "flow" | "energy":
            values = _hydraulic(baseline, run.peak, weight)
        case "relative-flow" | "relative-energy":
            now, full = (_hydraulic(baseline, state, weight) for state in (run.peak, _at_capacity(baseline)))
            values = np.divide(now, full, out=np.zeros(len(ends)), where=full > _LEAST * full.mean())
        case "pressure":
            values = (run.peak.head_m - run.elevation_m).clip(0)[ends].mean(axis=1)
        case "length":
            values = network.length_m
        case "diameter":
            values = network.diameter_mm
        case "elevation":
            values = 1 / (1 + np.abs(run.elevation_m[ends[:, 0]] - run.elevation_m[ends[:, 1]]))
    is_pipe = network.link_kind <= LinkKind.PIPE
    if weight in ("energy", "relative-energy", "length", "diameter") and is_pipe.any():
        values = np.where(is_pipe, values, values[is_pipe].mean())  # pumps and valves have no such measure
    return np.maximum(values / values.mean(), _LEAST) if values.any() else np.ones(len(ends))


def _hydraulic(baseline: Baseline, state: State, weight: Weight) -> Floats:
    return np.abs(state.flow_lps) if weight.endswith("flow") else unit_power_kw(baseline.network, state)


def _at_capacity(baseline: Baseline) -> State:
    run = baseline.run
    with Engine(baseline.network, capacity_of(baseline).factor) as engine:
        engine.freeze(run.instants[run.peak_step])
        state = engine.solve()
    if state is None:
        raise InputError(Message("districts.unbalanced_at_capacity"))
    return state
