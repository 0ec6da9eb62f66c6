"""What can be asked of an audit."""

from copy import copy
from typing import Any

from pydantic import Field
from pydantic.config import JsonDict

from sectora.design.costs import PriceTable
from sectora.districts.count_range import MOST_CONNECTIONS, MOST_MAIN_M
from sectora.districts.parameters import DistrictParameters
from sectora.records.parameters import DistrictsFrom
from sectora.study import StudyParameters

_LINKS: JsonDict = {"elements": "links"}
_SIZE: JsonDict = {"group": "Size"}


def _as_in_districts(name: str) -> Any:  # noqa: ANN401
    """The same default, bounds and help as in the districts study."""
    return copy(DistrictParameters.model_fields[name])


class AuditParameters(DistrictsFrom, StudyParameters):
    """The single source of the audit's flags, API schema, form help and reference page."""

    meters: tuple[str, ...] = Field(default=(), title="Existing meters", json_schema_extra=_LINKS)
    """Links that have a flow meter. Without any, every open link on a boundary is taken as metered."""
    already_closed: tuple[str, ...] = _as_in_districts("already_closed")
    max_connections: int = Field(
        default=MOST_CONNECTIONS, ge=1, le=10**7, title="Most connections", json_schema_extra=_SIZE
    )
    """A district with more is too large."""
    max_main_length: float = Field(default=MOST_MAIN_M, ge=1, le=1e8, title="Most main", json_schema_extra=_SIZE)
    """A district with a greater length of main is too large, in m."""
    demand_per_connection: float = _as_in_districts("demand_per_connection")
    keep_open: tuple[str, ...] = _as_in_districts("keep_open")
    valves: tuple[str, ...] = _as_in_districts("valves")
    model_valves: bool = _as_in_districts("model_valves")
    only_at_valves: bool = _as_in_districts("only_at_valves")
    prices: PriceTable | None = _as_in_districts("prices")
