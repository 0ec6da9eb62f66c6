"""What a design reports of building each of its reducing valves."""

from pydantic import BaseModel, Field

from sectora.messages import Sentence, Worded


class FlowCurve(BaseModel):
    """Outlet pressure against flow, for a flow-modulated controller. It holds only over the valve's range of flow."""

    coefficients: list[float] = Field(description="a, b and c of a + b·Q + c·Q², in m with Q in L/s")
    rms_error_m: float = Field(description="Weighted by time")
    most_under_m: float = Field(description="The most by which it gives less pressure than the design")
    most_over_m: float
    points: list[list[float]] = Field(description="Pairs of flow and outlet pressure, sampled from the run, by flow")


class Fitting(Worded):
    """What to build at one reducing valve. Flows and pressures are of the steps at which it passes water."""

    pipe: str = Field(description="As in `prvs`")
    size_mm: float = Field(description="Of a valve that exists, its own")
    bypass_mm: float | None = Field(description="Of a small valve in parallel, if the least flow needs one")
    stages: int = Field(description="Valves in series, to keep each from cavitating")
    cost: float = Field(description="Of all those valves; 0 where one exists")
    least_flow_lps: float
    greatest_flow_lps: float
    velocity_m_per_s: float = Field(description="At the greatest flow")
    kv: float | None = Field(description="The least that passes every flow, in m³/h at 1 bar; null if ever wide open")
    pressure_ratio: float | None = Field(description="The greatest of inlet over outlet; null if it passes no water")
    curve: FlowCurve | None
    warnings: list[Sentence] = Field(description="What would go wrong with one plain valve, and what to fit instead")
