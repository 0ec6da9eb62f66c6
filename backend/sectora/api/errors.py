"""The one shape of every refusal and failure."""

import logging
from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from pydantic import Field
from starlette.exceptions import HTTPException

from sectora.disk import is_full_disk
from sectora.errors import InputError, SectoraError
from sectora.jobs.isolation import FailedError
from sectora.kinds import STUDIES
from sectora.messages import Message, Sentence, Worded, joined
from sectora.network import Finding
from sectora.store.database import OUTAGES, log_outage
from sectora.store.errors import ConflictError, ForbiddenError, LimitError, LoginError, NotFoundError

_STATUSES: dict[type[SectoraError], int] = {
    LoginError: 401,
    ForbiddenError: 403,
    NotFoundError: 404,
    ConflictError: 409,
    LimitError: 429,
    InputError: 422,
    SectoraError: 503,
}

_BOUNDS = {
    "greater_than": "request.greater_than",
    "greater_than_equal": "request.at_least",
    "less_than": "request.less_than",
    "less_than_equal": "request.at_most",
}
_MOST_FAULTS = 10

log = logging.getLogger(__name__)


class Problem(Worded):
    """Why a request did not succeed."""

    detail: Sentence = Field(description="The cause, in words fit to show")
    findings: list[Finding] = Field(description="For a refused file: each problem, with its line")


def _complaint(fault: Mapping[str, Any]) -> str:
    """What pydantic objects to. Only what a form can bring about has a code; the rest is for authors of scripts."""
    context = fault.get("ctx", {})
    if fault["type"] in _BOUNDS:
        (bound,) = context.values()
        return Message(_BOUNDS[fault["type"]], bound=bound)
    if isinstance(own := str(context.get("error")), Message):
        return own
    return f"{fault['msg'].removeprefix('Value error, ').removesuffix('.')}."


def _sentence(fault: Mapping[str, Any]) -> str:
    """Starts with the place, such as parameters.prices.2.valve; or just body, when the whole of it is at fault."""
    source, *within = fault["loc"]
    if source == "body" and within[1:] and within[0] in STUDIES:  # The kind that chose the model is no place.
        del within[0]
    if fault["type"].startswith("union_tag"):
        kinds = fault["ctx"].get("expected_tags")
        complaint = f"Input should be one of {kinds}" if kinds else "Field required"
        return f"{'.'.join(map(str, [*within, 'kind']))}: {complaint}."
    place = source if fault["type"] == "json_invalid" or not within else ".".join(map(str, within))
    complaint = _complaint(fault)
    names_its_own_place = (place, fault["type"]) == ("parameters", "value_error")  # As clashing parameters do.
    return complaint if names_its_own_place else Message("request.place", place=place, complaint=complaint)


def _explain(error: Exception) -> tuple[int, str]:
    if isinstance(error, SectoraError):
        return next(status for kind, status in _STATUSES.items() if isinstance(error, kind)), str(error)
    if isinstance(error, OUTAGES):
        log_outage(error)
        return 503, Message("service.disk_full" if is_full_disk(error) else "request.no_database")
    if is_full_disk(error):  # An upload and a child both need scratch files.
        log.warning("The disk of the temporary folder is full, or a quota is reached")
        return 503, Message("service.scratch_full")
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, RequestValidationError):
        return 422, joined(*map(_sentence, error.errors()[:_MOST_FAULTS]))
    return 500, Message("request.defect")


def problem_response(error: Exception) -> Response:
    """The response to any exception."""
    status, detail = _explain(error)
    findings = error.findings if isinstance(error, FailedError) else []
    headers = dict(error.headers or {}) if isinstance(error, HTTPException) else {}
    if status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    if not isinstance(detail, Message):  # A Message has no lone surrogates, which JSON cannot hold.
        detail = detail.encode(errors="replace").decode()
    problem = Problem(detail=detail, findings=findings)
    return Response(problem.model_dump_json(), status, headers, "application/json")


def handle_errors(app: FastAPI) -> None:
    """Have the app answer every exception with a `Problem`."""

    async def handle(request: Request, error: Exception) -> Response:
        return problem_response(error)

    for kind in (SectoraError, HTTPException, RequestValidationError, *OUTAGES, Exception):
        app.add_exception_handler(kind, handle)
