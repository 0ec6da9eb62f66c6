"""What every request passes before any route, and before its body is read: origin, login and size."""

import ipaddress
import re
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as AsgiMessage

from sectora.api.errors import problem_response
from sectora.api.shared_call import SharedCall
from sectora.jobs.service import Service
from sectora.jobs.settings import MEGABYTE
from sectora.messages import Message
from sectora.store import accounts, credentials
from sectora.store.access import SOLE_USER, Viewer
from sectora.store.database import OUTAGES
from sectora.store.errors import ForbiddenError, LoginError

COOKIE = "sectora_session"
PUBLIC = {"/api/health", "/api/session", "/api/openapi.json"}
_TAKES_A_MODEL = re.compile(r"/api/networks(/[^/]+/(scenarios|records/\w+|loggers(/preview)?))?")
_FORM_OVERHEAD_BYTES = 16 * 1024  # Room for the headers that a multipart form puts around its file.
_PUBLIC_REQUEST_MB = 1  # A stranger has only a name and a password to send.
_REQUEST_MB = 8  # Room for parameters that list every node of a large network.

_POLICY = (
    "default-src 'self'; img-src {pictures} data: blob:; connect-src {pictures}; style-src 'self' 'unsafe-inline'; "
    "worker-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Caller:
    """Who sent a request; `viewer` is None for a stranger."""

    login_required: bool
    viewer: Viewer | None


def is_loopback(host: str) -> bool:
    """Whether a name or an address can only mean this machine."""
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


def _secret(request: Request) -> str | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else request.cookies.get(COOKIE)


def _check_origin(request: Request, caller: Caller) -> None:
    host, origin = request.headers.get("host", ""), request.headers.get("origin")
    # Without a login, only the name in the request tells this page from a site that has rebound its DNS to us.
    if not caller.login_required and not is_loopback(re.sub(r":\d+$", "", host)):
        raise ForbiddenError(Message("service.localhost_only"))
    if origin is not None and origin.lower() not in (f"http://{host.lower()}", f"https://{host.lower()}"):
        raise ForbiddenError(Message("service.other_site"))


class Guard:
    """ASGI middleware. All of /api needs a login but `PUBLIC`, so a new route is closed from the start."""

    def __init__(self, app: ASGIApp, service: Service, *, exposed: bool) -> None:
        self._app, self._service, self._exposed = app, service, exposed
        pictures = " ".join(filter(None, ["'self'", service.settings.tile_origin]))
        self._headers = _HEADERS | {"Content-Security-Policy": _POLICY.format(pictures=pictures)}
        self._callers = SharedCall(self._identify)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def send_with_headers(message: AsgiMessage) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in self._headers.items():
                    headers.setdefault(name, value)
            await send(message)

        request = Request(scope)
        try:
            request.state.caller = await self._admit(request)
            receive = self._bounded(request, receive)
        except (ForbiddenError, LoginError, HTTPException, *OUTAGES) as error:
            await problem_response(error)(scope, receive, send_with_headers)
        else:
            await self._app(scope, receive, send_with_headers)

    def _identify(self, secrets: set[str | None]) -> dict[str | None, Caller]:
        viewers = credentials.identify_all(self._service.database, filter(None, secrets))
        if viewers or self._exposed or accounts.exist(self._service.database):
            return {secret: Caller(login_required=True, viewer=viewers.get(secret or "")) for secret in secrets}
        return dict.fromkeys(secrets, Caller(login_required=False, viewer=SOLE_USER))

    async def _admit(self, request: Request) -> Caller:
        secret = _secret(request)
        path: str = request.scope["path"]
        try:
            caller = (await self._callers.answer(secret))[secret]
        except OUTAGES:
            # The page and the health report must load in order to say what is wrong.
            if path.startswith("/api/") and path != "/api/health":
                raise
            caller = Caller(login_required=True, viewer=None)
        _check_origin(request, caller)
        if caller.viewer is None and path.startswith("/api/") and path not in PUBLIC:
            raise LoginError(Message("service.log_in"))
        return caller

    def _bounded(self, request: Request, receive: Receive) -> Receive:
        """Refuse a body that is too large: at once if it says so, and otherwise as it passes the limit."""
        path = request.scope["path"]
        megabytes = self._service.settings.max_upload_mb
        if not _TAKES_A_MODEL.fullmatch(path):
            megabytes = min(megabytes, _PUBLIC_REQUEST_MB if path in PUBLIC else _REQUEST_MB)
        left = megabytes * MEGABYTE + _FORM_OVERHEAD_BYTES
        refusal = HTTPException(413, Message("service.too_large", limit=megabytes))
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > left:
            raise refusal

        async def receive_bounded() -> AsgiMessage:
            nonlocal left
            message = await receive()
            left -= len(message.get("body", b""))
            if left < 0:
                raise refusal
            return message

        return receive_bounded
