"""How a study's parameters take imports."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, Field

from sectora.records.model import MapKind, RecordFile

M = TypeVar("M", bound=BaseModel)

ID_LISTS: dict[str, MapKind] = {
    "valves": "valves",
    "hydrants": "hydrants",
    "meters": "meters",
    "already_closed": "shut_valves",
}
"""The parameters that list ids, and the import that can fill each."""


class DistrictsFrom(BaseModel):
    """For a study that starts from the districts that exist."""

    districts_from: RecordFile | None = Field(
        default=None,
        description="Today's districts: a table of nodes, a layer of outlines, or one of the words tags and traced.",
        json_schema_extra={"record": "districts"},
    )


def record_fields(model: type[BaseModel]) -> dict[str, Any]:
    """The parameters that hold a `RecordFile`, each with the kind that its schema names as `record`."""
    extras = {name: field.json_schema_extra for name, field in model.model_fields.items()}
    return {name: extra["record"] for name, extra in extras.items() if isinstance(extra, dict) and "record" in extra}


def record_values(parameters: BaseModel) -> dict[str, Any]:
    """What each import holds, by its parameter. A result keeps this, so that it does not depend on later imports."""
    return {name: file.value() for name, file in parameters if isinstance(file, RecordFile)}


def with_record_values(parameters: M, values: Mapping[str, Any]) -> M:
    """Stored parameters, with the content that `record_values` gave."""
    files = {name: file for name, file in parameters if isinstance(file, RecordFile) and name in values}
    return parameters.model_copy(update={name: RecordFile.of(file.name, values[name]) for name, file in files.items()})
