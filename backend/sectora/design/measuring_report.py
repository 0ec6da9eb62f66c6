"""What a design says of how well its districts can be measured."""

from pydantic import BaseModel, Field

from sectora.messages import Sentence, Worded


class Meter(BaseModel):
    """A flow meter: on a link of a boundary, or at a source or a tank inside a district."""

    id: str = Field(description="Of the link, or of the source or tank")
    at_source: bool
    exists: bool = Field(description="It is there already, and costs nothing")
    pipe_mm: float = Field(description="The diameter of the pipe that it goes on")
    size_mm: float
    cost: float
    night_lps: float = Field(description="At the minimum of demand, either way")
    peak_lps: float = Field(description="The most that passes, either way, without a fire")
    night_velocity_m_per_s: float = Field(description="In the meter")
    reverses: bool = Field(description="It must read both ways")
    too_slow: bool = Field(description="It runs under 0.1 m/s at night, and a smaller one could not pass a fire")


class Measurement(BaseModel):
    """How one district is read."""

    error: float | None = Field(description="Of its night flow, as a share; null if it takes no water at night")
    readable: bool = Field(description="The error is at most a tenth")
    estimated_connections: int = Field(
        description="Counted if the study was given customers, and otherwise from its demand"
    )
    average_zone_pressure_m: float = Field(
        description="Mean over the period, weighted by counted connections, or else by length of main"
    )
    average_pressure_logger: str = Field(description="The junction whose pressure follows the average best")
    critical_logger: str = Field(description="The junction of least pressure")
    night_day_factor: float | None = Field(description="In hours; null if the period is under a day")
    unavoidable_losses_m3_per_day: float = Field(description="UARL, without private service pipes")


class DistrictRange(Worded):
    """The numbers of districts that a study explores."""

    low: int
    high: int
    usual_low: int = Field(description="The fewest districts that are of the usual size")
    reason: Sentence
