"""An order in which crews can build a design, with the network proven after each piece of work."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from sectora.decision.pair import Pair
from sectora.decision.trial import TrialFault
from sectora.design.changes import Changes
from sectora.design.inheriting import inherited
from sectora.design.rules import Fault
from sectora.design.verification import run_design
from sectora.hydraulics.toolkit import EpanetError

Work = Literal["pipe", "meter", "valve", "prv", "sources"]

_FOR_EACH_STEP = 60_000_000
_MOST_WORK = 150_000_000
_OPENING_STEPS = 12  # exporting and reading a file costs about as much as this many steps of its run


class Proof(BaseModel):
    """A whole-period run of the network as it stands, judged by the design's own hydraulic rules."""

    valid: bool
    min_pressure_m: float | None = Field(description="At a junction with demand; null if EPANET cannot run it")
    junction: str | None
    faults: list[TrialFault]


class Step(BaseModel):
    """One piece of work: replace a pipe, fit a meter, close a valve, set a reducing valve, or lower the sources."""

    work: Work
    link: str | None
    proof: Proof | None = Field(description="Null for a meter, which changes no flow, and where a later step is proven")


class Stage(BaseModel):
    """Work that belongs together. At its end, a district can be metered."""

    district: int | None = Field(description="Null for work that belongs to none")
    steps: list[Step]
    proof: Proof | None = Field(description="At its end; null only if the network is too large to prove every stage")


class Commissioning(BaseModel):
    """Pipes first, then district by district, then pressure."""

    stages: list[Stage]
    each_step: bool = Field(description="Whether every step was run; on a large network, only the end of each stage")
    valid: bool = Field(description="Whether every stage was run, and every run is valid")


@dataclass(frozen=True)
class _Task:
    work: Work
    link: int | None = None


class _Planner:
    def __init__(self, pair: Pair) -> None:
        self._pair = pair
        self._proofs: dict[frozenset[_Task], Proof] = {}
        self._done: frozenset[_Task] = frozenset()
        changes, cost = pair.changes, pair.run_cost + _OPENING_STEPS * len(pair.network.link_ids)
        self._most_runs = _MOST_WORK // cost
        self.each_step = (len(pair.to_close) + len(changes.prvs) + len(changes.diameters_mm)) * cost <= _FOR_EACH_STEP

    def _prove(self, tasks: frozenset[_Task]) -> Proof | None:
        """None once the budget is spent."""
        tasks = frozenset(task for task in tasks if task.work != "meter")
        if tasks not in self._proofs and len(self._proofs) < self._most_runs:
            self._proofs[tasks] = self._run(tasks)
        return self._proofs.get(tasks)

    def _run(self, tasks: frozenset[_Task]) -> Proof:
        whole, baseline = self._pair.changes, self._pair.baseline
        built = Changes(
            districts=np.zeros_like(whole.districts),  # boundaries are open until the last valve
            closed=frozenset(link for link in whole.closed if _Task("valve", link) in tasks),
            diameters_mm={link: size for link, size in whole.diameters_mm.items() if _Task("pipe", link) in tasks},
            roughness={link: value for link, value in whole.roughness.items() if _Task("pipe", link) in tasks},
            prvs={link: valve for link, valve in whole.prvs.items() if _Task("prv", link) in tasks},
            source_drop_m=whole.source_drop_m if _Task("sources") in tasks else 0.0,
        )
        try:
            with replace(self._pair, changes=built).design() as engine:
                run = run_design(baseline, engine)
        except EpanetError as error:
            halted = TrialFault.of(Fault("completion", str(error)))
            return Proof(valid=False, min_pressure_m=None, junction=None, faults=[halted])
        faults = baseline.faults(built, run)
        lowest = np.where(baseline.run.customers, run.lowest_m, np.inf)
        return Proof(
            valid=not faults,
            min_pressure_m=round(lowest.min(), 2),
            junction=baseline.network.node_ids[lowest.argmin()],
            faults=[TrialFault.of(fault) for fault in faults],
        )

    def _holds(self, tasks: frozenset[_Task]) -> bool:
        proof = self._prove(tasks)
        return proof is None or proof.valid

    def _ordered(self, tasks: list[_Task]) -> tuple[list[_Task], bool]:
        """The tasks still to do, each put off while it would break a rule; and whether none does."""
        left, order = [task for task in tasks if task not in self._done], list[_Task]()
        if not self._holds(self._done.union(left)):
            return left, False
        while self.each_step and left:
            safe = next((task for task in left if self._holds(self._done.union(order, [task]))), None)
            if safe is None:
                return order + left, False
            left.remove(safe)
            order.append(safe)
        return order + left, True

    def stages(self, groups: dict[int | None, list[_Task]]) -> list[Stage]:
        """Next is the group with the least work left that is safe. Only if none is does an unsafe one go ahead."""
        stages, waiting = [], dict(groups)
        while waiting:
            names = sorted(waiting, key=lambda name: sum(task not in self._done for task in waiting[name]))
            name = next((name for name in names if self._ordered(waiting[name])[1]), names[0])
            stages.append(self._carry_out(name, self._ordered(waiting.pop(name))[0]))
        return stages

    def _carry_out(self, district: int | None, tasks: list[_Task]) -> Stage:
        ids, steps = self._pair.network.link_ids, []
        for task in tasks:
            self._done |= {task}
            proven = task.work != "meter" and (self.each_step or task == tasks[-1])
            link = None if task.link is None else ids[task.link]
            steps.append(Step(work=task.work, link=link, proof=self._prove(self._done) if proven else None))
        return Stage(district=district, steps=steps, proof=self._prove(self._done))


def plan_commissioning(pair: Pair) -> Commissioning:
    changes, network, flow = pair.changes, pair.network, pair.baseline.run.max_flow.value
    meters = sorted(changes.meters - inherited(pair.baseline).meters)
    valves = sorted(pair.to_close, key=lambda link: (flow[link], link))  # the least missed first
    by_district: dict[int | None, list[_Task]] = {}
    for task in [*(_Task("meter", link) for link in meters), *(_Task("valve", link) for link in valves)]:
        numbers = [number for number in changes.districts[network.ends[task.link]].tolist() if number]
        for number in numbers or [None]:
            by_district.setdefault(number, []).append(task)
    pipes = [_Task("pipe", link) for link in sorted(changes.diameters_mm)]
    pressure = [_Task("prv", link) for link in sorted(changes.prvs)] + [_Task("sources")] * bool(changes.source_drop_m)
    planner = _Planner(pair)
    phases: list[dict[int | None, list[_Task]]] = [{None: pipes}, by_district, {None: pressure}]
    stages = [stage for groups in phases if any(groups.values()) for stage in planner.stages(groups)]
    proofs = [step.proof for stage in stages for step in stage.steps if step.proof]
    valid = all(stage.proof and stage.proof.valid for stage in stages) and all(proof.valid for proof in proofs)
    return Commissioning(stages=stages, each_step=planner.each_step, valid=valid)
