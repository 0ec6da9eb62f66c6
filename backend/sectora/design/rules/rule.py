"""What a rule of validity is: a check of a whole run, and the limits that steer a search towards passing it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import BaseModel, ConfigDict
from pydantic.config import JsonDict

from sectora.arrays import Floats, Mask
from sectora.design.changes import Changes
from sectora.hydraulics.period import Run
from sectora.network import Network

if TYPE_CHECKING:
    from sectora.design.baseline import Baseline

LIMITS_GROUP: JsonDict = {"group": "Hydraulic limits"}


def _unwrap_descriptions(schema: dict[str, Any]) -> None:
    for field in schema["properties"].values():
        field["description"] = " ".join(field.get("description", "").split())


class RuleCriteria(BaseModel):
    """The parameters of a rule. They become flags, API fields and form fields of every study.

    A field's docstring is its help, and its name is its title unless it gives another.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        field_title_generator=lambda name, _: name.replace("_", " ").capitalize(),
        json_schema_extra=_unwrap_descriptions,
    )


@dataclass(frozen=True)
class Fault:
    """A broken rule: at which nodes or links, worst first, and when, if it has a moment."""

    rule: str
    message: str
    elements: tuple[str, ...] = ()
    time_s: int | None = None
    severity: float = 1.0
    """At the worst element: the metres or m/s beyond its limit; for a tank, its fall over the fall allowed."""
    on_links: bool = False
    """The elements are links, whose ids may be those of nodes too."""


class Limits:
    """All that the rules ask of each node and link, as numbers. A search keeps to them without knowing the rules."""

    def __init__(self, network: Network) -> None:
        nodes = len(network.node_ids)
        links = len(network.link_ids)
        # At every instant:
        self.min_pressure_m: Floats = np.full(nodes, -np.inf)
        self.max_pressure_m: Floats = np.full(nodes, np.inf)
        self.max_velocity_m_per_s: Floats = np.full(links, np.inf)
        self.may_stall: Mask = np.ones(links, bool)
        # Over the period:
        self.max_mean_fall_m: Floats = np.full(nodes, np.inf)
        self.must_fill: Mask = np.zeros(nodes, bool)

    def raise_floor(self, pressure_m: Floats) -> None:
        np.maximum(self.min_pressure_m, pressure_m, out=self.min_pressure_m)

    def lower_ceiling(self, pressure_m: Floats) -> None:
        np.minimum(self.max_pressure_m, pressure_m, out=self.max_pressure_m)

    def cap_velocity(self, velocity_m_per_s: Floats) -> None:
        np.minimum(self.max_velocity_m_per_s, velocity_m_per_s, out=self.max_velocity_m_per_s)

    def max_flow_lps(self, diameter_mm: Floats) -> Floats:
        """The flow that each link may carry, either way, at these diameters."""
        section_m2 = np.pi / 4e6 * diameter_mm**2
        return 1000 * self.max_velocity_m_per_s * np.maximum(section_m2, 1e-12)  # a pump has no section


class Rule(ABC):
    """A rule, set against one baseline. `before` is the original's run."""

    def __init__(self, baseline: "Baseline") -> None:
        self.baseline = baseline
        self.criteria = baseline.criteria
        self.before = baseline.run
        self.network = baseline.network

    def applies(self, *, throttled: bool) -> bool:
        """Whether the rule is in force. A `throttled` design takes pressure away, by valves or at its sources."""
        return True

    @abstractmethod
    def check(self, changes: Changes, run: Run) -> Iterator[Fault]:
        """What a whole run of a design breaks."""

    def tighten(self, limits: Limits) -> None:  # noqa: B027
        """Add the rule's limits to those that searches keep."""

    def critical_steps(self) -> list[int]:
        """The steps of the original's run at which the rule is the likeliest to break."""
        return []


def named(ids: Sequence[str], where: Mask) -> tuple[str, ...]:
    """The ids of the marked elements."""
    return tuple(ids[position] for position in np.flatnonzero(where).tolist())


def worst_first(ids: Sequence[str], excess: Floats) -> tuple[str, ...]:
    """The ids of the elements that have any excess."""
    over = np.flatnonzero(excess > 0)
    return tuple(ids[position] for position in over[np.argsort(-excess[over], kind="stable")].tolist())
