"""What routes ask for."""

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Path, Query, Request
from fastapi.security import APIKeyCookie, HTTPBearer

from sectora.api.guard import COOKIE, Caller
from sectora.api.limiter import RequestLimiter
from sectora.jobs.service import Service
from sectora.messages import Message
from sectora.store.access import Viewer
from sectora.store.database import Database
from sectora.store.errors import LoginError


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _database(request: Request) -> Database:
    return (await _service(request)).database


async def _caller(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


async def _viewer(
    request: Request,
    # The guard has already read these two; they are here for the schema.
    _token: Annotated[object, Depends(HTTPBearer(auto_error=False, scheme_name="token"))],
    _session: Annotated[object, Depends(APIKeyCookie(name=COOKIE, auto_error=False, scheme_name="session"))],
) -> Viewer:
    caller = await _caller(request)
    if caller.viewer is None:
        raise LoginError(Message("service.log_in"))
    return caller.viewer


async def _limiter(request: Request, viewer: Annotated[Viewer, Depends(_viewer)]) -> RequestLimiter:
    return RequestLimiter(request, viewer)


async def _password_turn(request: Request) -> AsyncIterator[None]:
    """Hashing takes much memory, so logins queue for it, without holding a thread."""
    async with request.app.state.hashing:
        yield


TheService = Annotated[Service, Depends(_service)]
TheDatabase = Annotated[Database, Depends(_database)]
TheCaller = Annotated[Caller, Depends(_caller)]
TheViewer = Annotated[Viewer, Depends(_viewer)]
TheLimiter = Annotated[RequestLimiter, Depends(_limiter)]
PASSWORD_TURN = Depends(_password_turn, scope="function")

Limit = Annotated[int, Query(ge=1, le=200, description="How many to list")]
Offset = Annotated[int, Query(ge=0, lt=2**31, description="How many to skip")]
DesignName = Annotated[str, Path(description="A design's id, such as d1 or e1, or its key")]
