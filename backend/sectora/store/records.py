"""What the store hands out, and the API sends as it is."""

from datetime import datetime
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, Field, StringConstraints

from sectora.design.inspection import Inspection
from sectora.design.measuring_report import DistrictRange
from sectora.design.pressure_report import PressureReport
from sectora.design.renewal_report import RenewalReport
from sectora.design.report import Box, Communities, DesignReport, Metrics, Objective, Original
from sectora.messages import Message, Sentence, Worded
from sectora.network import Counts, Finding
from sectora.records import RecordKind

T = TypeVar("T")

LONGEST_NAME = 200


def _one_line(name: str) -> str:
    if not name.isprintable():
        raise ValueError(Message("service.name_one_line"))
    return name


Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_NAME), AfterValidator(_one_line)
]


class Page(BaseModel, Generic[T]):
    """Part of a list, the newest first."""

    items: list[T]
    total: int = Field(description="The length of the whole list")


class NetworkFacts(BaseModel):
    """What reading the file told."""

    title: str
    counts: Counts
    size_bytes: int
    duration_s: int
    flow_units: str
    encoding: str
    schematic: bool = Field(description="The file lacks coordinates, so Sectora laid the map out")
    geographic: bool = Field(description="The coordinates are longitude and latitude")
    suggested_districts: int
    tagged_districts: bool = Field(default=False, description="Its tags give districts, as an exported design's do")


class ImportReport(BaseModel):
    """What the reader repaired or noticed."""

    findings: list[Finding]


class Origin(BaseModel):
    """The design that a network was made from. Its network and its study may have been deleted since."""

    network_id: str
    study_id: str
    design: str = Field(description="Its key")
    label: str = Field(description="Its name, or else its id, at the time")


class NetworkSummary(NetworkFacts):
    """A network, as listed."""

    id: str
    name: str
    filename: str
    owner: str | None = Field(description="Null on an installation without accounts")
    shared: bool = Field(description="Whether the whole team can see it and study it")
    editable: bool = Field(description="Whether you may rename, share and delete it")
    origin: Origin | None
    crs: str | None = Field(description="The coordinate system, such as EPSG:25830; degrees are detected")
    crs_name: str | None
    created_at: datetime


class NetworkDetail(ImportReport, NetworkSummary):
    """A network, with its import report."""


class NetworkMap(BaseModel):
    """A network in columns. Every list "by node" elsewhere lines up with `node_ids`."""

    node_ids: list[str]
    node_kind: list[int] = Field(description="0 junction, 1 reservoir, 2 tank")
    xy: list[float] = Field(description="x and y of the first node, then of the second, and so on")
    elevation_m: list[float]
    link_ids: list[str]
    link_kind: list[int] = Field(description="0 check-valve pipe, 1 pipe, 2 pump, 3 to 9 PRV PSV PBV FCV TCV GPV PCV")
    ends: list[int] = Field(description="Positions of the start and end node of each link in turn")
    length_m: list[float]
    diameter_mm: list[float]
    closed: list[int] = Field(description="Positions of the links that start closed")
    vertex_counts: list[int] = Field(description="By link: how many of `vertices` lie between its ends")
    vertices: list[float] = Field(description="x and y of each bend, link after link")


class LonLat(BaseModel):
    """The two columns of a `NetworkMap` that hold coordinates, in degrees of longitude and latitude."""

    xy: list[float]
    vertices: list[float]


class InspectionState(Worded):
    """The run of the untouched network that follows an upload."""

    status: Literal["pending", "ready", "failed"]
    error: Sentence | None
    inspection: Inspection | None


class UsedRecord(BaseModel):
    """An import that a study took from its network."""

    kind: RecordKind
    name: str


class StudyState(Worded):
    """A study, and how far it has come."""

    id: str
    network_id: str
    name: str
    kind: str
    parameters: dict[str, Any] = Field(description="As asked; null stands for a default drawn from the model")
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    progress: float = Field(description="From 0 to 1")
    stage: Sentence
    error: Sentence | None = Field(description="Why it failed")
    queue_place: int | None = Field(description="While queued: 1 when it is next")
    worker_alive: bool = Field(description="Whether any worker is there to run studies")
    designs: int = Field(description="How many are on the front")
    revision: int = Field(description="Rises when the front or a design's name or star changes; 0 until there is one")
    owner: str | None
    editable: bool = Field(description="Whether you may cancel, rename and delete it")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    used_records: list[UsedRecord]


class FrontPoint(Worded):
    """The indicators and the overall boxplot of a design, or of the original."""

    metrics: Metrics
    overall: Box
    breaks: Sentence | None = Field(default=None, description="What it breaks of the safeguards that had to give way")

    @staticmethod
    def of(figures: DesignReport | Original) -> "FrontPoint":
        breaks = figures.breaks if isinstance(figures, DesignReport) else None
        return FrontPoint(metrics=figures.metrics, overall=figures.pressures.overall, breaks=breaks)


class FrontDesign(FrontPoint):
    """A design on the front, or an edit of one."""

    id: str = Field(description="d1, d2 and so on along the front, which may shift while a study runs; e1 for an edit")
    key: str = Field(description="A digest of the changes, which never shifts")
    name: str | None
    starred: bool
    editable: bool = Field(description="Whether you may star and name it, and delete it if it is an edit")
    parent: str | None = Field(description="Of an edit: the key of the design that it was made from")


class DesignChange(BaseModel, extra="forbid"):
    """What is left out stays as it is; a null name removes the name."""

    name: Name | None = None
    starred: bool = False


class Front(Worded):
    """A study's designs so far, without anything that grows with the network."""

    revision: int
    kind: str
    parameters: dict[str, Any] = Field(description="As used, with each default drawn from the model filled in")
    objectives: list[Objective] = Field(description="The indicator comes last")
    demand_factor: float = Field(description="The multiple of the model's demand that was designed for")
    judged_hours: float | None = Field(description="The period that the figures come from; null from release 0.1")
    waived: list[str] = Field(description="The default safeguards that no design could keep")
    held_back: Sentence | None = Field(description="How a safeguard stopped the search from going further")
    sequence: bool = Field(description="The designs are the steps of a programme, in order")
    suggested: str | None = Field(description="The id of the design to look at first")
    suggested_because: Sentence | None
    district_range: DistrictRange | None = Field(description="If the study explores a range of counts")
    communities: Communities | None
    pressure: PressureReport | None
    renewal: RenewalReport | None
    warnings: list[Sentence]
    original: FrontPoint
    designs: list[FrontDesign]
    own: list[FrontDesign] = Field(description="Designs that users edited and saved")


class Token(BaseModel):
    """An API token, without its secret."""

    id: str
    name: str
    created_at: datetime


class NewToken(Token):
    """An API token, at the one time that its secret is shown."""

    secret: str = Field(description="Send it as `Authorization: Bearer SECRET`")
