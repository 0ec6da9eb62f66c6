"""What the audit judges and prices its designs by, and what it adds to their reports."""

from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Mask
from sectora.audit.findings import Examination, SizeStandard, stray_nodes
from sectora.audit.parameters import AuditParameters
from sectora.audit.today import Today, link_mask, links_in
from sectora.audit.work import describe_work
from sectora.design.audit_report import AuditReport
from sectora.design.changes import Changes
from sectora.design.checklist import waived_findings
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.report import DesignReport, Performance
from sectora.design.rules import Fault
from sectora.design.rules.boundaries import Boundaries
from sectora.districts.evaluator import DistrictEvaluator, evaluator_for
from sectora.districts.parameters import DistrictParameters
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run
from sectora.messages import Message, joined
from sectora.network import LinkKind, Network
from sectora.records import ExistingDistricts, existing_districts

_MOST_BREAKS_NAMED = 5  # the findings list them all


@dataclass(frozen=True, kw_only=True)
class AuditEvaluator(DistrictEvaluator):
    """An evaluator that knows what exists today, which costs nothing and is shown even where it breaks a rule."""

    today: Today
    standard: SizeStandard
    dividing: DistrictParameters
    """The audit's parameters, as the search for districts takes them."""
    can_reopen: Mask

    def examine(self, changes: Changes, run: Run) -> Examination:
        return Examination(self.today, self.standard, changes, run)

    def excuses(self, changes: Changes, fault: Fault) -> bool:
        """A design may leave things as faulty as they are today, but may make nothing worse."""
        if fault.rule != Boundaries.name:
            return self._flows_as_today(changes)
        if not isinstance(fault.message, Message):
            return False
        run, today = self.baseline.run, self.today
        if fault.message.code == "rules.unmetered":
            unmetered_today = self.examine(today.changes, run).unmetered
            return bool(unmetered_today[link_mask(run.network, fault.elements)].all())
        if fault.message.code == "rules.in_pieces":
            return not (stray_nodes(run, changes.districts) & ~stray_nodes(run, today.districts)).any()
        return False

    def _flows_as_today(self, changes: Changes) -> bool:
        return not replace(changes, closed=changes.closed - links_in(self.today.shut)).patch(self.baseline.network)

    def measure(self, changes: Changes, run: Run, engine: Engine | None) -> Performance:
        figures, found = super().measure(changes, run, engine), self.examine(changes, run)
        figures.metrics.sound_share = found.share_in(found.sound)
        figures.metrics.findings = len(found.findings())
        names = self.today.names_of(changes.districts)
        for district in figures.by_district:
            district.name = names[district.number]
        return figures

    def annotate(self, report: DesignReport, changes: Changes, run: Run) -> None:
        found, metrics = self.examine(changes, run), report.metrics
        findings = found.findings()
        unmetered, shut = int(found.unmetered.sum()), int(found.shut_inside.sum())
        open_links = Message("audit.count_unmetered", links=unmetered) if unmetered else None
        summary = joined(
            Message("audit.counts", districts=metrics.districts, meters=metrics.meters, valves=metrics.valves),
            open_links,
            Message("audit.count_shut_inside", links=shut) if shut else None,
        )
        report.audit = AuditReport(summary=summary, findings=findings, work=describe_work(self.today, changes))
        in_pieces = [each.message for each in findings if each.kind == "in_pieces"]
        if self._flows_as_today(changes):
            report.breaks = waived_findings(report.checks, {each.rule for each in report.checks} - {Boundaries.name})
        if broken := joined(open_links, *in_pieces[:_MOST_BREAKS_NAMED]):
            report.breaks = joined(report.breaks, broken)
            for check in report.checks:
                if check.rule == Boundaries.name:
                    check.finding = broken  # the rule's own sentence has a district's number, and not its name


def _dividing(parameters: AuditParameters) -> DistrictParameters:
    """A copy, unlike a new model, keeps the scenarios' files and the safeguards that gave way."""
    shared = {name: value for name, value in parameters if name in DistrictParameters.model_fields}
    dividing = DistrictParameters.model_construct(**shared)
    dividing.__pydantic_private__ = parameters.__pydantic_private__
    return dividing


def audit_evaluator(network: Network, parameters: AuditParameters) -> AuditEvaluator:
    """Its baseline is the network with the valves that are shut today."""
    if parameters.districts_from:
        existing = ExistingDistricts(parameters.districts_from.value())
    elif any(network.node_tags) or network.tagged_districts.any():
        existing = existing_districts(network)
    else:
        existing = existing_districts(network, meters=parameters.meters, shut=parameters.already_closed)
    dividing = _dividing(parameters)
    plain = evaluator_for(network, dividing)
    baseline, run = plain.baseline, plain.baseline.run
    listed = (link_mask(network, ids) for ids in (parameters.meters, parameters.already_closed))
    today = Today(run, existing.numbers(network), existing.names, *listed)
    if not today.districts[run.supplied].any():
        raise InputError(Message("audit.none_supplied"))
    has_meter = today.has_meter
    territory = replace(plain.territory, has_meter=has_meter, closable=plain.territory.closable & ~has_meter)
    prices = parameters.prices or DEFAULT_PRICES
    costs = Costs(baseline.network, prices, territory.has_valve | today.shut, has_meter=has_meter, built=today.changes)
    # Closing a check valve's pipe makes it a plain one, so the kinds are those of the user's file.
    can_reopen = np.isin(network.link_kind, (LinkKind.PIPE, LinkKind.TCV)) & ~baseline.network.controlled
    return AuditEvaluator(
        baseline,
        costs,
        already_closed=plain.already_closed,
        built=today.changes,
        demand_per_connection_lps=parameters.demand_per_connection,
        territory=territory,
        today=today,
        standard=SizeStandard(plain.connections, parameters.max_connections, parameters.max_main_length),
        dividing=dividing,
        can_reopen=can_reopen,
    )
