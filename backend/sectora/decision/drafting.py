"""Judging edit after edit on a model that stays open in EPANET: to read a city anew takes as long as to run it."""

from dataclasses import replace

import numpy as np

from sectora.design.changes import Changes
from sectora.design.evaluator import Evaluator
from sectora.design.rules import Fault
from sectora.design.verification import Verdict, judge, open_design, report_on, run_design
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.patcher import EnginePatcher
from sectora.hydraulics.toolkit import EpanetError
from sectora.network import Prv


class Drafter:
    """Gives the verdict that the exported file would, less the figures that take more solves."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._open: tuple[dict[int, int], Engine, EnginePatcher] | None = None

    def close(self) -> None:
        if self._open:
            self._open[1].close()
        self._open = None

    def _engine(self, changes: Changes) -> tuple[Engine, EnginePatcher]:
        """Reducing valves add elements, so the model is opened anew when their sites differ."""
        baseline, outlets = self._evaluator.baseline, {link: valve.outlet for link, valve in changes.prvs.items()}
        if self._open is None or self._open[0] != outlets:
            self.close()
            valves = {link: Prv(valve.outlet, valve.settings_m[:1]) for link, valve in changes.prvs.items()}
            fitted = Changes(np.zeros_like(changes.districts), prvs=valves)
            engine = open_design(baseline.network, fitted, baseline.demand_factor)
            self._open = outlets, engine, EnginePatcher(engine)
        return self._open[1:]

    def judge(self, changes: Changes) -> Verdict:
        evaluator, baseline = self._evaluator, self._evaluator.baseline
        if changes.prvs and (changes.roughness or changes.source_drop_m or changes.prvs.keys() & changes.diameters_mm):
            return judge(evaluator, changes, draft=True)[0]  # these reach into the valves' own rows
        engine, adjuster = self._engine(changes)
        adjuster.apply(changes.patch(baseline.network))
        adjuster.set_schedules(
            {int(engine.positions.valves[at]): valve.settings_m for at, valve in changes.prvs.items()}
        )
        try:
            run = run_design(baseline, engine)
        except EpanetError as error:
            self.close()
            return Verdict((Fault("completion", str(error)),))
        if changes.diameters_mm:
            diameters = run.network.diameter_mm.copy()
            diameters[list(changes.diameters_mm)] = list(changes.diameters_mm.values())
            run.network = replace(run.network, diameter_mm=diameters)
        return Verdict(tuple(baseline.faults(changes, run)), report_on(evaluator, changes, run, None))
