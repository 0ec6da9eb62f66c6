"""The setpoint curve and the maximum theoretical flow, of a network or of a design."""

import numpy as np
from pydantic import BaseModel, Field

from sectora.design.baseline import Baseline
from sectora.design.report import Setpoint, SetpointSample
from sectora.design.rules import Criteria
from sectora.errors import InputError
from sectora.hydraulics.capacity import Capacity
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import Network, NodeKind

_FEW_SHARES = (0.1, 0.6, 1.0, 1.2)
_MANY_SHARES = tuple(step / 10 for step in range(1, 14))


class CapacityReport(BaseModel):
    """The most that a network can carry."""

    min_pressure_m: float
    factor: float = Field(description="How many times the model's demand")
    flow_lps: float = Field(description="The maximum theoretical flow")
    setpoint: Setpoint


def find_limit(
    engine: Engine, run: Run, min_pressure_m: float, shares: tuple[float, ...] = _FEW_SHARES
) -> CapacityReport | None:
    """At the peak of demand or at the instant of least pressure, whichever allows less.

    The setpoint curve is sampled at these shares of the capacity.
    """
    found: list[tuple[float, int, Capacity]] = []
    for step in dict.fromkeys((run.lowest_step, run.peak_step)):
        engine.freeze(run.instants[step])
        capacity = Capacity.of(engine, run.customers, min_pressure_m)
        if capacity and found and capacity.pressure_margin_m(found[0][0]) > 0:
            break
        if capacity and (factor := capacity.max_demand_factor()):
            found.append((factor, step, capacity))
    if not found:
        return None
    factor, step, capacity = min(found, key=lambda entry: entry[0])
    engine.freeze(run.instants[step])
    engine.set_demand_factor(1.0)
    state = engine.solve() or run.peak
    demand = float(engine.requested_lps().clip(0).sum())
    source = int(np.where(run.network.node_kind == NodeKind.JUNCTION, np.inf, state.outflow_lps).argmin())
    head = float(state.head_m[source])
    lifts = {share: 0.0 if share == 1 else capacity.lift_needed_m(share * factor) for share in shares}
    curve = [
        SetpointSample(demand_lps=share * factor * demand, head_m=head + lift)
        for share, lift in lifts.items()
        if lift is not None
    ]
    setpoint = Setpoint(source=run.network.node_ids[source], head_m=head, demand_lps=demand, curve=curve)
    return CapacityReport(min_pressure_m=min_pressure_m, factor=factor, flow_lps=factor * demand, setpoint=setpoint)


def capacity_of(baseline: Baseline, shares: tuple[float, ...] = ()) -> CapacityReport:
    """Raises `InputError` if nothing limits the original's demand."""
    with Engine(baseline.network) as engine:
        limit = find_limit(engine, baseline.run, baseline.min_pressure_m, shares)
    if limit is None:
        raise InputError(Message("design.no_capacity", pressure=baseline.min_pressure_m))
    return limit


def find_capacity(
    network: Network, *, min_pressure: float | None = None, hours: float | None = None, no_safeguards: bool = False
) -> CapacityReport:
    """The demand at which the worst junction has just the minimum pressure (in m), and the setpoint curve."""
    criteria = Criteria.model_construct(min_pressure=min_pressure, hours=hours, no_safeguards=no_safeguards)
    baseline = Baseline(network, criteria)
    baseline.require_physical()
    return capacity_of(baseline, _MANY_SHARES)
