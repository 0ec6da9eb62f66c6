"""Responses that are not plain models."""

import gzip
import re
from typing import Any
from urllib.parse import quote

from fastapi import Request, Response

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
