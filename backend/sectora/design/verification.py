"""Proving a design: export it, read the exported text back, run EPANET over the whole period, apply the rules."""

from dataclasses import dataclass

from sectora.design.baseline import Baseline
from sectora.design.changes import Changes, Design, open_design
from sectora.design.checklist import waived_findings
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.dead_ends import new_dead_ends
from sectora.design.evaluator import Evaluator
from sectora.design.pressure_report import ReducingValve
from sectora.design.report import DesignReport, Resizing
from sectora.design.rules import Criteria, Fault
from sectora.design.zones import describe_zones
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run
from sectora.hydraulics.toolkit import EpanetError
from sectora.network import LinkKind, Network


@dataclass(frozen=True)
class Verdict:
    """What EPANET says of a design. Only a valid one has a report."""

    faults: tuple[Fault, ...]
    report: DesignReport | None = None

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def cut_off(self) -> set[str]:
        """The nodes that lose their path to a source."""
        return {name for fault in self.faults if fault.rule == "supply" for name in fault.elements}


def judge(evaluator: Evaluator, changes: Changes, *, draft: bool = False) -> tuple[Verdict, Run | None]:
    """The verdict, and the run that it rests on if EPANET could make one.

    A draft lacks the figures that take more solves, and has a report even if it is not valid.
    """
    baseline = evaluator.baseline
    with open_design(baseline.network, changes, baseline.demand_factor) as engine:
        try:
            run = baseline.simulate(engine)
        except EpanetError as error:
            return Verdict((Fault("completion", str(error)),)), None
        return verdict_on(evaluator, changes, run, None if draft else engine), run


def verdict_on(evaluator: Evaluator, changes: Changes, run: Run, engine: Engine | None) -> Verdict:
    """The verdict on a design's run. Without the engine that made the run, it is a draft."""
    found, checks = evaluator.baseline.review(changes, run)
    faults = tuple(fault for fault in found if not evaluator.excuses(changes, fault))
    if faults and engine:
        return Verdict(faults)
    report = _report(evaluator, changes, run, engine)
    report.checks = checks
    report.breaks = waived_findings(checks, evaluator.baseline.criteria.waived)
    evaluator.annotate(report, changes, run)
    return Verdict(faults, report)


def _report(evaluator: Evaluator, changes: Changes, run: Run, engine: Engine | None) -> DesignReport:
    network = evaluator.baseline.network
    ids = network.link_ids
    figures = evaluator.measure(changes, run, engine)
    return DesignReport(
        id=changes.key,
        key=changes.key,
        districts=changes.districts.tolist() if changes.districts.any() else [],
        closed=[ids[link] for link in sorted(changes.closed)],
        meters=[ids[link] for link in sorted(changes.meters)],
        opened=[ids[link] for link in sorted(changes.opened)],
        source_meters=[meter.id for meter in figures.metering if meter.at_source],
        resized=[
            Resizing(pipe=ids[link], diameter_mm=size, roughness=changes.roughness.get(link))
            for link, size in sorted(changes.diameters_mm.items())
        ],
        prvs=[
            ReducingValve(
                pipe=ids[link],
                settings_m=list(valve.settings_m),
                node=network.node_ids[valve.outlet],
                existing=bool(network.link_kind[link] == LinkKind.PRV),
            )
            for link, valve in sorted(changes.prvs.items())
        ],
        source_drop_m=changes.source_drop_m,
        source_drop_of="base_head" if changes.drops_base_head else "head",
        leakage=evaluator.leakage,
        already_closed=list(evaluator.already_closed),
        dead_ends=new_dead_ends(evaluator.baseline.run, changes),
        zones=describe_zones(evaluator.baseline, changes, run),
        **dict(figures),
    )


def verify(
    network: Network,
    design: Design,
    *,
    min_pressure: float | None = None,
    resilience_pressure: float | None = None,
    hours: float | None = None,
    safeguards: bool = False,
) -> Verdict:
    """Judge a design of one's own by the published rules, and if asked by the safeguards too. Pressures are in m."""
    criteria = Criteria.model_construct(
        min_pressure=min_pressure, resilience_pressure=resilience_pressure, hours=hours, no_safeguards=not safeguards
    )
    baseline = Baseline(network, criteria)
    baseline.require_physical()
    return judge(Evaluator(baseline, Costs(network, DEFAULT_PRICES)), Changes.of(network, design))[0]
