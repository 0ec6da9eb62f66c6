"""What a run or a valid result must say, because its figures would otherwise mislead."""

from collections.abc import Iterator

import numpy as np

from sectora.design.report import Result
from sectora.design.rules.delivery import DELIVERED_SHARE
from sectora.design.rules.rule import worst_first
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run
from sectora.hydraulics.workarounds import power_pumps
from sectora.messages import Message

_NOTICEABLE_SHARE = 0.001  # of demand: less water drawn in moves no pressure that a gauge would show
_PUMPING_LPS = 0.1  # far more than the trickle through a shut link


def backflow(run: Run) -> tuple[Message, tuple[str, ...]] | None:
    """What emitters draw in at negative pressure, and where, the most first."""
    drawn = float(run.mean_backflow_lps.sum())
    if drawn <= _NOTICEABLE_SHARE * run.mean_demand_lps.sum():
        return None
    nodes = worst_first(run.network.node_ids, run.mean_backflow_lps)
    return Message("health.backflow", flow=float(f"{drawn:.2g}"), nodes=nodes), nodes


def stuck_pumps(run: Run, demand_factor: float = 1.0) -> Iterator[Message]:
    """Once its flow has stopped, EPANET 2.3.5 may keep a constant-power pump so. Fresh flows show what it delivers."""
    if not (idle := np.flatnonzero(run.idle_step >= 0).tolist()):
        return
    with Engine(run.network, demand_factor) as engine:
        for pump in sorted(set(idle).intersection(power_pumps(engine.project, run.network))):
            instant = run.instants[run.idle_step[pump]]
            engine.freeze(instant)
            if (state := engine.solve()) and state.flow_lps[pump] > _PUMPING_LPS:
                name, flow = run.network.link_ids[pump], float(state.flow_lps[pump])
                yield Message("health.stuck_pump", link=name, time=instant.time_s, flow=flow)


def short_deliveries(original: Run, result: Result) -> Iterator[Message]:
    """Without its safeguard, a design for a pressure-driven model may leave customers with less water."""
    model, before = original.pressure_demand, result.original.metrics.demand_satisfied
    shares = [design.metrics.demand_satisfied for design in result.designs]
    least = min((share for share in shares if share is not None), default=None)
    if model and before and least is not None and least < DELIVERED_SHARE * before:
        yield Message("health.delivers_less", share=least, before=before, required=model.required_m)
