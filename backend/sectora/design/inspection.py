"""A network's pressures and health before anything is changed."""

from typing import Literal

from pydantic import BaseModel, Field

from sectora.design.report import Box
from sectora.network import Network


class HealthIssue(BaseModel):
    """Something already wrong with the model."""

    code: Literal["unsupplied", "low_pressure", "negative_pressure", "tank_empties", "halts", "chatters", "no_demand"]
    message: str
    consequence: str = Field(description="What a study will do about it")
    nodes: list[str]


class Inspection(BaseModel):
    """One run of the untouched network."""

    hours: float = Field(description="How far the run went")
    min_pressure_m: float = Field(description="The minimum pressure that the model was judged against")
    demand_lps: float = Field(description="Mean over the period")
    pressure: Box | None = Field(description="Of each junction's lowest pressure; null when there is no demand")
    lowest_m: list[float | None] = Field(description="By node; null at reservoirs, tanks and unsupplied junctions")
    highest_m: list[float | None]
    node_demand_lps: list[float] = Field(description="By node, mean over the period")
    issues: list[HealthIssue]


def inspect(network: Network, *, min_pressure: float | None = None, hours: float | None = None) -> Inspection:
    """Run the network as it is and report its pressures and its health."""
