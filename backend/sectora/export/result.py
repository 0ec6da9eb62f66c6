"""A study's result as result.json, and as a folder with one exported file for each design."""

import re
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field

from sectora.design.changes import with_closures
from sectora.design.report import Communities, DistrictReport, Metrics, Objective, Resizing, Result, Setpoint
from sectora.errors import InputError
from sectora.export.inp import export_inp
from sectora.network import Network, Patch

_BASELINE = "baseline.inp"
_DESIGN_FILE = re.compile(r"d\d+\.inp")


class ReducingValve(BaseModel):
    """A pressure-reducing valve to fit."""

    pipe: str
    settings_m: list[float]


class DesignEntry(BaseModel):
    """A valid design."""

    id: str
    file: str
    districts: list[int] = Field(description="By node; 0 means in no district")
    closed: list[str]
    meters: list[str]
    prvs: list[ReducingValve]
    resized: list[Resizing]
    metrics: Metrics
    setpoint: Setpoint | None
    by_district: list[DistrictReport]


class ResultFile(BaseModel):
    """The content of result.json."""

    format: Literal[1] = 1
    kind: str
    parameters: dict[str, Any]
    objectives: list[Objective]
    demand_factor: float
    warnings: list[str]
    nodes: list[str]
    baseline: str | None = Field(description="The file that designs were judged against, if it is not the user's own")
    communities: Communities | None
    original: Metrics
    designs: list[DesignEntry]


def summarise(result: Result, baseline: str | None = None) -> ResultFile:
    shared = DesignEntry.model_fields.keys() - {"file", "prvs"}
    designs = [
        DesignEntry(file=f"designs/{design.id}.inp", prvs=[], **{name: getattr(design, name) for name in shared})
        for design in result.designs
    ]
    return ResultFile(
        kind=result.kind,
        parameters=result.parameters,
        objectives=result.objectives,
        demand_factor=result.demand_factor,
        warnings=result.warnings,
        nodes=result.nodes,
        baseline=baseline,
        communities=result.communities,
        original=result.original.metrics,
        designs=designs,
    )


def write_result(network: Network, result: Result, folder: str | Path) -> None:
    """Write result.json and designs/d1.inp onwards, in place of any earlier result in that folder."""
    folder = Path(folder)
    judged_against = with_closures(network, result.parameters.get("already_closed", ())).patched(Patch(untag=True))
    summary = summarise(result, None if judged_against == network.source else _BASELINE)
    try:
        (folder / "designs").mkdir(parents=True, exist_ok=True)
        for entry, design in zip(summary.designs, result.designs, strict=True):
            (folder / entry.file).write_bytes(export_inp(network, design))
        for path in (folder / "designs").iterdir():
            if _DESIGN_FILE.fullmatch(path.name) and path.stem not in {design.id for design in result.designs}:
                path.unlink()
        if summary.baseline:
            (folder / summary.baseline).write_bytes(judged_against)
        (folder / "result.json").write_text(summary.model_dump_json(), encoding="utf-8")
    except OSError as error:
        raise InputError(f"The result cannot be written to {error.filename or folder}: {error.strerror}.") from error
