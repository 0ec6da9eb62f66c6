"""What is kept of an import."""

import hashlib
import json
from datetime import datetime
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import SkipJsonSchema

from sectora.errors import InputError
from sectora.messages import Message, Sentence, Worded

PointKind = Literal["customers", "valves", "shut_valves", "hydrants", "meters"]
MapKind = Literal["districts", PointKind]
RecordKind = Literal[MapKind, "flows", "meter_districts"]

MOST_MISSES = 500  # listed and drawn; the rest are only counted
LONGEST_LABEL = 100  # characters


class Miss(BaseModel):
    """A feature or a row that fits nothing in the model, or a junction that no district takes."""

    label: str = Field(description="Its id, or else its number in the file")
    distance_m: float | None = Field(default=None, description="To the nearest thing that it could have been joined to")
    xy: list[float] | None = Field(default=None, description="x and y on the model's map")


class Match(Worded):
    """How well a file fits the model."""

    total: int = Field(description="Features or rows of the file; for outlines, tags and tracing, junctions")
    matched: int
    within_m: float | None = Field(default=None, description="How far a point was allowed to lie from its pipe")
    misses: list[Miss] = Field(description=f"Up to {MOST_MISSES}, the nearest first")
    notes: list[Sentence] = Field(description="The outcome, and then whatever else should be checked")


class StoredRecord(BaseModel):
    """An import that is stored with a network, which has at most one of each kind."""

    kind: RecordKind
    name: str
    sha256: str
    match: Match | None = None
    created_at: datetime


class RecordFile(BaseModel):
    """An import that a study uses. Stored parameters keep its name and digest, and not its content."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str = Field(min_length=1, max_length=200)
    sha256: str = Field(pattern="^[0-9a-f]{64}$")
    content: SkipJsonSchema[bytes | None] = Field(default=None, exclude=True, repr=False, strict=True)

    @classmethod
    def of(cls, name: str, value: object) -> Self:
        """Of any value that JSON can hold. The digest is the value's, whatever kind of file it was read from."""
        content = json.dumps(value, sort_keys=True, separators=(",", ":")).encode()
        return cls(name=name[-200:], sha256=hashlib.sha256(content).hexdigest(), content=content)

    def value(self) -> Any:  # noqa: ANN401
        if self.content is None:
            raise InputError(Message("records.not_at_hand", name=self.name))
        return json.loads(self.content)
