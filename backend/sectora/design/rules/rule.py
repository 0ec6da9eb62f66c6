"""What a rule of validity is: a check of a whole run, and the limits that steer a search towards passing it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, PrivateAttr
from pydantic.config import JsonDict

from sectora.arrays import Floats, Mask
from sectora.design.changes import Changes
from sectora.design.rules.field_help import field_docstrings
from sectora.hydraulics.period import Run
from sectora.messages import Message
from sectora.network import Network

if TYPE_CHECKING:
    from sectora.design.baseline import Baseline

LIMITS_GROUP: JsonDict = {"group": "Hydraulic limits"}
SAFEGUARDS_GROUP: JsonDict = {"group": "Safeguards"}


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
        defer_build=True,  # most of these classes only hand their fields on to a study's parameters
        field_title_generator=lambda name, _: name.replace("_", " ").capitalize(),
        json_schema_extra=_unwrap_descriptions,
    )

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: object) -> None:
        for name, docstring in field_docstrings(cls).items():
            if name in cls.model_fields:
                cls.model_fields[name].description = docstring


class SafeguardCriteria(RuleCriteria):
    """Whether the default safeguards are on, and which of them have had to give way."""

    no_safeguards: bool = Field(default=False, json_schema_extra=SAFEGUARDS_GROUP)
    """Keep only the published rules and objectives, to compare with the literature. Designs may then fail later in the
    day, take fire flow from hydrants, or gain by starving a tank."""
    _waived: frozenset[str] = PrivateAttr(default=frozenset())

    @property
    def waived(self) -> frozenset[str]:
        """The safeguards that are still checked and reported, but no longer make a design invalid."""
        return self._waived

    def waiving(self, names: Iterable[str]) -> Self:
        criteria = self.model_copy()
        criteria._waived = frozenset(names)
        return criteria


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


@dataclass(frozen=True)
class Margin:
    """How near a design comes to breaking a rule, and where."""

    message: str
    element: str | None = None
    time_s: int | None = None
    on_links: bool = False


class Limits:
    """All that the rules ask of each node and link, as numbers. A search keeps to them without knowing the rules."""

    def __init__(self, network: Network, time_s: int | None, *, throttled: bool = False) -> None:
        self.throttled = throttled
        self.time_s = time_s
        """The instant that they are for; None for those that hold at all times."""
        nodes = len(network.node_ids)
        links = len(network.link_ids)
        # At an instant:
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


class Probe(ABC):
    """A quick test of a search's candidates, for a rule that no limit on the ordinary state can show.

    It sees closures, pipes and source heads. It does not fit reducing valves.
    """

    @property
    @abstractmethod
    def solves(self) -> float:
        """The work that it has done, in solves of one instant."""

    @abstractmethod
    def shortfall(self, changes: Changes, *, sweep: bool) -> float:
        """0 if a candidate seems to pass, and else roughly in metres. A `sweep` is surer, and far dearer."""

    @abstractmethod
    def learn(self, changes: Changes, fault: Fault) -> None:
        """Grow stricter after a candidate that passed here has failed the rule's own check."""

    @abstractmethod
    def close(self) -> None: ...


class RelievingProbe(Probe):
    """A probe that can also mend a candidate."""

    @abstractmethod
    def relief(self, changes: Changes) -> frozenset[int] | None:
        """Closed links to open again so that a sweep passes; None if it finds none that do."""


class Rule(ABC):
    """A rule, set against one baseline. `before` is the original's run."""

    name: str
    """As its faults and its line of the checklist give it."""

    def __init__(self, baseline: "Baseline") -> None:
        self.baseline = baseline
        self.criteria = baseline.criteria
        self.before = baseline.run
        self.network = baseline.network

    def applies(self, *, throttled: bool) -> bool:
        """Whether the rule is in force. A `throttled` design takes pressure away, by valves or at its sources."""
        return True

    @abstractmethod
    def claim(self) -> str:
        """What a design that passes is known to do."""

    @abstractmethod
    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        """What a whole run of a design breaks, and its least margin if the rule has one."""

    def concerns(self, changes: Changes) -> bool:
        """Whether passing says anything about this design, and so is worth a line of its checklist."""
        return True

    def unchecked(self) -> str | None:
        """What the checklist should say when the rule is not in force, if anything."""
        return None

    def warnings(self) -> Iterator[Message]:
        """What the user should know of how the rule applies to this network."""
        yield from ()

    def tighten(self, limits: Limits) -> None:  # noqa: B027
        """Add the rule's limits to those that searches keep."""

    def critical_steps(self) -> list[int]:
        """The steps of the original's run at which the rule is the likeliest to break."""
        return []

    def probe(self) -> Probe | None:
        """A test of its own for searches, if limits cannot stand in for the rule."""
        return None


class Safeguard(Rule):
    """A rule beyond the published ones."""

    @property
    def is_default(self) -> bool:
        """The user did not ask for it, so it gives way if no design can keep it."""
        return True


def named(ids: Sequence[str], where: Mask) -> tuple[str, ...]:
    """The ids of the marked elements."""
    return tuple(ids[position] for position in np.flatnonzero(where).tolist())


def worst_first(ids: Sequence[str], excess: Floats) -> tuple[str, ...]:
    """The ids of the elements that have any excess."""
    over = np.flatnonzero(excess > 0)
    return tuple(ids[position] for position in over[np.argsort(-excess[over], kind="stable")].tolist())
