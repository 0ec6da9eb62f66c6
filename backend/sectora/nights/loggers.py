"""The loggers' files that are stored with a network: reading one, previewing it, and all that they say."""

import json
from dataclasses import dataclass, replace
from typing import Literal

from pydantic import BaseModel, Field, TypeAdapter

from sectora.errors import InputError
from sectora.messages import Sentence, Worded
from sectora.network import Network
from sectora.nights.flow_units import BY_NAME
from sectora.nights.losses import Losses, LossParameters, find_losses
from sectora.nights.meters import MeterSides, read_meters
from sectora.nights.night_flows import NightFlows, night_flows
from sectora.nights.series import Series, read_series
from sectora.records import ExistingDistricts, Upload
from sectora.records.district_names import district_numbers
from sectora.tables import Question

LoggerKind = Literal["flows", "meter_districts"]
_METERS = TypeAdapter(list[MeterSides])


class LoggerPreview(Worded):
    """What a file of flows or of meters would give, with any of the other kind that is stored; or else why not."""

    flows: NightFlows | None = None
    meters: list[MeterSides] = Field(default=[], description="The table of meters, if there is one")
    units: list[str] = Field(default=[], description="Those that the flows were read in")
    known_units: list[str] = Field(default=list(BY_NAME), description="The answers to the choice flow_unit")
    problem: Sentence | None = None
    question: str | None = Field(default=None, description="The choice that would settle the problem, if one would")
    answers: list[str] = Field(default=[], description="Those that it can have, where they are few")


class MeasuredLeakage(BaseModel):
    """What a network's loggers say."""

    flows: NightFlows
    losses: Losses | None = Field(description="Null until the network's districts are imported")


@dataclass(frozen=True)
class Loggers:
    """The stored JSON of each kind of import that bears on leakage, where the network has it."""

    flows: bytes | None = None
    meter_districts: bytes | None = None
    districts: bytes | None = None
    customers: bytes | None = None

    @property
    def _meters(self) -> list[MeterSides]:
        return _METERS.validate_json(self.meter_districts or b"[]")

    def read(self, file: Upload, kind: LoggerKind) -> bytes:
        """What is stored of a file."""
        if kind == "meter_districts":
            return _METERS.dump_json(read_meters(file.data, file.name, file.choices))
        known = {each.meter for each in self._meters}
        return read_series(file.data, file.name, file.choices, known).model_dump_json().encode()

    def preview(self, file: Upload, kind: LoggerKind) -> LoggerPreview:
        try:
            with_file = replace(self, **{kind: self.read(file, kind)})
            if with_file.flows is None:
                return LoggerPreview(meters=with_file._meters)
            series = Series.model_validate_json(with_file.flows)
            meters = with_file._meters
            return LoggerPreview(flows=night_flows(series, meters), meters=meters, units=series.units)
        except Question as question:
            return LoggerPreview(problem=str(question), question=question.choice, answers=list(question.answers))
        except InputError as error:
            return LoggerPreview(problem=str(error))

    def _night_flows(self) -> NightFlows:
        assert self.flows
        return night_flows(Series.model_validate_json(self.flows), self._meters)

    def measured(self, parameters: LossParameters, network: Network) -> MeasuredLeakage:
        flows = self._night_flows()
        if self.districts is None:
            return MeasuredLeakage(flows=flows, losses=None)
        districts = ExistingDistricts(json.loads(self.districts))
        customers = json.loads(self.customers) if self.customers else None
        return MeasuredLeakage(flows=flows, losses=find_losses(network, flows, districts, customers, parameters))

    def for_a_study(self) -> dict[str, float]:
        """The night flows that a study can be calibrated to: those of imported districts."""
        if self.flows is None or self.districts is None:
            return {}
        districts = self._night_flows().districts
        known = district_numbers(districts, ExistingDistricts(json.loads(self.districts)).names)
        return {name: flow for name in known if (flow := districts[name].night_flow_lps) is not None and flow >= 0}
