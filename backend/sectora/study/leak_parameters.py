"""What a utility has measured of its leakage, and what it costs."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from pydantic.config import JsonDict

from sectora.messages import Message
from sectora.records.parameters import DistrictsFrom
from sectora.study.parameters import StudyParameters

_GROUP: JsonDict = {"group": "Leakage"}


class LeakageParameters(DistrictsFrom, StudyParameters):
    """The parameters of studies that put a price on leakage."""

    leak_share: float | None = Field(default=None, ge=1e-6, lt=1)
    """Calibrate leakage to this share of system input, from 0 to 1. By default the model's own leaks. If it has none, a
    pressure study assumes 0.2, and a renewal study adds none."""
    leak_volume: float | None = Field(default=None, ge=1e-6, le=1e9, json_schema_extra=_GROUP)
    """Calibrate leakage to this volume instead, in m³ a day."""
    night_flow: float | None = Field(
        default=None, ge=1e-6, le=1e7, title="Minimum night flow", json_schema_extra=_GROUP
    )
    """Calibrate leakage instead so that consumption and leakage at their least come to this, in L/s."""
    night_flows: dict[str, Annotated[float, Field(ge=0, le=1e7)]] | None = Field(
        default=None,
        max_length=2000,
        title="Night flows by district",
        json_schema_extra={**_GROUP, "by_district": True},
    )
    """Calibrate each district's leakage instead to its measured night flow, in L/s. In the web app, by default those of
    the network's loggers."""
    leak_exponent: float | None = Field(default=None, ge=0.3, le=2.5, json_schema_extra=_GROUP)
    """The power of pressure by which added leaks grow: 0.5 for rigid pipes, up to 2.5 for plastic. By default 1.18."""
    leak_model: Literal["length", "orifice"] = Field(default="length", json_schema_extra=_GROUP)
    """Spread added leaks by pipe length; or, for trials, give each pipe an orifice of random size."""
    water_price: float = Field(default=0.5, ge=0, le=1e9, title="Price of water", json_schema_extra={"group": "Prices"})
    """What a cubic metre of leaked water costs."""

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if (
            sum(
                each is not None
                for each in (self.leak_share, self.leak_volume, self.night_flow, self.night_flows or None)
            )
            > 1
        ):
            raise ValueError(Message("leakage.one_target"))
        if self.leak_model == "orifice" and self.leak_exponent not in (None, 0.5):
            raise ValueError(Message("leakage.orifice_exponent"))
        return self

    @property
    def calibrates(self) -> bool:
        return bool(self.leak_share or self.leak_volume or self.night_flow or self.night_flows)
