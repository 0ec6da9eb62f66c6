"""An order in which crews can build a design, with the network proven after each piece of work."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from sectora.decision.case import DesignCase
from sectora.decision.trial import TrialFault
from sectora.design.changes import Changes
from sectora.design.checklist import waived_findings
from sectora.design.rules import Fault
from sectora.hydraulics.toolkit import EpanetError
from sectora.messages import Sentence, Worded

TaskKind = Literal["pipe", "meter", "valve", "reopen", "prv", "sources"]

_EACH_STEP_LINK_STEPS = 60_000_000  # if a run for each step takes more work, only the ends of stages are run
_MAX_LINK_STEPS = 150_000_000  # the work of all runs, which bounds the wait
_OPENING_STEPS = 12  # exporting and reading a file costs about as much as this many steps of its run
_SAFEGUARD_STEPS = 60  # and so does checking a safeguard: for fire flow, a second reading and some 50 fires


class Proof(Worded):
    """A whole-period run of the network as it stands, judged by the design's own hydraulic rules and safeguards."""

    valid: bool
    min_pressure_m: float | None = Field(description="At a junction with demand; null if EPANET cannot run it")
    junction: str | None
    faults: list[TrialFault]
    breaks: Sentence | None = Field(default=None, description="What it breaks of the safeguards that gave way")


class Step(BaseModel):
    """One piece of work: on a pipe, a meter, a valve to close or reopen, a reducing valve, or the sources."""

    work: TaskKind
    link: str | None
    proof: Proof | None = Field(description="Null for a meter, which changes no flow, and where a later step is proven")


class Stage(BaseModel):
    """Work that belongs together. At its end, a district can be metered."""

    district: int | None = Field(description="Null for work that belongs to none")
    steps: list[Step]
    proof: Proof | None = Field(description="At its end; null only if the network is too large to prove every stage")


class Commissioning(BaseModel):
    """Pipes and reopened valves first, then district by district, then pressure."""

    stages: list[Stage]
    each_step: bool = Field(description="Whether every step was run; on a large network, only the end of each stage")
    valid: bool = Field(description="Whether every stage was run, and every run is valid")


class _Task(NamedTuple):
    work: TaskKind
    link: int | None = None


class _CommissioningPlanner:
    """Orders tasks so that the network stays valid. It runs each state once, and only as many as it can afford."""

    def __init__(self, case: DesignCase) -> None:
        self._case = case
        self._proofs: dict[frozenset[_Task], Proof] = {}
        self._done: frozenset[_Task] = frozenset()
        checked = len(case.baseline.safeguards()) + len(case.baseline.criteria.waived)
        run_cost = case.run_cost + (_OPENING_STEPS + checked * _SAFEGUARD_STEPS) * len(case.network.link_ids)
        self._max_runs = _MAX_LINK_STEPS // run_cost
        steps = sum(map(len, (case.to_close, case.changes.opened, case.changes.prvs, case.changes.diameters_mm)))
        self.each_step = steps * run_cost <= _EACH_STEP_LINK_STEPS

    def stages(self, groups: dict[int | None, list[_Task]]) -> Iterator[Stage]:
        """A stage for each district. Next is the safe one with least left to do; an unsafe one only if none is."""
        waiting = dict(groups)
        while waiting:
            by_work = sorted(waiting, key=lambda district: len(set(waiting[district]) - self._done))
            district = next((each for each in by_work if self._ordered(waiting[each])[1]), by_work[0])
            tasks, _ = self._ordered(waiting.pop(district))
            yield self._carry_out(district, tasks)

    def _ordered(self, tasks: list[_Task]) -> tuple[list[_Task], bool]:
        """The tasks still to do, each put off while it would break a rule; and whether that order is safe."""
        left = [task for task in tasks if task not in self._done]
        if not self._is_safe(left):
            return left, False
        order: list[_Task] = []
        while self.each_step and left:
            safe = next((task for task in left if self._is_safe([*order, task])), None)
            if safe is None:
                return order + left, False
            left.remove(safe)
            order.append(safe)
        return order + left, True

    def _carry_out(self, district: int | None, tasks: list[_Task]) -> Stage:
        steps = []
        for task in tasks:
            self._done |= {task}
            proven = task.work != "meter" and (self.each_step or task == tasks[-1])
            link = None if task.link is None else self._case.network.link_ids[task.link]
            steps.append(Step(work=task.work, link=link, proof=self._prove() if proven else None))
        return Stage(district=district, steps=steps, proof=self._prove())

    def _is_safe(self, further: list[_Task]) -> bool:
        proof = self._prove(further)
        return proof is None or proof.valid

    def _prove(self, further: Sequence[_Task] = ()) -> Proof | None:
        """The proof of the network with these tasks done too; None once no more runs can be afforded."""
        tasks = frozenset(task for task in self._done.union(further) if task.work != "meter")
        if tasks not in self._proofs and len(self._proofs) < self._max_runs:
            self._proofs[tasks] = _proof_of(self._case, tasks)
        return self._proofs.get(tasks)


def _proof_of(case: DesignCase, done: frozenset[_Task]) -> Proof:
    whole = case.changes
    built = Changes(
        districts=np.zeros_like(whole.districts),  # boundaries are open until the last valve
        closed=frozenset(link for link in whole.closed if _Task("valve", link) in done),
        opened=frozenset(link for link in whole.opened if _Task("reopen", link) in done),
        diameters_mm={link: size for link, size in whole.diameters_mm.items() if _Task("pipe", link) in done},
        roughness={link: value for link, value in whole.roughness.items() if _Task("pipe", link) in done},
        prvs={link: valve for link, valve in whole.prvs.items() if _Task("prv", link) in done},
        source_drop_m=whole.source_drop_m if _Task("sources") in done else 0.0,
        drops_base_head=whole.drops_base_head,
    )
    try:
        with case.design(built) as engine:
            run = case.baseline.simulate(engine)
    except EpanetError as error:
        halted = TrialFault.of(Fault("completion", str(error)))
        return Proof(valid=False, min_pressure_m=None, junction=None, faults=[halted])
    faults, checks = case.baseline.review(built, run)
    junction, pressure = case.worst_customer(run)
    return Proof(
        valid=not faults,
        min_pressure_m=pressure,
        junction=junction,
        faults=[TrialFault.of(fault) for fault in faults],
        breaks=waived_findings(checks, case.baseline.criteria.waived),
    )


def _devices_by_district(case: DesignCase) -> dict[int | None, list[_Task]]:
    """Each district's new meters, then its valves with the least missed first. A device belongs to both its sides."""
    meters = sorted(case.changes.meters - case.fitted_meters)
    valves = sorted(case.to_close, key=lambda link: (case.baseline.run.max_flow.value[link], link))
    tasks: dict[int | None, list[_Task]] = {}
    for task in [*(_Task("meter", link) for link in meters), *(_Task("valve", link) for link in valves)]:
        sides = [number for number in case.changes.districts[case.network.ends[task.link]].tolist() if number]
        for district in sides or [None]:
            tasks.setdefault(district, []).append(task)
    return tasks


def plan_commissioning(case: DesignCase) -> Commissioning:
    pipes = [_Task("pipe", link) for link in sorted(case.changes.diameters_mm)]
    reopened = [_Task("reopen", link) for link in sorted(case.changes.opened)]
    pressure = [_Task("prv", link) for link in sorted(case.changes.prvs)]
    if case.changes.source_drop_m:
        pressure.append(_Task("sources"))
    planner = _CommissioningPlanner(case)
    phases: list[dict[int | None, list[_Task]]] = [
        {None: [*pipes, *reopened]},
        _devices_by_district(case),
        {None: pressure},
    ]
    stages = [stage for groups in phases if any(groups.values()) for stage in planner.stages(groups)]
    steps_hold = all(step.proof.valid for stage in stages for step in stage.steps if step.proof)
    stages_hold = all(stage.proof and stage.proof.valid for stage in stages)
    return Commissioning(stages=stages, each_step=planner.each_step, valid=steps_hold and stages_hold)
