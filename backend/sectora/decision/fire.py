"""Can a hydrant still be drawn from, at the peak of demand?"""

from functools import cache
from random import Random

import numpy as np
import scipy  # its parts load when first used, and this one would slow the start of every command
from pydantic import BaseModel, Field

from sectora.decision.case import Both, DesignCase, StrictInput
from sectora.design.changes import positions
from sectora.design.rules.fire import FIRE_FLOW_LPS, MOST_FIRE_FLOW_LPS, FireFlow
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.fire_flow import Hydrants
from sectora.messages import Message
from sectora.network import NodeKind

MAX_FLOW_LPS = 500.0  # far over what a hydrant gives
_MAX_LINK_JUNCTIONS = 1_000_000  # links times fires, which bounds the wait
_LOSS_EXPONENT = 1.852  # pressure falls almost linearly in this power of the flow, so roots take few solves
_UNSOLVABLE_M = -1000.0  # stands for the pressure where EPANET fails, so that the fire fails too


class FireParameters(StrictInput):
    """The fire, and where to try it."""

    junctions: tuple[str, ...] = Field(default=(), max_length=500, description="By default a sample")
    sample: int = Field(
        default=20,
        ge=1,
        le=500,
        description="How many to sample. Each district's junction of least pressure is tried even if that takes more",
    )
    flow_lps: float | None = Field(
        default=None, ge=0.1, le=MOST_FIRE_FLOW_LPS, description="By default the study's own at each junction"
    )
    residual_m: float | None = Field(
        default=None, ge=0, le=1000, description="The pressure that the hydrant must keep. By default the study's own"
    )
    seed: int = Field(default=0, ge=0, lt=2**31)


class Draw(BaseModel):
    """A fire passes if the hydrant keeps its residual and no junction with demand loses all its pressure."""

    passes: bool
    residual_m: float | None = Field(description="At the hydrant; null if EPANET cannot solve it")
    available_lps: float = Field(description=f"The most that would pass, up to {MAX_FLOW_LPS:g} L/s or the fire's flow")


class Fire(Both[Draw]):
    """A fire at one junction."""

    junction: str
    district: int


class FireReport(BaseModel):
    """Fires, one at a time."""

    time_s: int = Field(description="Of the peak of demand, from the start of the run")
    fires: list[Fire] = Field(description="Those that only the design fails first, then by the flow available")
    untested: int = Field(description="Junctions left out, to bound the time on a large network")


class HydrantTest:
    """Draws fires from one frozen engine. A flow's load is the head loss that it causes, over that of the fire."""

    def __init__(self, engine: Engine, case: DesignCase, parameters: FireParameters) -> None:
        self._hydrants = Hydrants(engine)
        criteria = case.baseline.criteria
        self._flow_lps = parameters.flow_lps or criteria.usual_fire_lps or FIRE_FLOW_LPS  # a study may have no fire
        own = {} if parameters.flow_lps else criteria.fire_flows or {}
        self._own_flow_lps = {case.network.node_index[name]: flow for name, flow in own.items()}
        self._residual_m = criteria.residual_m if parameters.residual_m is None else parameters.residual_m
        self._elevation_m = engine.elevation_m
        customers = case.baseline.run.customers
        calm = engine.solve()
        self._watched = customers & (calm.head_m > self._elevation_m) if calm else customers

    def draw(self, junction: int) -> Draw:
        wanted = self._own_flow_lps.get(junction, self._flow_lps)

        @cache
        def pressures_m(load: float) -> tuple[float, float]:
            state = self._hydrants.draw(junction, wanted * load ** (1 / _LOSS_EXPONENT))
            if state is None:
                return _UNSOLVABLE_M, _UNSOLVABLE_M
            pressure = state.head_m - self._elevation_m
            return float(pressure[junction]), float(pressure[self._watched].min(initial=np.inf))

        def spare_m(load: float) -> float:
            here, anywhere = pressures_m(load)
            return min(here - self._residual_m, anywhere)

        passes = spare_m(1.0) >= 0
        residual, _ = pressures_m(1.0)
        low, high = (1.0, max(MAX_FLOW_LPS / wanted, 1) ** _LOSS_EXPONENT) if passes else (0.0, 1.0)
        if spare_m(low) < 0 or spare_m(high) >= 0:
            load = high if passes else low
        else:
            load = scipy.optimize.brentq(spare_m, low, high, xtol=1e-4, rtol=2e-3, maxiter=20, disp=False)
        return Draw(
            passes=passes,
            residual_m=None if residual == _UNSOLVABLE_M else round(residual, 2),
            available_lps=round(wanted * load ** (1 / _LOSS_EXPONENT), 1),
        )


def _chosen(case: DesignCase, ids: tuple[str, ...]) -> list[int]:
    network = case.network
    nodes = positions(network.node_index, dict.fromkeys(ids), "junction")
    usable = (network.node_kind == NodeKind.JUNCTION) & case.baseline.run.supplied
    if wrong := [network.node_ids[node] for node in nodes if not usable[node]]:
        raise InputError(Message("decision.fire_needs_supply", nodes=wrong))
    return nodes


def _sampled(case: DesignCase, parameters: FireParameters) -> list[int]:
    """Each district's weakest junction, then others at random; among the study's hydrants, if it has any."""
    run = case.baseline.run
    hydrants = FireFlow(case.baseline).has_hydrant
    pool = np.flatnonzero(hydrants if hydrants.any() else run.customers)
    pool = pool[np.argsort((run.peak.head_m - run.elevation_m)[pool], kind="stable")]
    weakest = np.sort(np.unique(case.changes.districts[pool], return_index=True)[1])
    others = np.delete(pool, weakest).tolist()
    count = min(len(others), max(0, parameters.sample - len(weakest)))
    return [*pool[weakest].tolist(), *Random(parameters.seed).sample(others, count)]


def fire_flow(case: DesignCase, parameters: FireParameters) -> FireReport:
    network = case.network
    junctions = _chosen(case, parameters.junctions) if parameters.junctions else _sampled(case, parameters)
    tested = junctions[: max(5, _MAX_LINK_JUNCTIONS // len(network.link_ids))]
    with case.at_peak() as engines:
        before, after = (HydrantTest(engine, case, parameters) for engine in engines)
        fires = [
            Fire(
                junction=network.node_ids[node],
                district=int(case.changes.districts[node]),
                before=before.draw(node),
                after=after.draw(node),
            )
            for node in tested
        ]
    fires.sort(key=lambda fire: (fire.after.passes or not fire.before.passes, fire.after.available_lps))
    return FireReport(time_s=case.baseline.run.peak_time_s, fires=fires, untested=len(junctions) - len(tested))
