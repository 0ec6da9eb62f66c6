"""What can be asked of a pressure study."""

from typing import Literal, Self

from pydantic import Field, model_validator
from pydantic.config import JsonDict

from sectora.design.costs import MOST_PRICES
from sectora.design.pressure_report import Optimizer
from sectora.design.prv_prices import PrvPrice
from sectora.messages import Message
from sectora.study.leak_parameters import LeakageParameters

_SITES: JsonDict = {"group": "Sites"}
_SETTINGS: JsonDict = {"group": "Settings"}
_PRICES: JsonDict = {"group": "Prices"}
_PIPES: JsonDict = {**_SITES, "elements": "links"}
_USUAL_MARGIN_M = 0.5  # about what a well-kept valve with a controller holds; each metre more costs leakage


class PressureParameters(LeakageParameters):
    """The single source of the study's flags, API schema, form help and reference page."""

    sites: Literal["auto", "influence", "sources", "inlets", "existing", "picked"] = "auto"
    """Where valves may go: wherever saves most; where their influence is greatest; at the sources' outlets; at the
    districts' inlets; at the model's own PRVs, retuned for free; or on picked pipes only."""
    schedule: Literal["fixed", "hourly", "day-night"] = "hourly"
    """One setting for each valve, one for each hour of the clock, or one by day and one by night."""
    objective: Literal["leakage", "zone-pressure"] = "leakage"
    """What the valves lower: the leakage, or the average zone pressure, for which no leakage is assumed."""
    max_valves: int | None = Field(default=None, ge=0, le=200, title="Most valves")
    """How many new valves a design may have. By default 8, or as many as the chosen sources, inlets or picked pipes
    need."""
    pipes: tuple[str, ...] = Field(default=(), max_length=200, title="Picked pipes", json_schema_extra=_PIPES)
    """Pipes to try a valve on, beside the other sites."""
    leave_alone: tuple[str, ...] = Field(default=(), max_length=200_000, json_schema_extra=_PIPES)
    """Pipes that get no valve, and PRVs that keep their setting."""
    influence_threshold: float = Field(default=0.15, ge=0, le=1, json_schema_extra=_SITES)
    """Sites are chosen while the best remaining influence is over this share of the first site's."""
    pressure_margin: float | None = Field(default=None, ge=0, le=100, json_schema_extra=_SETTINGS)
    """What the valves leave over the minimum pressure for their own error, in m. By default 0.5 m, or none without
    safeguards."""
    night_start: int = Field(default=23, ge=0, le=23, title="Night starts", json_schema_extra=_SETTINGS)
    """The hour of the clock at which a day-night schedule turns to its night setting."""
    night_end: int = Field(default=6, ge=0, le=23, title="Night ends", json_schema_extra=_SETTINGS)
    """The hour of the clock at which it turns back."""
    optimizer: Optimizer = Field(default="direct", json_schema_extra=_SETTINGS)
    """What finds the settings: rounds of linear programming; or, as published, a genetic algorithm, particle swarm, a
    continuous ant colony, or PPO, which needs the extra rl."""
    compare: tuple[Optimizer, ...] = Field(
        default=(), max_length=5, title="Compare optimizers", json_schema_extra=_SETTINGS
    )
    """Also run these on the valves of the design that saves most, and tabulate them."""
    evaluations: int | None = Field(default=None, ge=20, le=1_000_000, json_schema_extra=_SETTINGS)
    """How many whole-period runs a published optimizer gets for one design. By default what suits the effort and the
    network's size."""
    valve_price: float | None = Field(default=None, ge=0, le=1e12, title="Price of a valve", json_schema_extra=_PRICES)
    """One price for every new pressure-reducing valve, fitted. By default each is priced by its size."""
    valve_prices: tuple[PrvPrice, ...] = Field(
        default=(),
        max_length=MOST_PRICES,
        title="Prices of valves by size",
        json_schema_extra={**_PRICES, "table": "valve_prices"},
    )
    """The sizes of pressure-reducing valve that can be bought, each with its price, fitted."""
    burst_rate: float | None = Field(default=None, ge=0, le=1000, json_schema_extra=_PRICES)
    """Bursts of mains today, per km and year. The repairs that lower pressures avoid then count in the payback."""
    repair_cost: float = Field(default=3000, ge=0, le=1e12, title="Cost of a repair", json_schema_extra=_PRICES)
    """Of one break."""

    @property
    def valve_margin_m(self) -> float:
        if self.pressure_margin is not None:
            return self.pressure_margin
        return 0.0 if self.no_safeguards else _USUAL_MARGIN_M

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.sites == "picked" and not self.pipes:
            raise ValueError(Message("pressure.nothing_picked"))
        if self.objective != "leakage" and (self.compare or self.optimizer != "direct"):
            raise ValueError(Message("pressure.optimizers_need_leakage"))
        if self.schedule == "day-night" and self.night_start == self.night_end:
            raise ValueError(Message("pressure.no_night"))
        if both := sorted(set(self.pipes) & set(self.leave_alone)):
            raise ValueError(Message("pressure.picked_and_left_alone", link=both[0]))
        if len({row.diameter_mm for row in self.valve_prices}) < len(self.valve_prices):
            raise ValueError(Message("design.price_twice"))
        return self
