"""A run's values hour by hour, for a map with a time slider and for one element's chart."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field

from sectora.arrays import Floats
from sectora.design.changes import positions
from sectora.design.indicators import velocity_m_per_s
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.mixing import Mixing
from sectora.hydraulics.period import HOURS_KEPT, simulate
from sectora.network import LinkKind, NodeKind

Quantity = Literal["pressure", "leakage", "source", "flow", "velocity"]

_DIGITS = {"pressure": 2, "leakage": 5, "source": 0, "flow": 3, "velocity": 3}
_MAX_VALUES = 25_000_000  # of four bytes: 100 MB a timeline
_MAX_SOURCES = 64  # told apart, with a linear solve each for every frame
_SAMPLED_HOURS = 25  # frames from which a legend's range is drawn


class Frame(BaseModel):
    """One quantity at one hour: pressure, leakage or source by node; flow or velocity by link."""

    quantity: Quantity
    hour: int | None = Field(
        description="From the start of the run. Null for the whole period: the least pressure, the greatest velocity, "
        "and the mean of the others"
    )
    hours: int = Field(description="How many frames there are; 1 for a single instant")
    clock_start_s: int = Field(description="The time of day at hour 0")
    values: list[float | None] = Field(
        description="Flow is positive from a link's start to its end. A source is a position in `sources`. "
        "Null where the quantity does not apply"
    )
    low: float = Field(description="The 2nd percentile of all hours; for flow, of its size")
    high: float = Field(description="The 98th percentile")
    sources: list[str] = Field(description="For the quantity `source`: node ids, the same at every hour")


class Series(BaseModel):
    """One element's values at hour 0, 1, 2 and so on."""

    clock_start_s: int
    values: dict[str, list[float]] = Field(
        description="Of a node: pressure_m (a tank's level), head_m, demand_lps and leakage_lps. "
        "Of a link: flow_lps, velocity_m_per_s and head_loss_m"
    )


class _HourState(NamedTuple):
    head_m: NDArray[np.float32]
    outflow_lps: NDArray[np.float32]
    leakage_lps: NDArray[np.float32]
    flow_lps: NDArray[np.float32]


class Timeline:
    """Runs an engine's model once, and keeps the state on each hour of its first two weeks."""

    def __init__(self, engine: Engine, hours: float | None) -> None:
        self._network = network = engine.network
        self._hours: list[_HourState] = []
        self._ranges: dict[Quantity, tuple[float, float]] = {}
        most = min(HOURS_KEPT + 1, _MAX_VALUES // (3 * len(network.node_ids) + len(network.link_ids)))
        latest: list[_HourState] = []

        def watch(time_s: int, state: State) -> None:
            if len(self._hours) < most:
                values = (state.head_m, state.outflow_lps, engine.leakage_lps(), state.flow_lps)
                latest[:] = [*latest[-1:], _HourState(*(each.astype(np.float32) for each in values))]
            while len(self._hours) < most and (due_s := 3600 * len(self._hours)) <= time_s:
                self._hours.append(latest[-1 if due_s == time_s else 0])  # a step holds until the next

        self._run = run = simulate(engine, hours, watch=watch)
        self._served = run.supplied & (network.node_kind == NodeKind.JUNCTION)
        sources = np.flatnonzero(run.is_source)
        self._sources = np.sort(sources[np.argsort(run.mean_outflow_lps[sources], kind="stable")[:_MAX_SOURCES]])

    def frame(self, quantity: Quantity, hour: int | None = None) -> Frame:
        """One quantity at one hour, or over the period. An hour past the end gives the last."""
        hour = None if hour is None else min(max(hour, 0), len(self._hours) - 1)
        values = self._values(quantity, hour).round(_DIGITS[quantity]) + 0.0
        low, high = self._range(quantity)
        return Frame(
            quantity=quantity,
            hour=hour,
            hours=len(self._hours),
            clock_start_s=self._network.start_clock_s,
            values=[None if value != value else value for value in values.tolist()],
            low=low,
            high=high,
            sources=[self._network.node_ids[node] for node in self._sources] if quantity == "source" else [],
        )

    def _values(self, quantity: Quantity, hour: int | None) -> Floats:
        network, run = self._network, self._run
        if hour is None:
            pressure, max_flow = run.lowest_m, run.max_flow.value
            outflow, leakage, flow = run.mean_outflow_lps, run.mean_leakage_lps, run.mean_flow_lps
        else:
            head, outflow, leakage, flow = (each.astype(np.float64) for each in self._hours[hour])
            pressure, max_flow = head - run.elevation_m, flow
        match quantity:
            case "pressure" | "leakage":
                return np.where(self._served, pressure if quantity == "pressure" else leakage, np.nan)
            case "source":
                return Mixing(network, outflow, flow).main_source(self._sources)
            case "flow":
                return flow
            case "velocity":
                velocity = velocity_m_per_s(max_flow, network.diameter_mm)
                return np.where(network.link_kind == LinkKind.PUMP, np.nan, velocity)

    def _range(self, quantity: Quantity) -> tuple[float, float]:
        if quantity == "source":
            return 0, len(self._sources) - 1
        if quantity not in self._ranges:
            hours = np.unique(np.linspace(0, len(self._hours) - 1, _SAMPLED_HOURS).round().astype(int)).tolist()
            values = np.concatenate([self._values(quantity, hour) for hour in hours])
            values = (np.abs(values) if quantity == "flow" else values)[~np.isnan(values)]
            low, high = np.quantile(values if len(values) else [0], [0.02, 0.98]).round(_DIGITS[quantity]).tolist()
            self._ranges[quantity] = low, high
        return self._ranges[quantity]

    def node(self, id: str) -> Series:
        (node,) = positions(self._network.node_index, [id], "node")
        head, outflow, leakage = np.array([[each[node] for each in hour[:3]] for hour in self._hours], float).T
        pressure = head - self._run.elevation_m[node]
        return self._series(pressure_m=pressure, head_m=head, demand_lps=outflow - leakage, leakage_lps=leakage)

    def link(self, id: str) -> Series:
        network = self._network
        (link,) = positions(network.link_index, [id], "link")
        flow = np.array([hour.flow_lps[link] for hour in self._hours], float)
        start, end = np.array([hour.head_m[network.ends[link]] for hour in self._hours], float).T
        speed = velocity_m_per_s(flow, np.full(len(flow), network.diameter_mm[link]))
        return self._series(flow_lps=flow, velocity_m_per_s=speed, head_loss_m=start - end)

    def _series(self, **values: Floats) -> Series:
        rounded = {name: (each.round(4) + 0.0).tolist() for name, each in values.items()}
        return Series(clock_start_s=self._network.start_clock_s, values=rounded)
