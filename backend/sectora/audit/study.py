"""The audit, from a network and its records to proven designs."""

from collections.abc import Iterator
from contextlib import ExitStack

from sectora.audit.evaluator import AuditEvaluator, audit_evaluator
from sectora.audit.parameters import AuditParameters
from sectora.audit.steps import Steps
from sectora.design.report import DesignReport, Objective, Result
from sectora.messages import Message, joined
from sectora.network import Network
from sectora.study import Context, Study, TextTable, figure, money_heading

_MOST_FINDINGS_PRINTED = 30  # result.json has them all


class AuditStudy(Study[AuditParameters, AuditEvaluator]):
    """Show the districts that exist as a design, say what is wrong with them, and find the least work that mends it."""

    kind = "audit"
    title = Message("audit.title")
    parameters = AuditParameters
    sequence = True
    draws_districts = True

    def objectives(self, parameters: AuditParameters) -> list[Objective]:
        return [Objective(metric="cost"), Objective(metric="sound_share", goal="max")]

    def evaluator(self, network: Network, parameters: AuditParameters) -> AuditEvaluator:
        return audit_evaluator(network, parameters)

    def search(self, context: Context[AuditParameters, AuditEvaluator]) -> None:
        context.warn_of_health({"halts", "unsupplied", "low_pressure"})
        context.warn(context.evaluator.today.assumptions())
        with ExitStack() as stack:
            Steps(context, stack).take()

    def summary(self, result: Result) -> Iterator[TextTable | str]:
        today, *others = result.designs
        if today.audit:
            yield f"Today ({today.id}): {today.audit.summary}"
            findings = today.audit.findings
            yield from (f"- {finding.message}" for finding in findings[:_MOST_FINDINGS_PRINTED])
            if len(findings) > _MOST_FINDINGS_PRINTED:
                yield f"- {len(findings) - _MOST_FINDINGS_PRINTED:,} more findings are in result.json."
        headings = ["Design", "Districts", "Meters", "Valves", "Findings", "Sound\nshare", "Readable\nshare"]
        headings += ["Resilience", "Least\npressure (m)", money_heading("Cost", result)]
        yield TextTable(headings, [_row(design) for design in result.designs])
        for design in others:
            if design.audit:
                yield f"{design.id}: {joined(*(work.message for work in design.audit.work))}"


def _row(design: DesignReport) -> list[str]:
    metrics = design.metrics
    return [
        design.id,
        *map(str, (metrics.districts, metrics.meters, metrics.valves, metrics.findings)),
        figure(metrics.sound_share, ".0%"),
        figure(metrics.readable_share, ".0%"),
        f"{metrics.resilience:.4f}",
        f"{metrics.min_pressure_m:.2f}",
        f"{metrics.cost:,.0f}",
    ]
