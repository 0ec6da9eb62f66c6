"""What can be asked of a districts study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from pydantic.config import JsonDict

from sectora.design.costs import PriceTable
from sectora.design.rules.rule import LIMITS_GROUP
from sectora.design.zone_pressure import DEMAND_PER_CONNECTION_LPS
from sectora.errors import InputError
from sectora.messages import Message
from sectora.study import StudyParameters

Algorithm = Literal["leiden", "louvain", "fastgreedy", "walktrap", "infomap", "betweenness", "annealing"]
Weight = Literal[
    "none", "flow", "pressure", "energy", "relative-flow", "relative-energy", "length", "diameter", "elevation"
]
_Count = Annotated[int, Field(ge=2, le=2000)]
Indicator = Literal["resilience", "gini", "std", "cost"]
_Amount = Annotated[float, Field(ge=0, le=1e9)]

_METHOD: JsonDict = {"group": "Method"}
_SIZE: JsonDict = {"group": "Size"}
_FEEDS: JsonDict = {"group": "Inlets"}
_PLACES: JsonDict = {"group": "Pipes and areas"}
_LINKS: JsonDict = {**_PLACES, "elements": "links"}
_NODES: JsonDict = {**_PLACES, "elements": "nodes"}


class DistrictParameters(StudyParameters):
    """The single source of the study's flags, API schema, form help and reference page."""

    districts: int | None = Field(default=None, ge=2, le=2000)
    """How many districts to form. By default a range is explored; for isolated districts, every number that the sources
    allow."""
    districts_range: tuple[_Count, _Count] | None = Field(
        default=None, title="Range of counts", json_schema_extra=_SIZE
    )
    """The fewest and the most metered districts to try. By default drawn from connections and length of main."""
    mode: Literal["metered", "isolated"] = "metered"
    """Metered districts exchange water through meters. Isolated districts each have a source of their own and no open
    boundary."""
    objective: Indicator | None = None
    """What to trade against the number of devices: resilience loss; how unequal the districts are, by the Gini
    coefficient or the standard deviation; or cost, which may include larger pipes. By default resilience loss, and
    over a range of counts also cost and the readable share."""
    algorithm: Algorithm = Field(default="leiden", json_schema_extra=_METHOD)
    """How to find the communities that districts start from."""
    weight: Weight = Field(default="none", json_schema_extra=_METHOD)
    """What makes a link hold its ends in one community."""
    fixed_boundaries: bool = Field(default=False, json_schema_extra=_METHOD)
    """Keep the communities' boundaries and search the devices only, as in the published method."""
    optimizer: Literal["annealing", "swarm"] = Field(default="annealing", json_schema_extra=_METHOD)
    """Multi-objective annealing, or particle swarm over the devices of metered districts."""
    balance_of: Literal["demand", "pressure"] = Field(default="demand", json_schema_extra=_METHOD)
    """What the Gini coefficient and the standard deviation compare: the districts' demands, or the sums of their
    pressures."""
    prices: PriceTable | None = Field(default=None, json_schema_extra={**_METHOD, "table": "prices"})
    """The cost of a metre of pipe, a valve and a meter, by diameter. By default the built-in table."""
    size_by: Literal["demand", "length", "connections"] = Field(default="demand", json_schema_extra=_SIZE)
    """How a district's size is measured: mean demand in L/s, pipe length in m, or connections."""
    size_target: float | None = Field(default=None, ge=1e-6, le=1e9, title="Target size", json_schema_extra=_SIZE)
    """The mean size to aim for, in place of a number of districts."""
    size_range: tuple[_Amount, _Amount] | None = Field(default=None, json_schema_extra=_SIZE)
    """The least and greatest size, over the mean district's. By default the search keeps as near to 0.4 to 2 as the
    network allows; 0.1 to 4 for isolated districts."""
    size_limits: tuple[_Amount, _Amount] | None = Field(default=None, json_schema_extra=_SIZE)
    """The least and greatest size, in the measure's own unit."""
    demand_per_connection: float = Field(default=DEMAND_PER_CONNECTION_LPS, ge=1e-6, le=1000, json_schema_extra=_SIZE)
    """Turns demand into an estimate of connections, in L/s."""
    max_elevation_range: float | None = Field(
        default=None, gt=0, le=10_000, title="Greatest elevation range", json_schema_extra=_SIZE
    )
    """Between the junctions with demand of one district, in m."""
    min_inlets: int | None = Field(default=None, ge=1, le=100, title="Least inlets", json_schema_extra=_FEEDS)
    """Of each district at the peak of demand: meters through which water enters, and sources inside that supply."""
    max_inlets: int | None = Field(default=None, ge=1, le=1000, title="Most inlets", json_schema_extra=_FEEDS)
    """Of each district, counted alike."""
    trunk_fed: bool = Field(default=False, title="Fed from the trunk", json_schema_extra=_FEEDS)
    """No district may feed another: each takes its water from the trunk mains, or from a source of its own."""
    trunk_diameter: float | None = Field(default=None, gt=0, le=10_000, json_schema_extra=_PLACES)
    """Pipes at least this wide are trunk mains, in no district and never closed, in mm."""
    trunk: tuple[str, ...] = Field(default=(), title="Trunk mains", json_schema_extra=_LINKS)
    """Further links to treat as trunk."""
    keep_open: tuple[str, ...] = Field(default=(), json_schema_extra=_LINKS)
    """Links that must not be closed."""
    already_closed: tuple[str, ...] = Field(default=(), json_schema_extra=_LINKS)
    """Links closed in the field though open in the file. They are closed in the original that designs are judged
    against and in every export, and cost nothing."""
    valves: tuple[str, ...] = Field(default=(), title="Isolation valves", json_schema_extra=_LINKS)
    """Pipes that have an isolation valve, or the valve links themselves: free to close."""
    meters: tuple[str, ...] = Field(default=(), title="Existing meters", json_schema_extra=_LINKS)
    """Links that have a flow meter: free, never closed, and preferred as boundaries."""
    model_valves: bool = Field(default=False, title="Use the model's valves", json_schema_extra=_PLACES)
    """Treat the model's throttle valves (TCV) that no control touches as isolation valves."""
    only_at_valves: bool = Field(default=False, title="Cut only at valves", json_schema_extra=_PLACES)
    """Put boundaries only where there is an isolation valve."""
    area: tuple[str, ...] = Field(default=(), json_schema_extra=_NODES)
    """The nodes to divide. The rest is left in no district, but is still simulated and judged."""
    frozen: tuple[tuple[str, ...], ...] = Field(
        default=(), max_length=2000, title="Frozen districts", json_schema_extra=_NODES
    )
    """Districts to keep as they are, each as its nodes. They are numbered first, and come on top of the number of
    districts asked for."""
    capacity: float | None = Field(
        default=None, ge=0.01, le=5, title="Share of capacity", json_schema_extra=LIMITS_GROUP
    )
    """Design for this share of the maximum theoretical flow, in place of the model's own demand. Above 1, pipes must be
    reinforced, which takes the cost objective."""
    required_pressure: float | None = Field(default=None, ge=0, le=1000, json_schema_extra=LIMITS_GROUP)
    """For the share of demand satisfied: the pressure that delivers all of it, in m. By default a
    pressure-driven model's own, or else the minimum pressure."""
    zero_pressure: float = Field(default=0, ge=0, le=1000, title="Pressure of no flow", json_schema_extra=LIMITS_GROUP)
    """For the share of demand satisfied: the pressure that delivers none, in m."""

    @property
    def indicator(self) -> Indicator:
        return self.objective or "resilience"

    @property
    def trades_meters_for_resilience(self) -> bool:
        return self.mode == "metered" and self.indicator == "resilience"

    @property
    def _is_published_method(self) -> bool:
        return self.fixed_boundaries or self.optimizer == "swarm"

    @property
    def explores(self) -> bool:
        """Whether the study tries a range of counts. A count, or whatever settles one, rules that out unless asked."""
        settled = self.districts or self.size_target or self.size_limits or self.max_elevation_range
        as_published = self.objective or self.no_safeguards or self._is_published_method
        return bool(self.districts_range or self.trunk_fed or not (settled or as_published or self.mode == "isolated"))

    @property
    def asks_for_counts(self) -> bool:
        return bool(self.districts or self.districts_range or self.size_target)

    @property
    def seeks_readable(self) -> bool:
        """Whether districts are drawn to be read, with trunk mains left out of them."""
        return self.trunk_fed or (self.explores and not (self.objective or self._is_published_method))

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        metered = self.mode == "metered"
        low, high = self.size_range or (0, 1)
        least, most = self.size_limits or (0, 1)
        balances_demand = self.objective in ("gini", "std") and self.balance_of == "demand"
        clashes = {
            "districts.constant_balance": metered and self.fixed_boundaries and balances_demand,
            "districts.range_without_mean": not low <= 1 <= high,
            "districts.limits_reversed": least > most or not most,
            "districts.range_reversed": self.districts_range and self.districts_range[0] > self.districts_range[1],
            "districts.count_and_range": self.districts_range and (self.districts or self.size_target),
            "districts.range_needs_meters": not metered and (self.districts_range or self.trunk_fed),
            "districts.trunk_fed_alone": self.trunk_fed and (self._is_published_method or (self.capacity or 0) > 1),
            "districts.count_and_size": self.districts and self.size_target,
            "districts.inlets_reversed": self.max_inlets and (self.min_inlets or 0) > self.max_inlets,
            "districts.swarm_needs_meters": not metered and self.optimizer == "swarm",
            "districts.capacity_needs_cost": (self.capacity or 0) > 1 and self.objective != "cost",
            "districts.required_under_zero": self.required_pressure is not None
            and self.required_pressure <= self.zero_pressure,
        }
        for code, clash in clashes.items():
            if clash:
                raise ValueError(Message(code, objective=self.indicator))
        return self

    def check_complete(self) -> None:
        if self.only_at_valves and not (self.valves or self.model_valves):
            raise InputError(Message("districts.valves_not_listed"))
