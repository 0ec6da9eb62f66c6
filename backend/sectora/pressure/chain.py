"""A pressure study, from a network to proven designs."""

from dataclasses import replace

from sectora.design.baseline import Baseline
from sectora.design.changes import Changes
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.design.inheriting import inherited
from sectora.design.inspection import find_issues
from sectora.design.leak_calibration import Calibration, leak_share, with_leakage
from sectora.design.pressure_report import Optimizer, OptimizerRun, PressureReport, Site
from sectora.design.report import DesignReport, Objective, Result
from sectora.design.rules import Fault
from sectora.design.verification import judge
from sectora.errors import InputError
from sectora.network import Network
from sectora.pressure.bench import Bench, Trial
from sectora.pressure.cautions import Cautions
from sectora.pressure.direct import Record
from sectora.pressure.effort import Effort
from sectora.pressure.influence import Ranking
from sectora.pressure.limits import Limits
from sectora.pressure.menus import menu_of, rank_influence
from sectora.pressure.obstacles import explain, no_spare_pressure
from sectora.pressure.optimizers import check_installed, optimise
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.planner import IDLE_M, Menu, Planner, bought
from sectora.pressure.sites import Group, Sites
from sectora.pressure.timetable import Timetable
from sectora.study import Observer, Progress, merge

_ASSUMED_SHARES = (0.2, 0.1, 0.05)
_USUAL_VALVES = 8
_CURVE_POINTS = 60


def _assumed(network: Network, parameters: PressureParameters, share: float, *smaller: float) -> Calibration:
    """With the first of these leak shares that the network can bear."""
    try:
        calibration = with_leakage(network, parameters.model_copy(update={"leak_share": share}))
    except InputError:
        if not smaller:
            raise
        return _assumed(network, parameters, *smaller)
    note = (
        f"The model has no leakage and none was given, so {share:.0%} of system input is assumed to "
        "leak. Give your own leak share before you rely on the savings."
    )
    return replace(calibration, warnings=(note, *calibration.warnings))


def _prepared(network: Network, parameters: PressureParameters) -> tuple[Evaluator, Changes, list[str]]:
    """The evaluator, the districts that the file came with, and what the user should know of its leakage."""
    known = parameters.calibrates or network.leaks
    calibration = with_leakage(network, parameters) if known else _assumed(network, parameters, *_ASSUMED_SHARES)
    baseline = Baseline(calibration.network, parameters)
    if baseline.run.leakage_m3_per_day <= 0:
        raise InputError("The model's own leaks lose no water. Remove them, and give a leak share instead.")
    built = inherited(baseline)
    costs = Costs(baseline.network, DEFAULT_PRICES, built=built, prv_price=parameters.valve_price)
    evaluator = Evaluator(baseline, costs, water_price=parameters.water_price, leakage=calibration.recipe, built=built)
    return evaluator, built, list(calibration.warnings)


def evaluator_for(network: Network, parameters: PressureParameters) -> Evaluator:
    return _prepared(network, parameters)[0]


class _Chain:
    def __init__(self, network: Network, parameters: PressureParameters, observer: Observer) -> None:
        self._parameters, self._observer, self._progress = parameters, observer, Progress(0.0, "Calibrating leakage")
        for optimizer in (parameters.optimizer, *parameters.compare):
            check_installed(optimizer)
        self._tick()
        self._evaluator, self._built, notes = _prepared(network, parameters)
        self._baseline = baseline = self._evaluator.baseline
        with Bench(Limits(baseline), Timetable.of(baseline.run, parameters), ()) as bench:
            self._untouched = bench.run(bench.timetable.no_valves)
        self._effort = Effort(len(network.link_ids), len(baseline.run.instants), parameters.effort)
        self._details = PressureReport(
            leakage_source="calibrated" if parameters.calibrates else "model" if network.leaks else "assumed",
            leak_share=leak_share(baseline.run),
            start_hour=network.start_clock_s / 3600,
        )
        self._result = self._outline(notes)
        self._designs: list[DesignReport] = []
        self._faults: tuple[Fault, ...] = ()
        self._cautions = Cautions(self._untouched)

    def _outline(self, notes: list[str]) -> Result:
        baseline = self._baseline
        filled = {"min_pressure": baseline.min_pressure_m, "resilience_pressure": baseline.resilience_pressure_m}
        issues = find_issues(baseline.run, baseline.min_pressure_m)
        told = [str(issue) for issue in issues if issue.code in ("halts", "unsupplied", "low_pressure", "tank_empties")]
        return Result(
            kind="pressure",
            parameters=self._parameters.model_dump(mode="json") | filled,
            nodes=list(baseline.network.node_ids),
            objectives=[Objective(metric="prvs"), Objective(metric="leakage_m3_per_day")],
            original=self._evaluator.original(),
            designs=[],
            warnings=[*notes, *told],
        )

    def _tick(self) -> None:
        self._observer(self._progress)

    def _advance(self, fraction: float, stage: str) -> None:
        self._progress = Progress(fraction, stage)
        self._observer(replace(self._progress, result=self._front()))

    def _front(self) -> Result:
        return merge([self._result.model_copy(update={"designs": self._designs, "pressure": self._details})])

    def run(self) -> Result:
        parameters, sites = self._parameters, Sites(self._untouched, self._parameters)
        sites.picked()
        if obstacle := no_spare_pressure(self._baseline):
            return self._front().model_copy(update={"obstacle": obstacle})
        ranking = Ranking([], [], ())
        if parameters.sites in ("auto", "influence"):
            self._advance(0.05, "Measuring influence")
            ranking = rank_influence(self._untouched, sites, self._effort, parameters.influence_threshold, self._tick)
        menu = menu_of(parameters, sites, self._built, ranking)
        self._result.warnings += sites.notes
        self._details = self._details.model_copy(
            update={"trial_settings_m": ranking.settings_m, "influence": ranking.rows}
        )
        plans = self._plan(sites, menu)
        if plans and (parameters.optimizer != "direct" or parameters.compare):
            self._run_published(plans)
        result = self._front()
        if not result.designs:
            return result.model_copy(
                update={"obstacle": explain(self._baseline, parameters, menu, sites, self._faults)}
            )
        return result.model_copy(update={"warnings": [*result.warnings, *self._cautions]})

    def _plan(self, sites: Sites, menu: Menu) -> list[Group]:
        parameters, ids = self._parameters, self._baseline.network.link_ids
        most = parameters.max_valves
        if most is None:
            most = _USUAL_VALVES if parameters.sites in ("auto", "influence") else bought(menu.places)
            most = max(most, bought(sites.picked()))
        self._result.parameters["max_valves"] = most
        alone = parameters.optimizer == "direct" and not parameters.compare
        planner = Planner(self._untouched, sites, self._effort, self._tick)
        plans: dict[int, Group] = {}
        self._advance(0.15, "Choosing valves")
        for trial in planner.plan(menu, most):
            plans[bought(trial.bench.places)] = trial.bench.places
            self._cautions.see(trial)
            if parameters.optimizer == "direct" and (report := self._proven(trial)):
                self._designs.append(report)
            done = (max(plans) + 1) / (most + 2)
            self._advance(0.15 + (0.85 if alone else 0.2) * done, "Choosing valves")
        weighed = [
            Site(pipe=ids[place.link], kind=place.kind) for place in dict.fromkeys([*menu.places, *planner.tried])
        ]
        self._details = self._details.model_copy(update={"sites": weighed})
        return [plans[count] for count in sorted(plans)]

    def _proven(self, trial: Trial) -> DesignReport | None:
        """A valve that never acts is left out."""
        changes = trial.bench.changes(self._built, trial.settings_m)
        taken = dict(zip((place.link for place in trial.bench.places), trial.throttling_m, strict=True))
        acting = {link: valve for link, valve in changes.prvs.items() if taken[link] >= IDLE_M}
        if not acting:
            return None
        verdict = judge(self._evaluator, replace(changes, prvs=acting))[0]
        self._faults = verdict.faults or self._faults
        return verdict.report

    def _run_published(self, plans: list[Group]) -> None:
        """The direct method has chosen the valves, and the others set them afresh."""
        parameters, ids, last = self._parameters, self._baseline.network.link_ids, plans[-1]
        chosen = parameters.optimizer
        tasks: list[tuple[Optimizer, Group]] = [(chosen, places) for places in plans if chosen != "direct"]
        evaluations = parameters.evaluations or self._effort.evaluations(max(len(tasks), len(parameters.compare)))
        tasks += [(each, last) for each in dict.fromkeys(("direct", *parameters.compare)) if (each, last) not in tasks]
        rows: list[OptimizerRun] = []
        for done, (optimizer, places) in enumerate(tasks):
            self._advance(0.35 + 0.65 * done / len(tasks), "Running optimizers")
            record = optimise(optimizer, self._untouched, places, evaluations, parameters.seed, self._tick)
            report = self._proven(record.best) if record.best else None
            if report and optimizer == chosen:
                self._designs.append(report)
            if places == last:
                rows = [*rows, _row(optimizer, record, report)]
                compared = {"compared_valves": [ids[place.link] for place in last], "optimizers": rows}
                self._details = self._details.model_copy(update=compared)


def _row(optimizer: Optimizer, record: Record, report: DesignReport | None) -> OptimizerRun:
    curve = record.curve[:-1][:: len(record.curve) // _CURVE_POINTS + 1] + record.curve[-1:]
    return OptimizerRun(
        optimizer=optimizer,
        evaluations=record.bench.evaluations,
        leakage_m3_per_day=report.metrics.leakage_m3_per_day if report else None,
        leakage_saved=report.metrics.leakage_saved if report else None,
        curve=curve,
    )


def run_chain(network: Network, parameters: PressureParameters, index: int, observer: Observer) -> Result:
    return _Chain(network, parameters, observer).run()
