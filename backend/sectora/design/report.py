"""What a study reports. Every figure here comes from a whole-period EPANET run of an exported file."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field
from pydantic.json_schema import SkipJsonSchema

from sectora.design.audit_report import AuditReport
from sectora.design.checklist import Check
from sectora.design.fitting_report import Fitting
from sectora.design.measuring_report import DistrictRange, Measurement, Meter
from sectora.design.pressure_report import Leakage, PressureReport, ReducingValve, Zone
from sectora.design.renewal_report import RenewalReport
from sectora.messages import Sentence, Worded

DropOf = Annotated[
    Literal["head", "base_head"],
    Field(
        description="What the drop comes off. Release 0.1 took it off the base head, which a head pattern multiplies"
    ),
]


class Box(BaseModel):
    """The five numbers of a pressure boxplot, in metres, over the supplied junctions that have demand."""

    low: float
    q1: float
    median: float
    q3: float
    high: float


class Metrics(BaseModel):
    """The indicators of one design, or of the original."""

    min_pressure_m: float = Field(description="Least pressure at a junction with demand, at any step")
    max_pressure_m: float = Field(description="Greatest pressure at a junction with demand, at any step")
    resilience: float = Field(description="Todini's index at the original's first peak of demand")
    resilience_loss: float = Field(description="One minus the resilience")
    guarded_resilience_loss: float | None = Field(
        default=None, description="As the resilience loss, but with nothing gained by starving a tank or a customer"
    )
    leakage_m3_per_day: float
    districts: int
    valves: int = Field(description="Links to close")
    meters: int
    gini: float | None = Field(description="Gini coefficient of the districts' demands; null under two districts")
    std: float | None = Field(description="Sample standard deviation of their shares; null under two districts")
    cost: float = Field(description="Of new meters, valves and pipes, in the currency of the prices")
    network_resilience: float = Field(description="Prasad and Park's index")
    modified_resilience: float | None = Field(description="Jayaram's index; null when the required heads sum to zero")
    pressure_uniformity: float = Field(description="Mean over greatest junction pressure")
    demand_satisfied: float | None = Field(description="Delivered over requested when demand depends on pressure")
    junctions_short: float | None = Field(description="Share of junctions with demand under the required pressure")
    least_surplus_m: float = Field(description="Over the resilience pressure")
    total_surplus_m: float
    mean_deficit_m: float = Field(description="Under the minimum pressure, weighted by demand")
    mean_excess_m: float = Field(description="Over the minimum pressure, weighted by demand")
    flow_entropy: float = Field(description="Tanyimboh's, in nats")
    max_unit_power_kw: float = Field(description="The most power that one pipe dissipates")
    max_velocity_m_per_s: float = Field(description="In any pipe, at any step")
    bridges: int = Field(description="Links whose loss would split the network")
    articulation_points: int = Field(description="Nodes whose loss would split the network")
    loops: int
    capacity_factor: float | None = Field(description="How many times the model's demand it can carry")
    capacity_lps: float | None = Field(description="The maximum theoretical flow; null when nothing limits it")
    readable_share: float | None = Field(
        default=None, description="Of the demand, in districts whose night flow can be read; null without districts"
    )
    undivided_share: float | None = Field(default=None, description="Of the demand, in no district; null without any")
    sound_share: float | None = Field(
        default=None, description="In an audit: of the demand, in districts that are whole, tight, readable and in size"
    )
    findings: int | None = Field(default=None, description="In an audit: how many findings are left")
    source_meters: int = Field(default=0, description="Meters at sources and tanks inside districts")
    average_zone_pressure_m: float | None = Field(default=None, description="Over the period, weighted by length")
    prvs: int = Field(default=0, description="Pressure-reducing valves to buy; retuned ones do not count")
    resized: int = Field(default=0, description="Pipes to replace")
    resized_length_m: float = 0.0
    mean_pressure_m: float = Field(default=0.0, description="Over the junctions")
    pressure_range_m: float = Field(default=0.0, description="Greatest less least junction pressure")
    leakage_saved: float | None = Field(default=None, description="Share of the original's; null if that has none")
    leakage_cost_per_year: float | None = Field(default=None, description="Null without a price of water")
    bursts_avoided_per_year: float | None = Field(default=None, description="Null without a burst rate")
    saving_per_year: float | None = Field(default=None, description="Against the original, with any bursts avoided")
    payback_years: float | None = Field(default=None, description="Cost over saving; null when nothing is saved")


class SetpointSample(BaseModel):
    """A point of the setpoint curve."""

    demand_lps: float
    head_m: float = Field(description="At the main source, for the worst junction to have just the minimum pressure")


class Setpoint(BaseModel):
    """The head that each total demand calls for, at the instant that limits capacity. All sources move together."""

    source: str = Field(description="The reservoir or tank that supplies most")
    head_m: float = Field(description="Its real head")
    demand_lps: float = Field(description="The model's own demand at that instant")
    curve: list[SetpointSample]


class Connection(BaseModel):
    """An open link on a district's boundary."""

    link: str
    diameter_mm: float
    flow_lps: float = Field(description="Mean over the period; positive at an inlet, negative at an outlet")
    neighbour: int


class Balance(BaseModel):
    """Means over the period: inflow + supply - outflow = consumption + leakage + storage."""

    inflow_lps: float
    outflow_lps: float
    supply_lps: float = Field(description="From reservoirs and inflow junctions inside")
    consumption_lps: float
    leakage_lps: float
    storage_lps: float = Field(description="Into tanks inside")


class DistrictReport(BaseModel):
    """One district of a design."""

    number: int
    name: str | None = Field(default=None, description="The utility's own, in an audit")
    junctions: int
    length_m: float
    demand_lps: float = Field(description="Mean over the period")
    demand_share: float
    meters: int
    valves: int
    sources: list[str] = Field(description="Reservoirs, tanks and inflow junctions inside")
    inlets: int = Field(description="Meters through which water enters at the peak of demand, and sources that supply")
    elevation_range_m: float = Field(description="Over its junctions with demand")
    connections: list[Connection]
    balance: Balance
    pressure_before: Box | None = Field(description="Of each junction's lowest pressure; null without demand")
    pressure_after: Box | None
    night_flow_lps: float | None = Field(default=None, description="Least consumption and leakage from midnight to 6")
    measurement: Measurement | None = None


class Pressures(BaseModel):
    """The pressures of one design, or of the original."""

    overall: Box = Field(description="Of each junction's lowest pressure over the period")
    by_hour: list[Box] = Field(description="Of each junction's lowest pressure within hour 0, 1, 2 and so on")
    lowest_m: list[float | None] = Field(description="By node; null at reservoirs, tanks and unsupplied junctions")


class Hour(BaseModel):
    """One hour of the run."""

    leakage_lps: float = Field(description="Mean")
    min_pressure_m: float = Field(description="At the worst junction with demand")
    resilience: float = Field(description="At its first step")
    pressure_uniformity: float = Field(description="Of each junction's lowest pressure within it")


class Resizing(BaseModel):
    """A pipe to replace."""

    pipe: str
    diameter_mm: float
    roughness: float | None = Field(default=None, description="If it changes: C, n, or mm, by the model's formula")


class DeadEnd(BaseModel):
    """One side of a valve that the design closes."""

    link: str
    node: str = Field(description="The link's end on this side")
    district: int
    length_m: float = Field(description="Of main, from the middle of the link back to the first branch")


@dataclass(frozen=True)
class Sketch:
    """Internal: enough of a design's districts to match them to another's, however large the network."""

    sample: tuple[int, ...]
    """The numbers that the search gave some nodes."""
    numbers: tuple[int, ...]
    """By the search's number, the one that the district has now."""
    fixed: int
    """Numbers up to this one never change."""


class Performance(BaseModel):
    """The figures of one network over its period: a design's, or the original's."""

    metrics: Metrics
    pressures: Pressures
    setpoint: Setpoint | None
    by_hour: list[Hour] = []
    leakage_lps: list[float] = Field(default=[], description="Mean, by node; empty if nothing leaks")
    by_district: list[DistrictReport] = Field(default=[], description="Empty if there are no districts")
    metering: list[Meter] = Field(default=[], description="Each meter's size and price: on boundaries, then at sources")
    fittings: list[Fitting] = Field(default=[], description="What to build at each reducing valve")


class DesignReport(Performance, Worded):
    """A valid design and its figures."""

    id: str = Field(description="d1, d2 and so on along the front; may shift while the study runs")
    key: str = Field(description="A digest of the changes, which never shifts")
    districts: list[int] = Field(description="By node; 0 means in no district. Empty if there are none")
    closed: list[str]
    meters: list[str] = Field(description="The metered links of the boundaries")
    source_meters: list[str] = Field(default=[], description="The sources and tanks inside districts, each metered")
    resized: list[Resizing] = []
    already_closed: list[str] = Field(default=[], description="Closed before this study, though open in the file")
    opened: list[str] = Field(default=[], description="Shut today, and opened again by this design")
    prvs: list[ReducingValve] = []
    source_drop_m: float = Field(default=0.0, description="How far the reservoirs are lowered")
    source_drop_of: DropOf = "base_head"
    leakage: Leakage | None = Field(default=None, description="What the study put into the model before it searched")
    by_district: list[DistrictReport]
    zones: list[Zone] = []
    checks: list[Check] = Field(default=[], description="The checklist; empty for a design stored by release 0.1")
    breaks: Sentence | None = Field(default=None, description="What it breaks of the safeguards that had to give way")
    dead_ends: list[DeadEnd] = Field(default=[])
    audit: AuditReport | None = None
    sketch: SkipJsonSchema[Sketch | None] = Field(default=None, repr=False)


class Original(Performance):
    """The network that designs are judged against: as uploaded, but for any leakage that the study added."""


class Objective(BaseModel):
    """A field of `Metrics` that the front trades against the others."""

    metric: str
    goal: Literal["min", "max"] = "min"

    def score(self, metrics: Metrics) -> float:
        """The figure, signed so that less is better."""
        return float(getattr(metrics, self.metric) or 0) * (1 if self.goal == "min" else -1)


class Communities(BaseModel):
    """The partition that a districts study starts from."""

    count: int
    modularity: float
    cut_links: int


class Result(Worded):
    """A study's answer, or as much of it as is known so far."""

    kind: str
    parameters: dict[str, Any] = Field(description="As used, with each default drawn from the model filled in")
    records: dict[str, Any] = Field(default={}, description="What the imports hold that parameters name, by parameter")
    nodes: list[str]
    objectives: list[Objective] = Field(description="The indicator comes last")
    demand_factor: float = Field(default=1.0, description="The multiple of the model's demand that was designed for")
    judged_hours: float | None = Field(default=None, description="The period that the figures come from")
    waived: list[str] = Field(default=[], description="The default safeguards that no design could keep")
    held_back: Sentence | None = Field(
        default=None, description="How a safeguard stopped the search from going further"
    )
    suggested: str | None = Field(default=None, description="The id of the design to look at first")
    suggested_because: Sentence | None = None
    district_range: DistrictRange | None = Field(default=None, description="If the study explores a range of counts")
    communities: Communities | None = None
    pressure: PressureReport | None = None
    renewal: RenewalReport | None = None
    sequence: bool = Field(default=False, description="The designs are steps of a programme, so none is left out")
    original: Original
    designs: list[DesignReport]
    warnings: list[Sentence] = Field(default=[])
    obstacle: Sentence | None = Field(default=None, description="With no valid design: the rule that binds, and where")

    @property
    def currency(self) -> str:
        """As the user named it; empty if they did not."""
        return str(self.parameters.get("currency") or "")
