"""The fire margin of every hydrant, before and after, for a map."""

from dataclasses import dataclass

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import Floats, Mask
from sectora.design.baseline import Baseline
from sectora.design.changes import Changes, open_design
from sectora.design.rules.fire import FIRE_FLOW_LPS, FireFlow
from sectora.design.rules.hydrants import UNSOLVABLE_M, Fires, FireSolver
from sectora.design.rules.rule import worst_first
from sectora.hydraulics.engine import Engine, Instant

_MAX_LINK_FIRES = 2_000_000  # links times fires, at one instant of one network; this bounds the wait


class HydrantMargins(BaseModel):
    """The margins of one network, each the lesser of those at maximum and at minimum demand."""

    margins_m: list[float | None] = Field(
        description="By node; null where there is no hydrant. A hydrant passes at 0 or more. "
        f"{UNSOLVABLE_M:g} stands for a fire that EPANET cannot solve, and for anything worse"
    )
    at_least: list[bool] = Field(description="By node: the margin is only a lower bound, which is never under 0")
    passing: int = Field(description="How many hydrants pass")


class FireMargins(BaseModel):
    """A fire at each hydrant in turn."""

    flow_lps: float = Field(description="At each hydrant that has no flow of its own")
    own_flows_lps: dict[str, float] = Field(description="By junction")
    residual_m: float
    enforced: bool = Field(description="Whether the study's designs had to keep this fire flow")
    times_s: list[int] = Field(description="Of maximum demand, and of minimum demand if that is another instant")
    hydrants: int = Field(description="How many there are")
    before: HydrantMargins
    after: HydrantMargins | None = Field(description="Null for the original alone")
    lost: list[str] = Field(description="The hydrants at which the design breaks the safeguard, the worst first")


@dataclass(frozen=True)
class _Tried:
    """The margins at one instant, by node. They are infinite where there is no hydrant."""

    margins_m: Floats
    exact: Mask


def fire_margins(baseline: Baseline, changes: Changes | None) -> FireMargins:
    """By the study's own fire, or by the default one if it had none."""
    rule = FireFlow(baseline)
    if rule.criteria.fire_flow == 0 and not rule.criteria.fire_flows:
        rule.criteria = rule.criteria.model_copy(update={"fire_flow": None})
    with Engine(baseline.network, baseline.demand_factor) as engine:
        before = [_try_all(engine, fires, fires.instant) for fires in rule.fires]
    after = None if changes is None else _try_design(rule, changes)
    return FireMargins(
        flow_lps=FIRE_FLOW_LPS if rule.criteria.fire_flow is None else rule.criteria.fire_flow,
        own_flows_lps=rule.criteria.fire_flows or {},
        residual_m=rule.fires[0].residual_m,
        enforced=any(each.name == rule.name for each in baseline.rules()),
        times_s=[fires.instant.time_s for fires in rule.fires],
        hydrants=int(np.count_nonzero(rule.fires[0].flow_lps)),
        before=_least(before),
        after=_least(after) if after else None,
        lost=_lost(rule, after) if after else [],
    )


def _try_design(rule: FireFlow, changes: Changes) -> list[_Tried]:
    baseline = rule.baseline
    with open_design(baseline.network, changes, baseline.demand_factor) as engine:
        run = baseline.simulate(engine)
        return [_try_all(engine, fires, run.instant_near(fires.instant.time_s)) for fires in rule.fires]


def _try_all(engine: Engine, fires: Fires, instant: Instant) -> _Tried:
    """EPANET gets every hydrant that the bound does not clear, and the narrowest of the rest while the work allows."""
    solver = FireSolver(engine, fires, instant)
    margins = np.where(fires.flow_lps > 0, solver.least_margins_m(), np.inf)
    affordable = min(_MAX_LINK_FIRES // len(engine.network.link_ids), int(np.count_nonzero(fires.flow_lps)))
    exact = margins < 0
    exact[np.argsort(margins, kind="stable")[:affordable]] = True
    margins[exact] = [solver.margin_m(hydrant) for hydrant in np.flatnonzero(exact).tolist()]
    return _Tried(margins, exact)


def _least(tried: list[_Tried]) -> HydrantMargins:
    margins = np.min([each.margins_m for each in tried], axis=0)
    is_hydrant = margins < np.inf
    exact = np.any([each.exact & (each.margins_m == margins) for each in tried], axis=0)
    shown = np.floor(100 * margins.clip(UNSOLVABLE_M)) / 100  # down, so that a hydrant that fails never shows 0
    return HydrantMargins(
        margins_m=[None if margin == np.inf else margin for margin in shown.tolist()],
        at_least=(is_hydrant & ~exact).tolist(),
        passing=int((is_hydrant & (margins >= 0)).sum()),
    )


def _lost(rule: FireFlow, after: list[_Tried]) -> list[str]:
    lack_m = np.zeros(len(rule.network.node_ids))
    for protected, tried in zip(rule.protected, after, strict=True):
        np.maximum.at(lack_m, protected.hydrants, protected.floors_m - tried.margins_m[protected.hydrants])
    return list(worst_first(rule.network.node_ids, lack_m))
