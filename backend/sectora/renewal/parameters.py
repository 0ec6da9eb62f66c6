"""What can be asked of a renewal study."""

from functools import partial
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from sectora.design.costs import MOST_PRICES
from sectora.messages import Message
from sectora.study.leak_calibration import LeakageParameters

MAX_STEPS = 200  # each is a design, verified and stored
MAX_BREAK_RATE = 1e6  # per km and year: only a bound on nonsense

_Weight = Annotated[float, Field(ge=0, le=1)]
_Size = Annotated[float, Field(ge=0.1, le=10_000)]
_Velocity = Annotated[float, Field(gt=0, le=100)]
_Rate = Annotated[float, Field(ge=0, le=MAX_BREAK_RATE)]

_MethodField = partial(Field, json_schema_extra={"group": "Method"})
_PipeField = partial(Field, json_schema_extra={"group": "New pipes"})
_PriceField = partial(Field, json_schema_extra={"group": "Prices"})


class PipeCost(BaseModel):
    """One row of a cost table, in any one currency."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    diameter_mm: _Size
    cost_per_m: float = Field(ge=1e-6, le=1e12)


class RenewalParameters(LeakageParameters):
    """The single source of the study's flags, API schema, form help and reference page."""

    strategy: Literal["value", "gain", "velocity", "repair"] = Field(
        default="value",
        title="Strategy",
        description="Value: the most gain for the money. Gain: Torres's method, the best pipe one size up whatever it "
        "costs. Velocity: enlarge the pipes that run too fast. Repair: the cheapest upsizing that lifts the junctions "
        "under the minimum pressure.",
    )
    budget: float | None = Field(
        default=None, ge=1e-6, le=1e15, title="Budget", description="The most to spend, in the currency of the costs."
    )
    steps: int | None = Field(
        default=None,
        ge=1,
        le=MAX_STEPS,
        title="Steps",
        description="The most steps of the programme. By default 25, or as many as the budget pays for.",
    )
    resilience_weight: _Weight = Field(
        default=0.5,
        title="Resilience weight",
        description="How much resilience counts, from 0 to 1. Pressure uniformity takes the rest.",
    )
    lower_sources: bool = _MethodField(
        default=False,
        title="Lower the sources",
        description="Before the first step and after each, lower the reservoirs until the worst junction has just "
        "the minimum pressure.",
    )
    raw_scores: bool = _MethodField(
        default=False,
        title="Do not normalise",
        description="Weigh resilience and uniformity as they are. Uniformity moves far less, so by default each is "
        "scaled by what the candidates can do for it.",
    )
    compare_weights: tuple[_Weight, ...] = _MethodField(
        default=(),
        max_length=6,
        title="Weights to compare",
        description="Further resilience weights, each planned in full and shown beside the study's own.",
    )
    velocity_thresholds: tuple[_Velocity, ...] = _MethodField(
        default=(3, 2.5, 2, 1.5),
        min_length=1,
        max_length=12,
        title="Velocity thresholds",
        description="For the velocity strategy: the velocities to compare, in m/s.",
    )
    size_unit: Literal["mm", "in"] | None = _PipeField(
        default=None,
        title="Unit of sizes",
        description="Of the size catalogue. By default mm; the built-in catalogue is in inches for a file in US units.",
    )
    sizes: tuple[_Size, ...] = _PipeField(
        default=(),
        max_length=100,
        title="Sizes",
        description="The diameters that can be bought. By default 50 to 1,000 mm, or 2 to 40 in.",
    )
    max_diameter: _Size | None = _PipeField(
        default=None, title="Largest diameter", description="Lay no pipe wider than this, in mm."
    )
    hazen_williams: float = _PipeField(
        default=150,
        ge=10,
        le=200,
        title="Hazen-Williams C",
        description="Of a new pipe, in a model that uses this formula.",
    )
    darcy_weisbach: float = _PipeField(
        default=0.0015,
        ge=1e-5,
        le=10,
        title="Darcy-Weisbach roughness",
        description="Of a new pipe, in a model that uses this formula, in mm.",
    )
    manning: float = _PipeField(
        default=0.009,
        ge=0.001,
        le=0.1,
        title="Manning's n",
        description="Of a new pipe, in a model that uses the Chezy-Manning formula.",
    )
    leave_alone: tuple[str, ...] = Field(
        default=(),
        title="Leave alone",
        description="Pipes that must not be replaced.",
        json_schema_extra={"group": "New pipes", "elements": "links"},
    )
    cost_coefficient: float = _PriceField(
        default=0.6306,
        ge=1e-12,
        le=1e9,
        title="Cost coefficient",
        description="K in the cost of a pipe, K·L·Dⁿ, with L in m and D in mm. The default gives US dollars of 2007.",
    )
    cost_exponent: float = _PriceField(
        default=0.8946, ge=0, le=4, title="Cost exponent", description="n in that formula."
    )
    pipe_costs: tuple[PipeCost, ...] = Field(
        default=(),
        max_length=MOST_PRICES,
        title="Cost table",
        description="The cost of a metre of pipe by diameter, in place of the formula. Sizes between its rows are "
        "interpolated, and none beyond its largest is laid.",
        json_schema_extra={"group": "Prices", "table": "pipe_costs"},
    )
    break_rates: dict[str, _Rate] | None = Field(
        default=None,
        title="Break rates",
        description="Breaks per km and year, by pipe. The repairs that a renewal avoids count as benefit.",
        json_schema_extra={"group": "Prices", "table": "break_rates"},
    )
    repair_cost: float = _PriceField(default=3000, ge=0, le=1e12, title="Cost of a repair", description="Of one break.")
    horizon: float = _PriceField(
        default=20,
        gt=0,
        le=200,
        title="Horizon",
        description="The years of avoided repairs that are set against a pipe's cost when ranking by value.",
    )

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
