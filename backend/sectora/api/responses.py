"""Responses that the routes write themselves."""

import gzip
import re
from collections.abc import Callable, Hashable
from typing import Any
from urllib.parse import quote

from fastapi import Request, Response
from pydantic import BaseModel

from sectora.api.body_cache import Body, BodyCache
from sectora.store.documents import compress

JSON = "application/json"
FILE = "application/octet-stream"


def file_schema(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """How the API's schema describes a download."""
    return {200: {"content": {each.partition(";")[0]: {} for each in media_types}}}


def attachment(filename: str) -> dict[str, str]:
    """The header that names a download, whatever characters the name has (RFC 6266)."""
    plain = re.sub(r"[^A-Za-z0-9 ._()-]", "_", filename)
    return {"Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(filename, safe='')}"}


def precompressed(request: Request, gzipped: bytes, media_type: str, headers: dict[str, str] | None = None) -> Response:
    """Send what is stored gzipped as it is, to any client that takes it so."""
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(gzip.decompress(gzipped), headers=headers, media_type=media_type)
    encoding = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
    return Response(gzipped, headers=(headers or {}) | encoding, media_type=media_type)


def as_json(model: BaseModel) -> Response:
    """A model as it is. FastAPI would validate it again, in a further turn on a thread."""
    return Response(model.model_dump_json(), media_type=JSON)


def gzipped_json(model: BaseModel | None, exclude: set[str] | None = None) -> bytes:
    """A body for `kept`."""
    return compress(b"null" if model is None else model.model_dump_json(exclude=exclude).encode())


def kept(request: Request, key: Hashable | None, write: Callable[[], bytes]) -> Response:
    """The gzipped JSON that `write` gives, kept under a key; or written anew, if the key is None.

    The caller must have checked the user's right to it in this very request, with `store.versions`.
    """
    bodies: BodyCache = request.app.state.bodies
    body = Body.of(write()) if key is None else bodies.get(key, write)
    headers = {"ETag": body.etag}
    if body.etag.removeprefix("W/") in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    return precompressed(request, body.gzipped, JSON, headers)
