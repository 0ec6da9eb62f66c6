"""Proving a design: export it, read the exported text back, run EPANET over the whole period, apply the rules."""

from dataclasses import dataclass

from sectora.design.baseline import Baseline
from sectora.design.changes import Changes, Design
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.design.pressure_report import ReducingValve
from sectora.design.report import DesignReport, Resizing
from sectora.design.rules import Criteria, Fault
from sectora.design.zones import describe_zones
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run, Watcher, simulate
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


def open_design(network: Network, changes: Changes, demand_factor: float = 1.0) -> Engine:
    """An engine on the design's exported text, which speaks in the positions of `network`."""
    return Engine(Network.from_bytes(changes.export(network), network.name), demand_factor, plain=network)


def run_design(baseline: Baseline, engine: Engine, watch: Watcher | None = None) -> Run:
    """Run a changed network as the original was run, giving up if it takes far more steps."""
    before = baseline.run
    regular = before.duration_s // max(min(engine.step_s, 3600), 1)
    steps = 3 * max(len(before.instants), regular) + 100
    return simulate(engine, baseline.criteria.hours, peak_time_s=before.peak_time_s, max_steps=steps, watch=watch)


def judge(evaluator: Evaluator, changes: Changes, *, draft: bool = False) -> tuple[Verdict, Run | None]:
    """The verdict, and the run that it rests on if EPANET could make one.

    A draft lacks the figures that take more solves, and has a report even if it is not valid.
    """
    baseline = evaluator.baseline
    with open_design(baseline.network, changes, baseline.demand_factor) as engine:
        try:
            run = run_design(baseline, engine)
        except EpanetError as error:
            return Verdict((Fault("completion", str(error)),)), None
        faults = baseline.faults(changes, run)
        if faults and not draft:
            return Verdict(faults), run
        return Verdict(faults, report_on(evaluator, changes, run, None if draft else engine)), run


def report_on(evaluator: Evaluator, changes: Changes, run: Run, engine: Engine | None) -> DesignReport:
    network = evaluator.baseline.network
    ids = network.link_ids
    return DesignReport(
        id=changes.key,
        key=changes.key,
        districts=changes.districts.tolist() if changes.districts.any() else [],
        closed=[ids[link] for link in sorted(changes.closed)],
        meters=[ids[link] for link in sorted(changes.meters)],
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
        leakage=evaluator.leakage,
        already_closed=list(evaluator.already_closed),
        zones=describe_zones(evaluator.baseline, changes, run),
        **dict(evaluator.measure(changes, run, engine)),
    )


def verify(
    network: Network,
    design: Design,
    *,
    min_pressure: float | None = None,
    resilience_pressure: float | None = None,
    hours: float | None = None,
) -> Verdict:
    """Judge a design of one's own by the rules that a study's designs keep. Pressures are in metres."""
    criteria = Criteria.model_construct(min_pressure=min_pressure, resilience_pressure=resilience_pressure, hours=hours)
    baseline = Baseline(network, criteria)
    return judge(Evaluator(baseline, Costs(network, DEFAULT_PRICES)), Changes.of(network, design))[0]
