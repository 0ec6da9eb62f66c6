"""What was checked of a design, with the margin and the place, and what was not."""

from collections.abc import Collection, Sequence
from typing import Literal

from pydantic import Field

from sectora.design.rules import Fault, Margin, Rule
from sectora.messages import Sentence, Worded, joined

_MOST_IDS = 200


class Check(Worded):
    """A line of a design's checklist."""

    rule: str
    status: Literal["passed", "broken", "unchecked"]
    claim: Sentence = Field(description="What the rule asks; if it is unchecked, what is therefore not known")
    finding: Sentence | None = Field(default=None, description="The least margin, or what is broken")
    nodes: list[str] = Field(default=[], description=f"Where: the worst first, and at most {_MOST_IDS}")
    links: list[str] = Field(default=[])
    time_s: int | None = Field(default=None, description="When, from the start of the run")


def check_of(rule: Rule, findings: Sequence[Fault | Margin]) -> Check:
    check = Check(rule=rule.name, status="passed", claim=rule.claim())
    if faults := [each for each in findings if isinstance(each, Fault)]:
        check.status = "broken"
        check.finding = joined(*(fault.message for fault in faults))
        check.time_s = faults[0].time_s
        for fault in faults:
            ids = check.links if fault.on_links else check.nodes
            ids[:] = list(dict.fromkeys([*ids, *fault.elements]))[:_MOST_IDS]
    elif margin := next((each for each in findings if isinstance(each, Margin)), None):
        check.finding = margin.message
        check.time_s = margin.time_s
        if margin.element:
            (check.links if margin.on_links else check.nodes).append(margin.element)
    return check


def waived_findings(checks: Sequence[Check], waived: Collection[str]) -> str | None:
    """What a design breaks of the safeguards that gave way."""
    return joined(*(each.finding for each in checks if each.status == "broken" and each.rule in waived)) or None
