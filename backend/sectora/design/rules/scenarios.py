"""The limit that a design also holds in further scenarios: at another demand, or in another file of the network."""

import hashlib
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.rules.rule import SAFEGUARDS_GROUP, Fault, Limits, RuleCriteria, Safeguard, named
from sectora.design.rules.scenario import Scenario, ScenarioFault
from sectora.design.rules.scenario_probe import ScenarioProbe
from sectora.errors import InputError
from sectora.hydraulics.period import Run
from sectora.hydraulics.toolkit import EpanetError
from sectora.messages import Message
from sectora.network import Network

MOST_SCENARIOS = 8
"""Of each kind. Each one makes every proof take as long again."""
_SHARED_LINKS = 0.5  # of the model's: a file that has fewer of them is another network


class ScenarioFile(BaseModel):
    """Another .inp of the same network. Stored parameters keep its name and digest, and not its content."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str = Field(min_length=1, max_length=200)
    sha256: str = Field(pattern="^[0-9a-f]{64}$")
    content: SkipJsonSchema[bytes | None] = Field(default=None, exclude=True, repr=False, strict=True)

    @model_validator(mode="before")
    @classmethod
    def _from_network(cls, given: object) -> object:
        if not isinstance(given, Network):
            return given
        return {"name": given.name, "sha256": hashlib.sha256(given.source).hexdigest(), "content": given.source}


class ScenarioCriteria(RuleCriteria):
    """The other days that a design must hold on."""

    demand_scenarios: tuple[Annotated[float, Field(ge=0.01, le=100)], ...] = Field(
        default=(), max_length=MOST_SCENARIOS, title="Other demands", json_schema_extra=SAFEGUARDS_GROUP
    )
    """Designs must also hold at these multiples of the model's demand, such as 1.3 for a summer's day."""
    scenarios: tuple[ScenarioFile, ...] = Field(
        default=(),
        max_length=MOST_SCENARIOS,
        title="Other scenarios",
        json_schema_extra={**SAFEGUARDS_GROUP, "files": "inp"},
    )
    """Designs must also hold in these .inp files of the same network, such as the year 2040 or a source out."""

    def with_scenario_files(self, contents: Iterable[bytes]) -> Self:
        """Stored parameters, with the content of each scenario found among these files by its digest."""
        if not self.scenarios:
            return self
        found = {hashlib.sha256(content).hexdigest(): content for content in contents}
        files = (each.model_copy(update={"content": found.get(each.sha256, each.content)}) for each in self.scenarios)
        return self.model_copy(update={"scenarios": tuple(files)})


def check_same_network(model: Network, scenario: Network) -> None:
    """Raises `InputError` if a scenario's file shows some other network."""
    shared = sum(name in scenario.link_index for name in model.link_ids)
    if shared < _SHARED_LINKS * len(model.link_ids):
        raise InputError(Message("rules.other_network", name=scenario.name, shared=shared, links=len(model.link_ids)))


class Scenarios(Safeguard):
    """In each further scenario, a design keeps all the other rules, against that scenario's own original."""

    name = "scenarios"

    @property
    def is_default(self) -> bool:
        return False

    def applies(self, *, throttled: bool) -> bool:
        return bool(self.criteria.demand_scenarios or self.criteria.scenarios)

    @cached_property
    def _scenarios(self) -> list[Scenario]:
        found = [
            self._scenario(Message("rules.demand_scenario", factor=factor), self.network, factor)
            for factor in self.criteria.demand_scenarios
        ]
        for file in self.criteria.scenarios:
            if file.content is None:
                raise InputError(Message("rules.scenario_missing", name=file.name))
            network = Network.from_bytes(file.content, file.name)
            check_same_network(self.network, network)
            found.append(self._scenario(file.name, self.baseline.prepare(network), 1.0))
        return found

    def _scenario(self, name: str, network: Network, demand_factor: float) -> Scenario:
        try:
            baseline = self.baseline.in_scenario(network, demand_factor)
            baseline.warnings()  # which finds any chosen junction that the scenario lacks
        except (InputError, EpanetError) as error:
            raise InputError(Message("rules.scenario_refused", name=name, cause=str(error))) from error
        return Scenario(name, baseline, self.network)

    def claim(self) -> Message:
        return Message("rules.claim_scenarios", count=len(self._scenarios))

    def unchecked(self) -> Message:
        return Message("rules.unchecked_scenarios")

    def warnings(self) -> Iterator[Message]:
        for scenario in self._scenarios:
            run, minimum = scenario.baseline.run, self.baseline.min_pressure_m
            if names := named(run.network.node_ids, run.has_demand & ((run.lowest_m < minimum) | ~run.supplied)):
                yield Message("rules.scenario_lacking_today", name=scenario.name, nodes=names, minimum=minimum)
            if names := named(self.network.link_ids, scenario.links < 0):
                yield Message("rules.scenario_lacks_links", name=scenario.name, links=names)

    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        touched = {*changes.closed, *changes.opened, *changes.diameters_mm, *changes.prvs}
        for number, scenario in enumerate(self._scenarios):
            if names := tuple(self.network.link_ids[link] for link in sorted(touched & scenario.moved_links)):
                message = Message("rules.scenario_moves_links", name=scenario.name, links=names)
                yield Fault(self.name, message, names, on_links=True)
                continue
            for cause in scenario.baseline.verify(scenario.changes(changes)):
                index = self.network.link_index if cause.on_links else self.network.node_index
                yield ScenarioFault(
                    self.name,
                    Message("rules.fails_in_scenario", name=scenario.name, fault=cause.message),
                    tuple(name for name in cause.elements if name in index),
                    severity=cause.severity,
                    on_links=cause.on_links,
                    number=number,
                    cause=cause,
                )

    def tighten(self, limits: Limits) -> None:
        """A junction may lose no more pressure here than it has to spare in a scenario. That is a first guess."""
        today = _lowest_m(self.before, limits.time_s)
        for scenario in self._scenarios:
            baseline = scenario.baseline
            floor = baseline.limits(throttled=limits.throttled, time_s=limits.time_s).min_pressure_m
            spare = np.where(baseline.run.supplied, _lowest_m(baseline.run, limits.time_s) - floor, np.inf)
            limits.raise_floor(today - scenario.by_node(spare.clip(0), np.inf))

    def probe(self) -> ScenarioProbe:
        return ScenarioProbe(self._scenarios)


def _lowest_m(run: Run, time_s: int | None) -> Floats:
    """Each node's lowest pressure in the hour of an instant, or else in the whole run."""
    return run.lowest_m if time_s is None else run.pressure_at_m(time_s)
