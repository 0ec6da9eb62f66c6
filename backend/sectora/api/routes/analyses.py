"""Questions that are answered within their request and not stored, and the tables that a study can be given."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, TypeVar

from fastapi import APIRouter, Query, Response, UploadFile

from sectora.api.dependencies import TheLimiter, TheService, TheViewer
from sectora.api.responses import JSON
from sectora.design.capacity import CapacityReport, find_capacity
from sectora.design.costs import DEFAULT_PRICES, Price
from sectora.design.tables import read_prices
from sectora.districts.comparison import Comparison, ComparisonParameters, compare_communities
from sectora.jobs import work
from sectora.jobs.service import file_name
from sectora.renewal.parameters import PipeCost
from sectora.renewal.tables import read_break_rates, read_pipe_costs

T = TypeVar("T")

router = APIRouter(tags=["analyses"])


async def _given_table(read: Callable[..., T], file: UploadFile) -> Callable[..., T]:
    """A reader of CSV tables, with its data and its name filled in."""
    return partial(read, await file.read(), name=file_name(file.filename, "table.csv"))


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
) -> CapacityReport:
    """The maximum theoretical flow and the setpoint curve of the untouched network."""
    question = partial(find_capacity, min_pressure=min_pressure, hours=hours)
    return await limiter.run("analysis", service.ask, viewer, network_id, question)


@router.get("/prices")
async def get_default_prices(viewer: TheViewer) -> list[Price]:
    """The price table that a study uses unless it is given another."""
    return list(DEFAULT_PRICES)


@router.post("/prices/parse")
async def parse_prices(service: TheService, limiter: TheLimiter, file: UploadFile) -> list[Price]:
    """Read a CSV price table, for the parameter `prices`."""
    return list(await limiter.run("upload", service.isolated, await _given_table(read_prices, file)))


@router.post("/catalogue/parse")
async def parse_pipe_costs(service: TheService, limiter: TheLimiter, file: UploadFile) -> list[PipeCost]:
    """Read a CSV table of pipe sizes and costs, for the parameter `pipe_costs`."""
    return list(await limiter.run("upload", service.isolated, await _given_table(read_pipe_costs, file)))


@router.post("/networks/{network_id}/breaks/parse")
async def parse_break_rates(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str, file: UploadFile
) -> dict[str, float]:
    """Read a CSV table of the network's pipes and how often they break, for the parameter `break_rates`."""
    return await limiter.run("upload", service.ask, viewer, network_id, await _given_table(read_break_rates, file))


@router.post("/networks/{network_id}/valves/parse")
async def parse_valves(
    service: TheService, limiter: TheLimiter, viewer: TheViewer, network_id: str, file: UploadFile
) -> list[str]:
    """Read a list of the network's link ids, for `valves` or any other parameter that lists links."""
    return await limiter.run("upload", service.ask_map, viewer, network_id, await _given_table(work.read_links, file))
