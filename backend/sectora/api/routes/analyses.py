"""Questions that are answered within their request and not stored, and the tables that a study can be given."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response, UploadFile

from sectora.api.dependencies import TheLimiter, TheService, TheViewer
from sectora.api.responses import JSON
from sectora.design.capacity import CapacityReport, find_capacity
from sectora.design.costs import DEFAULT_PRICES, Price
from sectora.districts.comparison import Comparison, ComparisonParameters, compare_communities
from sectora.jobs import work
from sectora.jobs.service import file_name
from sectora.renewal.parameters import PipeCost
from sectora.tables import KINDS, TablePreview, TableValue, parse_choices, preview_table, table_value

router = APIRouter(tags=["analyses"])


TableName = StrEnum("TableName", list(KINDS))  # type: ignore[misc]


async def _table_reader(table: str, file: UploadFile) -> Callable[..., TableValue]:
    """What reads the file, once it is given the network that its ids need."""
    return partial(table_value, KINDS[table], await file.read(), name=file_name(file.filename, "table.csv"))


@router.post("/networks/{network_id}/communities", response_model=Comparison)
async def compare_algorithms(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str, parameters: ComparisonParameters
) -> Response:
    """The communities that each algorithm finds with each weight. A city may take a minute."""
    question = partial(work.as_json, partial(compare_communities, parameters=parameters))
    return Response(await limiter.run("analysis", service.ask, viewer, network_id, question), media_type=JSON)


@router.get("/networks/{network_id}/capacity")
async def get_capacity(
    service: TheService,
    limiter: TheLimiter,
    viewer: TheViewer,
    network_id: str,
    min_pressure: Annotated[float | None, Query(ge=0, le=1000, description="In m; by default as for a study")] = None,
    hours: Annotated[float | None, Query(ge=0, le=100_000, description="Run the model's first hours only")] = None,
    no_safeguards: Annotated[bool, Query(description="As for a study")] = False,
) -> CapacityReport:
    """The maximum theoretical flow and the setpoint curve of the untouched network."""
    question = partial(find_capacity, min_pressure=min_pressure, hours=hours, no_safeguards=no_safeguards)
    return await limiter.run("analysis", service.ask, viewer, network_id, question)


@router.get("/prices")
async def get_default_prices(viewer: TheViewer) -> list[Price]:
    """The price table that a study uses unless it is given another."""
    return list(DEFAULT_PRICES)


@router.post("/prices/parse", response_model=list[Price])
async def parse_prices(service: TheService, limiter: TheLimiter, file: UploadFile) -> TableValue:
    """Read a price table, as CSV or .xlsx, for the parameter `prices`."""
    return await limiter.run("upload", service.isolated, await _table_reader("prices", file))


@router.post("/catalogue/parse", response_model=list[PipeCost])
async def parse_pipe_costs(service: TheService, limiter: TheLimiter, file: UploadFile) -> TableValue:
    """Read a table of pipe sizes and costs, for the parameter `pipe_costs`."""
    return await limiter.run("upload", service.isolated, await _table_reader("pipe_costs", file))


@router.post("/networks/{network_id}/breaks/parse", response_model=dict[str, float])
async def parse_break_rates(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str, file: UploadFile
) -> TableValue:
    """Read a table of the network's pipes and how often they break, for the parameter `break_rates`."""
    return await limiter.run("upload", service.ask, viewer, network_id, await _table_reader("break_rates", file))


@router.post("/networks/{network_id}/valves/parse", response_model=list[str])
async def parse_valves(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str, file: UploadFile
) -> TableValue:
    """Read a list of the network's link ids, for `valves` or any other parameter that lists links."""
    return await limiter.run("upload", service.ask, viewer, network_id, await _table_reader("links", file))


@router.post("/networks/{network_id}/tables/preview")
async def preview_any_table(
    service: TheService,
    limiter: TheLimiter,
    viewer: TheViewer,
    network_id: str,
    file: UploadFile,
    table: Annotated[TableName, Query(description="The kind of table")],
    choice: Annotated[tuple[str, ...], Query(description="Such as sheet=2026, pipe=B or diameter_unit=in")] = (),
) -> TablePreview:
    """Read any table or list, and say which sheet, columns and units were taken, or why it cannot be read."""
    name = file_name(file.filename, "table.csv")
    question = partial(preview_table, KINDS[table], await file.read(), name=name, choices=parse_choices(choice))
    return await limiter.run("upload", service.ask, viewer, network_id, question)
