"""Putting the app together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from starlette.middleware.gzip import GZipMiddleware

from sectora.api.body_cache import BodyCache
from sectora.api.errors import Problem, handle_errors
from sectora.api.guard import Guard
from sectora.api.routes import (
    accounts,
    analyses,
    decisions,
    designs,
    loggers,
    networks,
    places,
    records,
    studies,
    system,
)
from sectora.api.shared_call import SharedCall
from sectora.api.static import PageFiles
from sectora.jobs.service import Service


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    app.state.queues = {}
    app.state.hashing = asyncio.Lock()
    with app.state.service.running():
        yield


def describe_api() -> FastAPI:
    """The routes alone, which is enough for their schema."""
    app = FastAPI(
        title="Sectora",
        version=version("sectora"),
        summary="Plan districts, reducing valves and pipe renewal for a water network. Numbers are in m, mm and L/s.",
        openapi_url="/api/openapi.json",
        # Both of these pages load their scripts from a third party.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        responses={
            "4XX": {"model": Problem, "description": "Refused"},
            "5XX": {"model": Problem, "description": "Failed"},
        },
        telemetry={"auto_configure": False},
        lifespan=_lifespan,
    )
    for routes in (networks, loggers, records, studies, designs, decisions, analyses, places, accounts, system):
        app.include_router(routes.router, prefix="/api")
    return app


def create_app(service: Service, *, exposed: bool) -> FastAPI:
    """The whole app. One that is `exposed` beyond loopback asks for a login even if its last account is removed."""
    app = describe_api()
    app.state.service = service
    app.state.bodies = BodyCache()
    app.state.health = SharedCall(lambda _: service.health())
    app.router.default = PageFiles()
    handle_errors(app)
    app.add_middleware(GZipMiddleware, minimum_size=1024, compresslevel=3)
    app.add_middleware(Guard, service=service, exposed=exposed)
    return app
