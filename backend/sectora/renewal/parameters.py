"""What can be asked of a renewal study."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.config import JsonDict

from sectora.design.costs import MOST_PRICES
from sectora.messages import Message
from sectora.study.leak_parameters import LeakageParameters

MAX_STEPS = 200  # each is a design, verified and stored
MAX_BREAK_RATE = 1e6  # per km and year: only a bound on nonsense

_Weight = Annotated[float, Field(ge=0, le=1)]
_Size = Annotated[float, Field(ge=0.1, le=10_000)]
_Velocity = Annotated[float, Field(gt=0, le=100)]
_Rate = Annotated[float, Field(ge=0, le=MAX_BREAK_RATE)]

_METHOD: JsonDict = {"group": "Method"}
_PIPES: JsonDict = {"group": "New pipes"}
_PRICES: JsonDict = {"group": "Prices"}


class PipeCost(BaseModel):
    """One row of a cost table, in any one currency."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    diameter_mm: _Size
    cost_per_m: float = Field(ge=1e-6, le=1e12)


class RenewalParameters(LeakageParameters):
    """The single source of the study's flags, API schema, form help and reference page."""

    strategy: Literal["value", "gain", "velocity", "repair"] = "value"
    """Value: the most gain for the money. Gain: Torres's method, the best pipe one size up whatever it costs. Velocity:
    enlarge the pipes that run too fast. Repair: the cheapest upsizing that lifts the junctions under the minimum
    pressure."""
    budget: float | None = Field(default=None, ge=1e-6, le=1e15)
    """The most to spend, in the currency of the costs."""
    steps: int | None = Field(default=None, ge=1, le=MAX_STEPS)
    """The most steps of the programme. By default 25, or as many as the budget pays for."""
    resilience_weight: _Weight = 0.5
    """How much resilience counts, from 0 to 1. Pressure uniformity takes the rest."""
    lower_sources: bool = Field(default=False, title="Lower the sources", json_schema_extra=_METHOD)
    """Before the first step and after each, lower the reservoirs until the worst junction has just the minimum
    pressure."""
    raw_scores: bool = Field(default=False, title="Do not normalise", json_schema_extra=_METHOD)
    """Weigh resilience and uniformity as they are. Uniformity moves far less, so by default each is scaled by what the
    candidates can do for it."""
    compare_weights: tuple[_Weight, ...] = Field(
        default=(), max_length=6, title="Weights to compare", json_schema_extra=_METHOD
    )
    """Further resilience weights, each planned in full and shown beside the study's own."""
    velocity_thresholds: tuple[_Velocity, ...] = Field(
        default=(3, 2.5, 2, 1.5), min_length=1, max_length=12, json_schema_extra=_METHOD
    )
    """For the velocity strategy: the velocities to compare, in m/s."""
    size_unit: Literal["mm", "in"] | None = Field(default=None, title="Unit of sizes", json_schema_extra=_PIPES)
    """Of the size catalogue. By default mm; the built-in catalogue is in inches for a file in US units."""
    sizes: tuple[_Size, ...] = Field(default=(), max_length=100, json_schema_extra=_PIPES)
    """The diameters that can be bought. By default 50 to 1,000 mm, or 2 to 40 in."""
    max_diameter: _Size | None = Field(default=None, title="Largest diameter", json_schema_extra=_PIPES)
    """Lay no pipe wider than this, in mm."""
    hazen_williams: float = Field(default=150, ge=10, le=200, title="Hazen-Williams C", json_schema_extra=_PIPES)
    """Of a new pipe, in a model that uses this formula."""
    darcy_weisbach: float = Field(
        default=0.0015, ge=1e-5, le=10, title="Darcy-Weisbach roughness", json_schema_extra=_PIPES
    )
    """Of a new pipe, in a model that uses this formula, in mm."""
    manning: float = Field(default=0.009, ge=0.001, le=0.1, title="Manning's n", json_schema_extra=_PIPES)
    """Of a new pipe, in a model that uses the Chezy-Manning formula."""
    leave_alone: tuple[str, ...] = Field(default=(), json_schema_extra={"group": "New pipes", "elements": "links"})
    """Pipes that must not be replaced."""
    cost_coefficient: float = Field(default=0.6306, ge=1e-12, le=1e9, json_schema_extra=_PRICES)
    """K in the cost of a pipe, K·L·Dⁿ, with L in m and D in mm. The default gives US dollars of 2007."""
    cost_exponent: float = Field(default=0.8946, ge=0, le=4, json_schema_extra=_PRICES)
    """n in that formula."""
    pipe_costs: tuple[PipeCost, ...] = Field(
        default=(),
        max_length=MOST_PRICES,
        title="Cost table",
        json_schema_extra={"group": "Prices", "table": "pipe_costs"},
    )
    """The cost of a metre of pipe by diameter, in place of the formula. Sizes between its rows are interpolated, and
    none beyond its largest is laid."""
    break_rates: dict[str, _Rate] | None = Field(
        default=None, json_schema_extra={"group": "Prices", "table": "break_rates"}
    )
    """Breaks per km and year, by pipe. The repairs that a renewal avoids count as benefit."""
    repair_cost: float = Field(default=3000, ge=0, le=1e12, title="Cost of a repair", json_schema_extra=_PRICES)
    """Of one break."""
    horizon: float = Field(default=20, gt=0, le=200, json_schema_extra=_PRICES)
    """The years of avoided repairs that are set against a pipe's cost when ranking by value."""

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        ranked = self.strategy in ("value", "gain")
        if self.compare_weights and not ranked:
            raise ValueError(Message("renewal.no_weight_to_compare", strategy=self.strategy))
        if self.lower_sources and not ranked:
            raise ValueError(Message("renewal.cannot_lower", strategy=self.strategy))
        if len({row.diameter_mm for row in self.pipe_costs}) < len(self.pipe_costs):
            raise ValueError(Message("renewal.cost_twice"))
        return self
