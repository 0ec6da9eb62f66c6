"""What EPANET says of an edited design, with enough to draw it even when it is invalid."""

from pydantic import BaseModel, Field

from sectora.design.changes import Changes
from sectora.design.report import DesignReport
from sectora.design.rules import Fault
from sectora.design.verification import Verdict
from sectora.network import Network

_MOST_IDS = 2000


class TrialFault(BaseModel):
    """A broken rule, and where."""

    rule: str
    message: str
    nodes: list[str] = Field(description=f"The worst first, and at most {_MOST_IDS}")
    links: list[str]
    count: int = Field(description="Of all the nodes or links at fault")
    time_s: int | None = Field(description="When the worst is at its worst, from the start of the run")

    @classmethod
    def of(cls, fault: Fault) -> "TrialFault":
        ids = list(fault.elements[:_MOST_IDS])
        return cls(
            rule=fault.rule,
            message=fault.message,
            nodes=[] if fault.on_links else ids,
            links=ids if fault.on_links else [],
            count=len(fault.elements),
            time_s=fault.time_s,
        )


class Trial(BaseModel):
    """The verdict on a design with edits."""

    valid: bool
    faults: list[TrialFault]
    design: DesignReport | None = Field(
        description="Without capacity and demand satisfied, which saving adds. Null if EPANET cannot run it"
    )
    districts: list[int] = Field(description="By node")
    closed: list[str]
    meters: list[str]

    @classmethod
    def of(cls, network: Network, changes: Changes, verdict: Verdict) -> "Trial":
        return cls(
            valid=verdict.valid,
            faults=[TrialFault.of(fault) for fault in verdict.faults],
            design=verdict.report,
            districts=changes.districts.tolist(),
            closed=[network.link_ids[link] for link in sorted(changes.closed)],
            meters=[network.link_ids[link] for link in sorted(changes.meters)],
        )
