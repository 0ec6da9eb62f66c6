"""The commissioning order, in the numbers of the schedule of devices."""

from dataclasses import dataclass, replace
from itertools import groupby

from sectora.decision.commissioning import Proof, Stage, plan_commissioning
from sectora.export import schedule
from sectora.export.context import Device, ExportContext
from sectora.export.table import Column, Table, tabulate


@dataclass(frozen=True)
class Job:
    """One piece of work. Lowering the sources has no device."""

    device: Device | None
    proof: Proof | None


@dataclass(frozen=True)
class WorkStage:
    number: int
    district: int | None
    jobs: list[Job]
    proof: Proof | None


class WorkOrder:
    """The web app's order, with each district's source meters first, and without the meters that exist."""

    def __init__(self, context: ExportContext) -> None:
        self._context = context
        self._devices = {(each.kind, schedule.link_names(context, each)): each for each in context.devices}
        self._at_sources = [each for each in context.devices if each.kind == "source_meter" and not each.existing]
        self._at_sources.sort(key=lambda each: schedule.is_at_tank(context, each))
        self.stages: list[WorkStage] = []
        self._each_step = True
        if context.design.audit or not context.result.sequence:  # a programme of renewal is an order already
            plan = plan_commissioning(context.case)
            self._each_step = plan.each_step
            planned = {stage.district for stage in plan.stages}
            apart = sorted({int(context.districts[each.upstream]) for each in self._at_sources} - planned)
            stages = [*plan.stages, *(Stage(district=number, steps=[], proof=None) for number in apart)]
            self.stages = [WorkStage(at, s.district, self._jobs(s), s.proof) for at, s in enumerate(stages, 1)]

    def _jobs(self, stage: Stage) -> list[Job]:
        districts = self._context.districts
        jobs = [Job(each, None) for each in self._at_sources if districts[each.upstream] == stage.district]
        for step in stage.steps:
            device = None if step.work == "sources" or step.link is None else self._devices[step.work, step.link]
            if not (device and device.kind == "meter" and device.existing):
                jobs.append(Job(device, step.proof))
        return jobs

    def _district(self, stage: WorkStage) -> str | int | None:
        return stage.district and self._context.called(stage.district)

    def _action(self, job: Job) -> str:
        return schedule.action(self._context, job.device) if job.device else self._context.say("Lower the sources")

    def _verdict(self, proof: Proof) -> str:
        word = self._context.locale.word
        broken = [word(fault.message) for fault in proof.faults] + ([word(proof.breaks)] if proof.breaks else [])
        return " ".join([self._context.say("Broken") + ".", *broken]) if broken else self._context.say("Passed")

    def _stage_verdict(self, stage: WorkStage) -> str:
        """Of the first state that fails on the way, or else of the last."""
        proof = next((job.proof for job in stage.jobs if job.proof and not job.proof.valid), stage.proof)
        if proof:
            return self._verdict(proof)
        return self._context.say("Not simulated" if any(map(_changes_flow, stage.jobs)) else "Changes no flow")

    def _work(self, stage: WorkStage) -> str:
        parts = []
        for action, jobs in groupby(stage.jobs, self._action):
            numbers = ", ".join(str(job.device.number) for job in jobs if job.device)
            parts.append(f"{action}: {self._context.say('No.')} {numbers}." if numbers else f"{action}.")
        return " ".join(parts) or self._context.say("Earlier stages complete it.")

    def _note(self) -> str:
        notes = ["Work in this order, by the numbers of the table of devices."]
        if self._each_step:
            notes.append("EPANET ran the whole period after each step that changes a flow.")
        else:
            notes.append("The network is large, so EPANET ran the whole period only at the end of a stage.")
        if any(stage.proof is None and any(map(_changes_flow, stage.jobs)) for stage in self.stages):
            notes.append("Some stages were not simulated, to bound the time.")
        if self._context.lacks_scenarios:
            notes.append("The study's other scenarios were not given, and are not checked here.")
        said = [self._context.say(note) for note in notes]
        if (factor := self._context.result.demand_factor) != 1:
            figure = self._context.locale.number(factor, "index")
            said.append(self._context.say("Demand is {factor} times the model's.", factor=figure))
        return " ".join(said)

    def by_stage(self) -> Table:
        columns: list[Column[WorkStage]] = [
            ("Stage", "count", lambda stage: stage.number),
            ("District", "count", self._district),
            ("Work", None, self._work),
            ("Lowest pressure", "pressure", lambda stage: stage.proof.min_pressure_m if stage.proof else None),
            ("Result", None, self._stage_verdict),
        ]
        return replace(tabulate(self._context.locale, "Commissioning order", columns, self.stages), note=self._note())

    def by_step(self) -> Table:
        context = self._context

        def verdict(job: Job) -> str:
            if job.proof:
                return self._verdict(job.proof)
            return context.say("Not simulated" if _changes_flow(job) else "Changes no flow")

        columns: list[Column[tuple[WorkStage, Job]]] = [
            ("Stage", "count", lambda row: row[0].number),
            ("District", "count", lambda row: self._district(row[0])),
            ("No.", "count", lambda row: row[1].device.number if row[1].device else None),
            ("Action", None, lambda row: self._action(row[1])),
            ("Link", None, lambda row: schedule.link_names(context, row[1].device) if row[1].device else None),
            ("Lowest pressure", "pressure", lambda row: row[1].proof.min_pressure_m if row[1].proof else None),
            ("Junction", None, lambda row: row[1].proof.junction if row[1].proof else None),
            ("Result", None, lambda row: verdict(row[1])),
        ]
        rows = [(stage, job) for stage in self.stages for job in stage.jobs]
        return tabulate(context.locale, "Commissioning order", columns, rows)


def _changes_flow(job: Job) -> bool:
    return job.device is None or job.device.kind not in ("meter", "source_meter")
