"""Models as stored: one byte of version, then gzipped JSON.

A new field with a default needs nothing here. Any other change to a stored model raises `_VERSION`, and `gzipped`
must then convert what earlier versions wrote.
"""

import gzip
from typing import TypeVar

from pydantic import BaseModel

from sectora.messages import Message
from sectora.store.errors import ConflictError

_VERSION = 1
M = TypeVar("M", bound=BaseModel)


def compress(data: bytes) -> bytes:
    """Gzip, quickly and reproducibly."""
    return gzip.compress(data, compresslevel=3, mtime=0)


def pack(model: BaseModel) -> bytes:
    """The stored form of a model."""
    return bytes([_VERSION]) + compress(model.model_dump_json().encode())


def gzipped(document: bytes) -> bytes:
    """A document's JSON, still compressed."""
    if document[0] > _VERSION:
        raise ConflictError(Message("service.later_release"))
    return document[1:]


def unpack(model: type[M], document: bytes) -> M:
    """The model that `pack` stored."""
    return model.model_validate_json(gzip.decompress(gzipped(document)))
