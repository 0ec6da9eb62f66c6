"""The setpoint curve and the maximum theoretical flow, of a network or of a design."""

from contextlib import closing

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
    limit = None
    for step in dict.fromkeys((run.peak_step, run.lowest_step)):
        engine.freeze(run.instants[step])
        with closing(Capacity(engine, run.customers, min_pressure_m)) as capacity:
            if limit and capacity.carries(limit.factor):
                break
            if factor := capacity.max_demand_factor():
                setpoint = _setpoint(capacity, run, factor, shares)
                flow = factor * capacity.demand_lps
                limit = CapacityReport(min_pressure_m=min_pressure_m, factor=factor, flow_lps=flow, setpoint=setpoint)
    return limit


def _setpoint(capacity: Capacity, run: Run, factor: float, shares: tuple[float, ...]) -> Setpoint:
    """The head that the main source needs at these shares of the capacity."""
    state = capacity.state or run.peak
    source = int(np.where(run.network.node_kind == NodeKind.JUNCTION, np.inf, state.outflow_lps).argmin())
    head = float(state.head_m[source])
    curve: list[SetpointSample] = []
    for share in reversed(shares):  # from the capacity down, so that each solve starts near its answer
        lift = 0.0 if share == 1 else capacity.lift_needed_m(factor, share)
        if lift is not None:
            curve.insert(0, SetpointSample(demand_lps=share * factor * capacity.demand_lps, head_m=head + lift))
    return Setpoint(source=run.network.node_ids[source], head_m=head, demand_lps=capacity.demand_lps, curve=curve)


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
