"""What a pressure study reports beside its designs, and what a design reports of its valves."""

from typing import Literal

from pydantic import BaseModel, Field

from sectora.messages import Message

SiteKind = Literal["influence", "source", "inlet", "existing", "picked", "screened"]
Optimizer = Literal["direct", "genetic", "swarm", "ants", "ppo"]


class DistrictLeaks(BaseModel):
    """A district whose leaks have a scale of their own."""

    name: str
    scale: float
    nodes: list[str]


class Leakage(BaseModel):
    """How leakage was put into the model: enough to do it again, to the digit."""

    model: Literal["length", "orifice", "own"] = Field(description="`own` scales the model's own leaks")
    exponent: float
    scale: float = Field(description="Of each junction's weight, giving L/s at 1 m; for `own`, of the model's leaks")
    seed: int
    dry: list[str] = Field(description="Junctions left without a leak, since it would flow backwards")
    keeps_going: bool = Field(default=False, description="The option Unbalanced Continue 10 was set, or EPANET halts")
    districts: list[DistrictLeaks] = Field(default=[], description="Those calibrated to their own night flows")


class ReducingValve(BaseModel):
    """A pressure-reducing valve to fit, or to retune."""

    pipe: str = Field(description="The pipe at whose downstream end it goes; or the model's own PRV")
    settings_m: list[float] = Field(description="One setting, or one for each hour of the clock from midnight")
    node: str = Field(description="The junction at its outlet")
    existing: bool


class Zone(BaseModel):
    """The part of the network that some valves feed, up to the next pumps and PRVs."""

    valves: list[str] = Field(description="As `pipe` names them")
    junctions: int
    critical_junction: str = Field(description="The junction with demand that comes nearest its least allowed pressure")
    floor_m: float = Field(description="That pressure")
    before_m: list[float] = Field(description="Its lowest pressure within hour 0, 1, 2 and so on of the run")
    after_m: list[float]
    leakage_before_m3_per_day: float
    leakage_after_m3_per_day: float


class Influence(BaseModel):
    """What a valve on one pipe would do, by Nejaz's measure."""

    pipe: str
    influence: float = Field(description="As a share of the greatest")
    remaining: float = Field(description="The same, after what the sites chosen before it already achieve")
    rank: int | None = Field(description="From 1, in the order of choice; null under the threshold")
    curve: list[float] = Field(description="Its influence at each trial setting; 0 where pressures would not hold")


class Site(BaseModel):
    """A place that was weighed."""

    pipe: str
    kind: SiteKind


class OptimizerRun(BaseModel):
    """One optimiser's try at the settings of the same valves."""

    optimizer: Optimizer
    evaluations: int = Field(description="Whole-period runs")
    leakage_m3_per_day: float | None = Field(description="Proven by EPANET; null if it found nothing valid")
    leakage_saved: float | None
    curve: list[tuple[int, float]] = Field(description="Evaluations so far, and the least valid leakage by then")


class Yardstick(BaseModel):
    """An estimate of what a valve on every candidate would do. It is no design, and is not verified."""

    candidates: int
    saved: float = Field(description="Share of the original's leakage or average zone pressure, whichever was lowered")
    best_saved: float = Field(description="The same for the design that saves most")
    of: Literal["leakage", "zone-pressure"]

    @property
    def sentence(self) -> Message:
        figures = {"count": self.candidates, "saved": self.saved, "best": self.best_saved}
        if self.of == "leakage":
            return Message("pressure.yardstick_leakage", **figures)
        return Message("pressure.yardstick_pressure", **figures)


class PressureReport(BaseModel):
    """Its size does not grow with the network."""

    leakage_source: Literal["model", "calibrated", "assumed", "none"]
    leak_share: float = Field(description="Of the baseline: leakage over leakage and consumption")
    start_hour: float = Field(description="The time of day at which the run starts")
    sites: list[Site] = []
    yardstick: Yardstick | None = None
    trial_settings_m: list[float] = []
    influence: list[Influence] = []
    compared_valves: list[str] = Field(default=[], description="The valves that `optimizers` set")
    optimizers: list[OptimizerRun] = []
