"""The untouched network's run, and the limits that it sets for every design."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sectora.arrays import Floats
from sectora.design.indicators import velocity_m_per_s
from sectora.design.phrases import clock, some
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run, simulate
from sectora.network import LinkKind, Network

PRESSURE_ALLOWANCE_M = 0.5
"""How much worse a junction may get that is already outside a pressure limit."""
VELOCITY_ALLOWANCE = 0.05
"""The share by which a pipe that is already too fast may speed up."""
TANK_ALLOWANCE = 0.1
"""The share of its range by which a tank's mean level may fall."""
FILLING_LPS = 0.1
"""The inflow above which a tank counts as filling."""


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """How designs are run and judged. None stands for a default drawn from the model, or for no limit."""

    min_pressure: float | None = None
    resilience_pressure: float | None = None
    hours: float | None = None
    demand_factor: float = 1.0
    max_pressure: float | None = None
    max_velocity: float | None = None
    zero_pressure: float = 0.0
    required_pressure: float | None = None


def suggest_min_pressure(run: Run) -> float:
    """The highest of the usual minimum pressures that nine in ten customers have today."""
    if not run.customers.any():
        return 20.0
    held = np.quantile(run.lowest_m[run.customers], 0.1)
    return next((pressure for pressure in (20.0, 15.0, 10.0, 5.0) if held >= pressure), 0.0)


def explain_abandoned(run: Run) -> str:
    """Why a run used up its steps."""
    steps = f"EPANET took {len(run.instants):,} steps to reach {clock(run.end_s)} of {clock(run.duration_s)}"
    restless = np.argsort(-run.switchings, kind="stable")[:3]
    names = [run.network.link_ids[link] for link in restless if run.switchings[link] > len(run.instants) / 20]
    return f"{steps}, with links {some(names)} opening and closing over and over." if names else f"{steps}."


class Baseline:
    """Runs the original once. Raises `InputError` if it gives nothing to judge a design against."""

    def __init__(self, network: Network, criteria: Criteria) -> None:
        self.network, self.criteria = network, criteria
        with Engine(network, criteria.demand_factor) as engine:
            self.run = run = simulate(engine, criteria.hours)
        if run.ending == "abandoned":
            raise InputError(
                f"The model is too slow to verify designs on. {explain_abandoned(run)} Mend the controls or tanks "
                f"that switch so often, or set hours to {_hours_that_run(run)} to study the first part only."
            )
        if not run.customers.any():
            raise InputError("No supplied junction has any demand in this period, so there is nothing to design for.")
        self.min_pressure_m = suggest_min_pressure(run) if criteria.min_pressure is None else criteria.min_pressure
        self.resilience_pressure_m = (
            self.min_pressure_m if criteria.resilience_pressure is None else criteria.resilience_pressure
        )
        self.required_head_m: Floats = run.elevation_m + self.resilience_pressure_m

    @cached_property
    def floor_m(self) -> Floats:
        """The least pressure allowed at each node.

        A design for more than the model's demand must keep what the model has at its own demand.
        """
        lowest = self.run.lowest_m
        if self.criteria.demand_factor > 1:
            with Engine(self.network) as engine:
                today = simulate(engine, self.criteria.hours).lowest_m
            lowest = np.where(today >= self.min_pressure_m, today, lowest)
        floor = np.where(lowest >= self.min_pressure_m, self.min_pressure_m, lowest - PRESSURE_ALLOWANCE_M)
        return np.where(self.run.has_demand, floor, -np.inf)

    @cached_property
    def ceiling_m(self) -> Floats:
        """The greatest pressure allowed at each node."""
        limit, highest = self.criteria.max_pressure, self.run.highest_m
        if limit is None:
            return np.full(len(highest), np.inf)
        return np.where(self.run.customers, np.where(highest <= limit, limit, highest + PRESSURE_ALLOWANCE_M), np.inf)

    @cached_property
    def speed_limit_m_per_s(self) -> Floats:
        """The greatest velocity allowed in each link."""
        limit, fastest = self.criteria.max_velocity, velocity_m_per_s(self.run.max_flow.value, self.network.diameter_mm)
        if limit is None:
            return np.full(len(fastest), np.inf)
        allowed = np.where(fastest <= limit, limit, fastest * (1 + VELOCITY_ALLOWANCE))
        return np.where(self.network.link_kind <= LinkKind.PIPE, allowed, np.inf)


def _hours_that_run(run: Run) -> str:
    """A period that ends before the steps crowd together."""
    return f"{run.instants[len(run.instants) // 8].time_s // 360 / 10:g}"
