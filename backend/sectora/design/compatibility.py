"""Whether an export means in EPANET 2.2 what it meant in the proof, and if not, where and why."""

import ctypes
from contextlib import closing
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from sectora.design.baseline import Baseline
from sectora.design.cautions import stuck_pumps
from sectora.design.changes import Changes
from sectora.design.report import DesignReport
from sectora.design.restoring import restore
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.epanet22 import PlainRun, older_library, refusal
from sectora.hydraulics.period import Extreme, simulate, step_budget
from sectora.hydraulics.toolkit import EpanetError
from sectora.messages import Message, Sentence, Worded, joined
from sectora.network import Network, NodeKind

Outcome = Literal["agrees", "differs", "halts", "refuses", "unchecked"]

AGREEMENT_M = 0.1
"""Heads this close count as the same: a gauge cannot tell them apart, and EPANET's own accuracy can leave as much."""

_CUT_OFF_M = -1000.0  # of pressure: EPANET gives a node that is cut off any head far below it
_NEAR_LARGEST = 0.98  # of the largest difference: a whole zone shares it, and its lowest pressure is named
_SAME_DIFFERENCE = 0.25  # the share by which the upload's difference may depart from the export's, and count as alike
_STEP_ALLOWANCE, _SPARE_STEPS = 3, 100  # times the original's steps, and more, for a run that must only reach its end
_NOTES_PER_KIND = 3
# Codes of the import report: those that can explain a difference, and those that no run of EPANET 2.2 can show.
_CAUSES = ("specific_gravity", "pressure_unit", "valve_place", "unlinked_junction")
_CAUTIONS = ("power_pump", "desktop_program")


class Compatibility(Worded):
    """What EPANET 2.2 makes of a design's export, against the proof in EPANET 2.3.5."""

    outcome: Outcome
    summary: Sentence
    notes: list[Sentence] = Field(description="Causes, what the upload does, and how other programs misread the file")

    @property
    def is_clear(self) -> bool:
        return self.outcome == "agrees" and not self.notes

    def __str__(self) -> str:
        return joined(self.summary, *self.notes)


@dataclass(frozen=True)
class Comparison:
    """A library's plain run against Sectora's. The place is that of the largest difference in head."""

    outcome: Outcome
    steps: int = 0
    end_s: int = 0
    """How far the library's run went."""
    node: str = ""
    time_s: int = 0
    pressure_m: float = 0.0
    other_pressure_m: float = 0.0
    stuck: tuple[str, ...] = ()
    """What is to be said of pumps that Sectora's run leaves at no flow."""

    @property
    def difference_m(self) -> float:
        return abs(self.other_pressure_m - self.pressure_m)

    def is_like(self, other: "Comparison") -> bool:
        gap = abs(self.difference_m - other.difference_m)
        same_size = gap <= _SAME_DIFFERENCE * self.difference_m
        return self.outcome == other.outcome and (same_size if self.outcome == "differs" else self.end_s == other.end_s)


def compare(library: ctypes.CDLL, network: Network, hours: float) -> Comparison:
    """Run both side by side, and compare the heads at customers and tanks at every step that they share."""
    duration_s = round(hours * 3600)
    count = len(network.node_ids)
    gap = Extreme(count, "max")
    pressures = np.zeros((2, count))  # at each node's largest gap: Sectora's, and the library's
    is_tank = network.node_kind == NodeKind.TANK
    times: list[int] = []

    def watch(time_s: int, state: State) -> None:
        times.append(time_s)
        if not other.reach(time_s) or other.time_s != time_s:
            return
        pressure = state.head_m - network.elevation_m
        nodes = np.flatnonzero((is_tank | (state.outflow_lps != 0)) & (pressure > _CUT_OFF_M))
        other_pressure = pressure.copy()
        other_pressure[nodes] = np.nan_to_num(other.heads_m(nodes), nan=0) - network.elevation_m[nodes]
        gap.see(np.abs(other_pressure - pressure), len(times) - 1)
        np.copyto(pressures, (pressure, other_pressure), where=gap.step == len(times) - 1)

    with Engine(network) as engine:
        try:
            other = PlainRun(library, network, duration_s, step_budget(engine, duration_s))
        except EpanetError:
            return Comparison("refuses")
        with closing(other):
            run = simulate(engine, hours, watch=watch)
    if other.time_s < run.end_s:
        return Comparison("halts", len(times), max(other.time_s, 0))
    gaps = np.where(run.customers | is_tank, gap.value, 0)
    node = int(np.where(gaps >= _NEAR_LARGEST * gaps.max(), pressures[1], np.inf).argmin())
    return Comparison(
        outcome="differs" if gaps.max() > AGREEMENT_M else "agrees",
        steps=len(times),
        end_s=run.end_s,
        node=network.node_ids[node],
        time_s=times[gap.step[node]],
        pressure_m=float(pressures[0, node]),
        other_pressure_m=float(pressures[1, node]),
        stuck=tuple(stuck_pumps(run)),
    )


class ExportChecker:
    """Checks exports of one upload over a period, at the file's own demand. `steps` counts the steps solved so far."""

    def __init__(self, upload: Network, hours: float) -> None:
        self._upload = upload
        self._hours = hours
        self._of_upload: Comparison | None = None
        self.steps = 0

    def check(self, design: DesignReport) -> Compatibility:
        baseline, changes = restore(self._upload, design)
        export = Network.from_bytes(changes.export(baseline), self._upload.name)
        cautions = known_differences(export, _CAUTIONS)
        library = older_library()
        if library is None:
            notes = known_differences(export)
            return Compatibility(outcome="unchecked", summary=Message("versions.no_library"), notes=notes)
        found = self._compare(library, export)
        notes = [] if found.outcome == "agrees" else [*_causes(export, found), self._upload_note(library, found)]
        return Compatibility(outcome=found.outcome, summary=_summary(library, export, found), notes=notes + cautions)

    def _compare(self, library: ctypes.CDLL, network: Network) -> Comparison:
        try:
            found = compare(library, network, self._hours)
        except EpanetError:
            return Comparison("unchecked")
        self.steps += max(found.steps, 1)
        return found

    def _upload_note(self, library: ctypes.CDLL, found: Comparison) -> Message:
        own = self._of_upload = self._of_upload or self._compare(library, self._upload)
        if found.is_like(own):
            return Message("versions.upload_alike")
        if own.outcome == "agrees":
            return Message("versions.upload_agrees")
        return Message("versions.upload_otherwise", summary=_summary(library, self._upload, own))


def _summary(library: ctypes.CDLL, network: Network, found: Comparison) -> Message:
    if found.outcome == "refuses":
        return Message("versions.refuses", reason=refusal(library, network))
    if found.outcome == "halts":
        return Message("versions.halts", time=found.end_s)
    if found.outcome == "unchecked":
        return Message("versions.no_run")
    if found.outcome == "agrees":
        return Message("versions.agrees", within=AGREEMENT_M)
    place = {"node": found.node, "time": found.time_s}
    return Message("versions.differs", older=found.other_pressure_m, newer=found.pressure_m, **place)


def _causes(export: Network, found: Comparison) -> list[str]:
    if found.outcome == "unchecked":
        return []
    causes = [*export.newer_features, *known_differences(export, _CAUSES), *found.stuck]
    if found.outcome == "halts" and not causes:
        causes.append(Message("versions.unbalanced"))
    if found.outcome == "differs" and not causes:
        causes.append(Message("versions.switching"))
    return causes


def known_differences(network: Network, codes: tuple[str, ...] = _CAUSES + _CAUTIONS) -> list[str]:
    """What a file's import report says of the versions, which takes no run."""
    notes: list[str] = []
    for code in codes:
        notes += [finding.message for finding in network.findings if finding.code == code][:_NOTES_PER_KIND]
    return notes


def halt_in_2_2(baseline: Baseline, changes: Changes) -> Message | None:
    """A fault if EPANET 2.2 runs the original to its end, and halts on a design.

    Valves that act on each other can switch back and forth within a step. Whether they settle within the allowed
    trials is then a matter of rounding, so a run in EPANET 2.3.5 does not answer for 2.2.
    """
    library = older_library()
    if library is None:
        return None
    goal_s = baseline.run.end_s
    max_steps = _STEP_ALLOWANCE * max(len(baseline.run.instants), goal_s // 3600) + _SPARE_STEPS

    def end_s(network: Network) -> int:
        try:
            with closing(PlainRun(library, network, baseline.run.duration_s, max_steps)) as run:
                run.reach(goal_s)
                return run.time_s
        except EpanetError:
            return -1

    reached_s = end_s(Network.from_bytes(changes.export(baseline.network)))
    if reached_s < goal_s <= end_s(baseline.network):
        return Message("versions.valves_hunt", time=max(reached_s, 0))
    return None
