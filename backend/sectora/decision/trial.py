"""Checking an edited design: what EPANET says of it, with enough to draw it even when it is invalid."""

from dataclasses import replace

import numpy as np
from pydantic import BaseModel, Field

from sectora.decision.case import MAX_IDS
from sectora.design.changes import Changes, open_design
from sectora.design.evaluator import Evaluator
from sectora.design.report import DesignReport
from sectora.design.rules import Fault
from sectora.design.verification import Verdict, judge, verdict_on
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.toolkit import EpanetError
from sectora.messages import Sentence, Worded
from sectora.network import Prv
from sectora.network.versions import desktop_status_id


class TrialFault(Worded):
    """A broken rule, and where."""

    rule: str
    message: Sentence
    nodes: list[str] = Field(description=f"The worst first, and at most {MAX_IDS}")
    links: list[str]
    count: int = Field(description="Of all the nodes or links at fault")
    time_s: int | None = Field(description="When the worst is at its worst, from the start of the run")

    @classmethod
    def of(cls, fault: Fault) -> "TrialFault":
        ids = list(fault.elements[:MAX_IDS])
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


class EditChecker:
    """Checks edit after edit on a model that stays open in EPANET: to read a city anew takes as long as to run it."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._outlets: dict[int, int] = {}
        self._open: tuple[Engine, EnginePatcher] | None = None

    def close(self) -> None:
        if self._open:
            self._open[0].close()
        self._open = None

    def check(self, changes: Changes) -> Trial:
        """The verdict that the exported file would get, less the figures that take more solves."""
        verdict = self._judge(changes)
        ids = self._evaluator.baseline.network.link_ids
        return Trial(
            valid=verdict.valid,
            faults=[TrialFault.of(fault) for fault in verdict.faults],
            design=verdict.report,
            districts=changes.districts.tolist(),
            closed=[ids[link] for link in sorted(changes.closed)],
            meters=[ids[link] for link in sorted(changes.meters)],
        )

    def _engine(self, changes: Changes) -> tuple[Engine, EnginePatcher]:
        """Reducing valves add elements, so the model is opened anew when their sites differ."""
        outlets = {link: valve.outlet for link, valve in changes.prvs.items()}
        if self._open is None or self._outlets != outlets:
            self.close()
            valves = {link: Prv(valve.outlet, valve.settings_m[:1]) for link, valve in changes.prvs.items()}
            fitted = Changes(np.zeros_like(changes.districts), prvs=valves)
            engine = open_design(self._evaluator.baseline.network, fitted, self._evaluator.baseline.demand_factor)
            self._outlets = outlets
            self._open = engine, EnginePatcher(engine)
        return self._open

    def _needs_export(self, changes: Changes) -> bool:
        """Whether the open model cannot stand in for the exported file."""
        if changes.opened:
            return True
        if changes.prvs and (changes.roughness or changes.source_drop_m or changes.prvs.keys() & changes.diameters_mm):
            return True  # these reach into the valves' own rows
        # A fire is drawn from the export at an instant of the run, so the two must have the same controlled links.
        ids = self._evaluator.baseline.network.link_ids
        names = (ids[link].encode() for link in changes.closed)
        closed_by_control = any(desktop_status_id(name) != name for name in names)
        return closed_by_control or any(len(valve.settings_m) > 1 for valve in changes.prvs.values())

    def _judge(self, changes: Changes) -> Verdict:
        evaluator, baseline = self._evaluator, self._evaluator.baseline
        if self._needs_export(changes):
            return judge(evaluator, changes, draft=True)[0]
        engine, patcher = self._engine(changes)
        patcher.apply(changes.patch(baseline.network))
        patcher.set_schedules(
            {int(engine.positions.valves[at]): valve.settings_m for at, valve in changes.prvs.items()}
        )
        try:
            run = baseline.simulate(engine)
        except EpanetError as error:
            self.close()
            return Verdict((Fault("completion", str(error)),))
        if changes.diameters_mm:
            diameters = run.network.diameter_mm.copy()
            diameters[list(changes.diameters_mm)] = list(changes.diameters_mm.values())
            run.network = replace(run.network, diameter_mm=diameters)
        return verdict_on(evaluator, changes, run, None)
