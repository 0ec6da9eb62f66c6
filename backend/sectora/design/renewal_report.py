"""What a renewal study reports beside its designs. Its size follows the programme's, not the network's."""

from pydantic import BaseModel, Field

from sectora.messages import Sentence, Worded


class PipeRenewal(BaseModel):
    """One pipe of a step."""

    pipe: str
    length_m: float
    from_mm: float = Field(description="Its diameter before this step")
    to_mm: float
    cost: float = Field(description="What it adds to the cumulative cost; a pipe upsized twice is paid for once")


class RenewalStep(BaseModel):
    """A stopping point of a programme. Figures are of the network with this step and all before it done."""

    step: int = Field(description="From 1; 0 is the start")
    design: str | None = Field(description="The key of its design; null at the start and in a comparison")
    pipes: list[PipeRenewal] = Field(description="What this step adds, best first")
    cost: float = Field(description="Cumulative")
    length_m: float = Field(description="Cumulative")
    resilience: float
    pressure_uniformity: float
    mean_pressure_m: float
    pressure_range_m: float
    min_pressure_m: float
    junctions_under: int = Field(description="Junctions with demand that are under the minimum pressure at any step")
    source_drop_m: float = Field(description="How far the reservoirs are lowered")
    leakage_m3_per_day: float
    leakage_cost_per_year: float
    repairs_avoided_per_year: float = Field(description="In money, from the break rates")
    saving_per_year: float = Field(description="Leakage and repairs, against the original")
    payback_years: float | None = Field(description="Null when nothing is saved")


class WeightProgramme(BaseModel):
    """The programme that one weight of resilience gives."""

    resilience_weight: float
    steps: list[RenewalStep] = Field(description="From step 0")


class PressureChange(BaseModel):
    """After less before, in each junction's lowest pressure, over the junctions with demand."""

    least_m: float
    mean_m: float
    greatest_m: float


class VelocityThreshold(Worded):
    """What reinforcing every pipe that runs faster than one threshold does."""

    threshold_m_per_s: float
    design: str | None = Field(description="The key of its design; null if it changes no pipe or breaks a rule")
    fault: Sentence | None = Field(description="Why it is no design: a broken rule, or the budget")
    pipes: int
    length_m: float
    cost: float
    resilience: float | None = Field(description="Null if EPANET cannot run it, as are the next two")
    histogram: list[int] | None = Field(description="Pipes in each bin of greatest velocity")
    pressure_change: PressureChange | None


class VelocityComparison(BaseModel):
    """Velocity reinforcement at each threshold, the highest first."""

    bins_m_per_s: list[float] = Field(description="The lower edge of each bin; the last has no upper edge")
    before: list[int] = Field(description="Pipes in each bin of greatest velocity, in the original")
    thresholds: list[VelocityThreshold]


class RenewalReport(BaseModel):
    """The ranked programme. Every step from 1 on is a design."""

    steps: list[RenewalStep] = Field(description="From step 0: the original, with its sources lowered if asked")
    weights: list[WeightProgramme] = Field(default=[], description="Each weight compared, and the study's own")
    velocity: VelocityComparison | None = None
    solves: int = Field(default=0, description="Single-instant hydraulic solves that the search took")
