"""What a valid result must say of water that its figures would otherwise hide."""

from collections.abc import Iterator

from sectora.design.report import Result
from sectora.design.rules.delivery import DELIVERED_SHARE
from sectora.design.rules.rule import worst_first
from sectora.hydraulics.period import Run
from sectora.messages import Message

_NOTICEABLE_SHARE = 0.001  # of demand: less water drawn in moves no pressure that a gauge would show


def backflow(run: Run) -> tuple[Message, tuple[str, ...]] | None:
    """What emitters draw in at negative pressure, and where, the most first."""
    drawn = float(run.mean_backflow_lps.sum())
    if drawn <= _NOTICEABLE_SHARE * run.mean_demand_lps.sum():
        return None
    nodes = worst_first(run.network.node_ids, run.mean_backflow_lps)
    return Message("health.backflow", flow=float(f"{drawn:.2g}"), nodes=nodes), nodes


def short_deliveries(original: Run, result: Result) -> Iterator[Message]:
    """Without its safeguard, a design for a pressure-driven model may leave customers with less water."""
    model, before = original.pressure_demand, result.original.metrics.demand_satisfied
    shares = [design.metrics.demand_satisfied for design in result.designs]
    least = min((share for share in shares if share is not None), default=None)
    if model and before and least is not None and least < DELIVERED_SHARE * before:
        yield Message("health.delivers_less", share=least, before=before, required=model.required_m)
