"""What an audit says of a design: what is wrong with its districts, and what it changes against today."""

from typing import Literal

from pydantic import Field

from sectora.messages import Sentence, Worded

FindingKind = Literal["unmetered", "in_pieces", "unreadable", "too_large", "shut_inside"]
WorkKind = Literal["split", "take_out", "move", "meter", "close", "reopen", "other"]


class AuditRemark(Worded):
    """A sentence, and its place on the map."""

    message: Sentence
    districts: list[int] = Field(default=[], description="The numbers of those that it concerns")
    nodes: list[str] = Field(default=[])
    links: list[str] = Field(default=[])


class AuditFinding(AuditRemark):
    """Something wrong with a district or a boundary."""

    kind: FindingKind


class AuditWork(AuditRemark):
    """Something to do."""

    kind: WorkKind


class AuditReport(Worded):
    """A design, as an audit sees it."""

    summary: Sentence = Field(description="Its districts, meters and shut valves, counted")
    findings: list[AuditFinding] = Field(description="What is still wrong in this design, the gravest kind first")
    work: list[AuditWork] = Field(description="All that it changes against today; empty for today's own design")
