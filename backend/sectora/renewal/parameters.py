"""What can be asked of a renewal study."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from sectora.design.costs import MOST_PRICES
from sectora.design.leak_calibration import LeakageParameters

MOST_STEPS = 200
MOST_BREAKS = 1e6

_Weight = Annotated[float, Field(ge=0, le=1)]
_Size = Annotated[float, Field(ge=0.1, le=10_000)]
_Speed = Annotated[float, Field(gt=0, le=100)]
_Rate = Annotated[float, Field(ge=0, le=MOST_BREAKS)]

_METHOD, _PIPES, _PRICES = ({"group": title} for title in ("Method", "New pipes", "Prices"))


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
        le=MOST_STEPS,
        title="Steps",
        description="The most steps of the programme. By default 25, or as many as the budget pays for.",
    )
    resilience_weight: _Weight = Field(
        default=0.5,
        title="Resilience weight",
        description="How much resilience counts, from 0 to 1. Pressure uniformity takes the rest.",
    )
    lower_sources: bool = Field(
        default=False,
        title="Lower the sources",
        description="Before the first step and after each, lower the reservoirs until the worst junction has just "
        "the minimum pressure.",
        json_schema_extra={**_METHOD},
    )
    raw_scores: bool = Field(
        default=False,
        title="Do not normalise",
        description="Weigh resilience and uniformity as they are. Uniformity moves far less, so by default each is "
        "scaled by what the candidates can do for it.",
        json_schema_extra={**_METHOD},
    )
    compare_weights: tuple[_Weight, ...] = Field(
        default=(),
        max_length=6,
        title="Weights to compare",
        description="Further resilience weights, each planned in full and shown beside the study's own.",
        json_schema_extra={**_METHOD},
    )
    velocity_thresholds: tuple[_Speed, ...] = Field(
        default=(3, 2.5, 2, 1.5),
        min_length=1,
        max_length=12,
        title="Velocity thresholds",
        description="For the velocity strategy: the velocities to compare, in m/s.",
        json_schema_extra={**_METHOD},
    )
    size_unit: Literal["mm", "in"] | None = Field(
        default=None,
        title="Unit of sizes",
        description="Of the size catalogue. By default mm; the built-in catalogue is in inches for a file in US units.",
        json_schema_extra={**_PIPES},
    )
    sizes: tuple[_Size, ...] = Field(
        default=(),
        max_length=100,
        title="Sizes",
        description="The diameters that can be bought. By default 50 to 1,000 mm, or 2 to 40 in.",
        json_schema_extra={**_PIPES},
    )
    max_diameter: _Size | None = Field(
        default=None,
        title="Largest diameter",
        description="Lay no pipe wider than this, in mm.",
        json_schema_extra={**_PIPES},
    )
    hazen_williams: float = Field(
        default=150,
        ge=10,
        le=200,
        title="Hazen-Williams C",
        description="Of a new pipe, in a model that uses this formula.",
        json_schema_extra={**_PIPES},
    )
    darcy_weisbach: float = Field(
        default=0.0015,
        ge=1e-5,
        le=10,
        title="Darcy-Weisbach roughness",
        description="Of a new pipe, in a model that uses this formula, in mm.",
        json_schema_extra={**_PIPES},
    )
    manning: float = Field(
        default=0.009,
        ge=0.001,
        le=0.1,
        title="Manning's n",
        description="Of a new pipe, in a model that uses the Chezy-Manning formula.",
        json_schema_extra={**_PIPES},
    )
    leave_alone: tuple[str, ...] = Field(
        default=(),
        title="Leave alone",
        description="Pipes that must not be replaced.",
        json_schema_extra={**_PIPES, "elements": "links"},
    )
    cost_coefficient: float = Field(
        default=0.6306,
        ge=1e-12,
        le=1e9,
        title="Cost coefficient",
        description="K in the cost of a pipe, K·L·Dⁿ, with L in m and D in mm. The default gives US dollars of 2007.",
        json_schema_extra={**_PRICES},
    )
    cost_exponent: float = Field(
        default=0.8946,
        ge=0,
        le=4,
        title="Cost exponent",
        description="n in that formula.",
        json_schema_extra={**_PRICES},
    )
    pipe_costs: tuple[PipeCost, ...] = Field(
        default=(),
        max_length=MOST_PRICES,
        title="Cost table",
        description="The cost of a metre of pipe by diameter, in place of the formula. Sizes between its rows are "
        "interpolated, and none beyond its largest is laid.",
        json_schema_extra={**_PRICES, "table": "pipe_costs"},
    )
    break_rates: dict[str, _Rate] | None = Field(
        default=None,
        title="Break rates",
        description="Breaks per km and year, by pipe. The repairs that a renewal avoids count as benefit.",
        json_schema_extra={**_PRICES, "table": "break_rates"},
    )
    repair_cost: float = Field(
        default=3000,
        ge=0,
        le=1e12,
        title="Cost of a repair",
        description="Of one break.",
        json_schema_extra={**_PRICES},
    )
    horizon: float = Field(
        default=20,
        gt=0,
        le=200,
        title="Horizon",
        description="The years of avoided repairs that are set against a pipe's cost when ranking by value.",
        json_schema_extra={**_PRICES},
    )

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        ranked = self.strategy in ("value", "gain")
        if self.compare_weights and not ranked:
            raise ValueError(f"The {self.strategy} strategy has no weight to compare. Choose value or gain.")
        if self.lower_sources and not ranked:
            raise ValueError(f"The {self.strategy} strategy does not lower the sources. Choose value or gain.")
        if len({row.diameter_mm for row in self.pipe_costs}) < len(self.pipe_costs):
            raise ValueError("The cost table has two rows for one diameter.")
        return self
