"""What a study reports. Every figure here comes from a whole-period EPANET run of an exported file."""

from typing import Any, Literal

from pydantic import BaseModel, Field


class Box(BaseModel):
    """The five numbers of a pressure boxplot, in metres, over the supplied junctions that have demand."""

    low: float
    q1: float
    median: float
    q3: float
    high: float


class Metrics(BaseModel):
    """The indicators of one design, or of the original."""

    min_pressure_m: float = Field(description="Least pressure at a junction with demand, at any step")
    max_pressure_m: float = Field(description="Greatest pressure at a junction with demand, at any step")
    resilience: float = Field(description="Todini's index at the original's first peak of demand")
    resilience_loss: float = Field(description="One minus the resilience")
    leakage_m3_per_day: float
    districts: int
    valves: int = Field(description="Links to close")
    meters: int
    gini: float | None = Field(description="Gini coefficient of the districts' demands; null under two districts")
    std: float | None = Field(description="Sample standard deviation of their shares; null under two districts")


class DistrictReport(BaseModel):
    """One district of a design."""

    number: int
    junctions: int
    length_m: float
    demand_lps: float = Field(description="Mean over the period")
    demand_share: float
    meters: int
    valves: int
    sources: list[str] = Field(description="Reservoirs, tanks and inflow junctions inside")
    pressure_before: Box | None = Field(description="Of each junction's lowest pressure; null without demand")
    pressure_after: Box | None


class Pressures(BaseModel):
    """The pressures of one design, or of the original."""

    overall: Box = Field(description="Of each junction's lowest pressure over the period")
    by_hour: list[Box] = Field(description="Of each junction's lowest pressure within hour 0, 1, 2 and so on")
    lowest_m: list[float | None] = Field(description="By node; null at reservoirs, tanks and unsupplied junctions")


class DesignReport(BaseModel):
    """A valid design and its figures."""

    id: str = Field(description="d1, d2 and so on along the front; may shift while the study runs")
    key: str = Field(description="A digest of the changes, which never shifts")
    districts: list[int] = Field(description="By node; 0 means in no district")
    closed: list[str]
    meters: list[str]
    metrics: Metrics
    pressures: Pressures
    by_district: list[DistrictReport]


class Original(BaseModel):
    """The network as uploaded."""

    metrics: Metrics
    pressures: Pressures


class Objective(BaseModel):
    """A field of `Metrics` that the front trades against the others."""

    metric: str
    goal: Literal["min", "max"] = "min"


class Communities(BaseModel):
    """The partition that a districts study starts from."""

    count: int
    modularity: float
    cut_links: int


class Result(BaseModel):
    """A study's answer, or as much of it as is known so far."""

    kind: str
    parameters: dict[str, Any] = Field(description="As used, with each default drawn from the model filled in")
    nodes: list[str]
    objectives: list[Objective] = Field(description="The indicator comes last")
    communities: Communities | None = None
    original: Original
    designs: list[DesignReport]
    warnings: list[str] = []
    obstacle: str | None = Field(default=None, description="With no valid design: the rule that binds, and where")
