"""A study's result as result.json."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from sectora.design.audit_report import AuditReport
from sectora.design.checklist import Check
from sectora.design.fitting_report import Fitting
from sectora.design.measuring_report import DistrictRange, Meter
from sectora.design.pressure_report import PressureReport, ReducingValve, Zone
from sectora.design.renewal_report import RenewalReport
from sectora.design.report import (
    Communities,
    DeadEnd,
    DistrictReport,
    DropOf,
    Hour,
    Metrics,
    Objective,
    Resizing,
    Result,
    Setpoint,
)
from sectora.messages import Sentence, Worded


class DesignEntry(BaseModel):
    """A valid design."""

    id: str
    file: str
    districts: list[int] = Field(description="By node; 0 means in no district. Empty if there are none")
    closed: list[str]
    meters: list[str]
    prvs: list[ReducingValve]
    resized: list[Resizing]
    metrics: Metrics
    setpoint: Setpoint | None
    by_district: list[DistrictReport]
    source_drop_m: float = Field(description="How far the reservoirs are lowered")
    source_drop_of: DropOf = "base_head"
    by_hour: list[Hour]
    zones: list[Zone]
    checks: list[Check] = []
    breaks: str | None = Field(default=None, description="What it breaks of the safeguards that had to give way")
    dead_ends: list[DeadEnd] = []
    source_meters: list[str] = Field(default=[], description="The sources and tanks inside districts, each metered")
    metering: list[Meter] = []
    fittings: list[Fitting] = []
    opened: list[str] = Field(default=[], description="Shut today, and opened again by this design")
    audit: AuditReport | None = None


class ResultFile(Worded):
    """The content of result.json."""

    format: Literal[1] = 1
    kind: str
    parameters: dict[str, Any]
    objectives: list[Objective]
    demand_factor: float
    judged_hours: float | None = Field(
        default=None, exclude_if=lambda hours: hours is None, description="The period that the figures come from"
    )
    waived: list[str] = Field(default=[], description="The default safeguards that no design could keep")
    held_back: Sentence | None = Field(
        default=None, description="How a safeguard stopped the search from going further"
    )
    suggested: str | None = Field(default=None, description="The id of the design to look at first")
    suggested_because: Sentence | None = None
    district_range: DistrictRange | None = Field(default=None, description="If the study explored a range of counts")
    warnings: list[Sentence]
    records: dict[str, Any] = Field(
        default={}, exclude_if=lambda values: not values, description="What the imports hold that parameters name"
    )
    nodes: list[str]
    baseline: str | None = Field(description="The file that designs were judged against, if it is not the user's own")
    communities: Communities | None
    pressure: PressureReport | None
    renewal: RenewalReport | None
    original: Metrics
    original_by_hour: list[Hour]
    designs: list[DesignEntry]


def summarise(result: Result, baseline: str | None = None) -> ResultFile:
    shared = DesignEntry.model_fields.keys() - {"file"}
    designs = [
        DesignEntry(file=f"designs/{design.id}.inp", **{name: getattr(design, name) for name in shared})
        for design in result.designs
    ]
    return ResultFile(
        kind=result.kind,
        parameters=result.parameters,
        objectives=result.objectives,
        demand_factor=result.demand_factor,
        judged_hours=result.judged_hours,
        waived=result.waived,
        held_back=result.held_back,
        suggested=result.suggested,
        suggested_because=result.suggested_because,
        district_range=result.district_range,
        warnings=result.warnings,
        records=result.records,
        nodes=result.nodes,
        baseline=baseline,
        communities=result.communities,
        pressure=result.pressure,
        renewal=result.renewal,
        original=result.original.metrics,
        original_by_hour=result.original.by_hour,
        designs=designs,
    )
