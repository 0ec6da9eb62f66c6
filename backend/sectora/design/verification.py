"""Proving a design: export it, read the exported text back, run EPANET over the whole period, apply the rules."""

from dataclasses import dataclass

from sectora.design.baseline import Baseline, Terms
from sectora.design.by_district import describe_districts
from sectora.design.changes import Changes, Design
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.figures import Yardstick
from sectora.design.report import DesignReport, Resizing
from sectora.design.validity import Fault, find_faults
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run, simulate
from sectora.hydraulics.toolkit import EpanetError
from sectora.network import Network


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


def run_design(baseline: Baseline, engine: Engine) -> Run:
    """Run a changed network as the original was run, giving up if it takes far more steps."""
    before = baseline.run
    regular = before.duration_s // max(engine.step_s, 1)
    steps = 3 * max(len(before.instants), regular) + 100
    return simulate(engine, baseline.terms.hours, peak_time_s=before.peak_time_s, most_steps=steps)


def judge(yardstick: Yardstick, changes: Changes) -> tuple[Verdict, Run | None]:
    """The verdict, and the run that it rests on if EPANET could make one."""
    baseline = yardstick.baseline
    exported = Network.from_bytes(changes.export(baseline.network), baseline.network.name)
    with Engine(exported, baseline.terms.demand_factor) as engine:
        try:
            run = run_design(baseline, engine)
        except EpanetError as error:
            return Verdict((Fault("completion", str(error)),)), None
        if faults := find_faults(baseline, changes, run):
            return Verdict(tuple(faults)), run
        figures = yardstick.measure(changes, run, engine)
    ids = exported.link_ids
    report = DesignReport(
        id=changes.key,
        key=changes.key,
        districts=changes.districts.tolist(),
        closed=[ids[link] for link in sorted(changes.closed)],
        meters=[ids[link] for link in sorted(changes.meters)],
        resized=[Resizing(pipe=ids[link], diameter_mm=size) for link, size in sorted(changes.diameters_mm.items())],
        metrics=figures.metrics,
        pressures=figures.pressures,
        setpoint=figures.setpoint,
        by_district=describe_districts(baseline.run, changes, run),
    )
    return Verdict((), report), run


def verify(
    network: Network,
    design: Design,
    *,
    min_pressure: float | None = None,
    resilience_pressure: float | None = None,
    hours: float | None = None,
) -> Verdict:
    """Judge a design of one's own by the rules that a study's designs keep. Pressures are in metres."""
    baseline = Baseline(network, Terms(min_pressure=min_pressure, resilience_pressure=resilience_pressure, hours=hours))
    return judge(Yardstick(baseline, Costs(network, DEFAULT_PRICES)), Changes.of(network, design))[0]
