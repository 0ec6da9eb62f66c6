"""A pressure study, from a network to proven designs."""

from dataclasses import replace

from sectora.design.baseline import Baseline
from sectora.design.compatibility import halt_in_2_2
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.design.inheriting import inherited
from sectora.design.pressure_report import Optimizer, OptimizerRun, PressureReport, Site
from sectora.design.report import DesignReport, Objective
from sectora.design.rules import Fault
from sectora.design.verification import Verdict, judge
from sectora.errors import InputError
from sectora.messages import Message
from sectora.network import Network, Prv
from sectora.pressure.candidates import CandidateSites, candidate_sites
from sectora.pressure.cautions import Cautions
from sectora.pressure.constraints import PrvConstraints
from sectora.pressure.effort import PressureEffort
from sectora.pressure.infeasibility import explain, no_spare_pressure
from sectora.pressure.influence import rank_by_influence
from sectora.pressure.optimizers import check_installed, optimise
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.planner import IDLE_M, ValvePlanner, new_valves
from sectora.pressure.simulator import PrvSimulator, PrvTrial, SiteGroup
from sectora.pressure.sites import SiteFinder
from sectora.pressure.summary import summary
from sectora.pressure.timetable import Timetable
from sectora.study import Context, Study
from sectora.study.leak_calibration import leak_share, with_assumed_leakage, with_leakage

_USUAL_VALVES = 8  # the default maximum, where the sites do not imply one
_CURVE_POINTS = 60  # kept of an optimiser's progress: enough to draw it
_INFLUENCE_AT, _PLANNER_AT, _OPTIMIZERS_AT = 0.05, 0.15, 0.35  # the progress at which each stage starts


class PressureStudy(Study[PressureParameters, Evaluator]):
    """Place and set pressure-reducing valves against leakage, each design proven by EPANET."""

    kind = "pressure"
    title = Message("study.pressure")
    parameters = PressureParameters
    first_stage = Message("leakage.calibrating")
    summary = staticmethod(summary)

    def objectives(self, parameters: PressureParameters) -> list[Objective]:
        return [Objective(metric="prvs"), Objective(metric="leakage_m3_per_day")]

    def evaluator(self, network: Network, parameters: PressureParameters) -> Evaluator:
        calibrate = with_leakage if parameters.calibrates or network.leaks else with_assumed_leakage
        calibration = calibrate(network, parameters)
        baseline = Baseline(calibration.network, parameters, prepare=calibration.applied_to)
        if baseline.run.leakage_m3_per_day <= 0:
            raise InputError(Message("leakage.own_leaks_dry"))
        built = inherited(baseline)
        return Evaluator(
            baseline,
            Costs(baseline.network, DEFAULT_PRICES, built=built, prv_price=parameters.valve_price),
            water_price=parameters.water_price,
            leakage=calibration.recipe,
            built=built,
            warnings=calibration.warnings,
        )

    def search(self, context: Context[PressureParameters, Evaluator]) -> None:
        _Search(context).run()


class _Search:
    """Chooses and sets valves by the direct method, and then runs any other optimisers on the same valves."""

    def __init__(self, context: Context[PressureParameters, Evaluator]) -> None:
        self._context = context
        self._parameters = parameters = context.parameters
        check_installed(parameters.optimizer, *parameters.compare)
        run = context.baseline.run
        self._link_ids = run.network.link_ids
        with PrvSimulator(PrvConstraints(context.baseline), Timetable.of(run, parameters)) as simulator:
            self._untouched = simulator.run(simulator.timetable.no_valves)
        self._built = inherited(context.baseline)
        self._finder = SiteFinder(self._untouched, parameters)
        self._effort = PressureEffort(len(self._link_ids), len(run.instants), parameters.effort)
        self._cautions = Cautions(self._untouched)
        self._rejections: list[str] = []  # the first fault of each design that failed verification
        self._runs_others = parameters.optimizer != "direct" or bool(parameters.compare)
        self._details = context.result.pressure = PressureReport(
            leakage_source="assumed" if context.evaluator.leakage else "model",
            leak_share=leak_share(run),
            start_hour=run.network.start_clock_s / 3600,
        )
        if parameters.calibrates:
            self._details.leakage_source = "calibrated"

    def run(self) -> None:
        context = self._context
        context.warn_of_health(("halts", "unsupplied", "low_pressure", "tank_empties"))
        context.result.obstacle = no_spare_pressure(context.baseline)
        if context.result.obstacle:
            return
        candidates = candidate_sites(self._parameters.sites, self._finder, self._built, self._influential())
        context.warn(self._finder.warnings)
        plans = self._plan(candidates)
        if plans and self._runs_others:
            self._run_optimizers(plans)
        if context.result.designs:
            context.warn(self._cautions)
        if self._rejections:
            context.warn([Message("pressure.rejected", count=len(self._rejections), fault=self._rejections[-1])])
            context.result.obstacle = Message("pressure.all_rejected", fault=self._rejections[-1])
        elif not context.result.designs:
            context.result.obstacle = explain(context.baseline, self._parameters, candidates, self._finder.warnings)

    def _influential(self) -> SiteGroup:
        if self._parameters.sites not in ("auto", "influence"):
            return ()
        self._context.progress(_INFLUENCE_AT, Message("pressure.measuring_influence"), publish=True)
        threshold = self._parameters.influence_threshold
        ranking = rank_by_influence(self._untouched, self._finder, self._effort, threshold, self._context.progress)
        self._details.trial_settings_m = ranking.settings_m
        self._details.influence = ranking.rows
        return ranking.chosen

    def _plan(self, candidates: CandidateSites) -> list[SiteGroup]:
        """The best sites for each number of new valves."""
        context = self._context
        max_valves = self._parameters.max_valves
        if max_valves is None:
            usual = _USUAL_VALVES if self._parameters.sites in ("auto", "influence") else new_valves(candidates.all)
            max_valves = max(usual, new_valves(self._finder.picked))
        context.result.parameters["max_valves"] = max_valves
        context.progress(_PLANNER_AT, Message("pressure.choosing_valves"), publish=True)
        span = (_OPTIMIZERS_AT if self._runs_others else 1) - _PLANNER_AT
        planner = ValvePlanner(self._untouched, self._finder, self._effort, context.progress)
        plans: dict[int, SiteGroup] = {}
        for trial in planner.plan(candidates, max_valves):
            plans[new_valves(trial.sites)] = trial.sites
            self._cautions.see(trial)
            if self._parameters.optimizer == "direct":
                self._verify(trial, offer=True)
            context.progress(_PLANNER_AT + span * (max(plans) + 1) / (max_valves + 2))
        weighed = dict.fromkeys(site for group in (candidates.all, *planner.tried) for site in group)
        self._details.sites = [Site(pipe=self._link_ids[site.link], kind=site.kind) for site in weighed]
        return [plans[count] for count in sorted(plans)]

    def _verify(self, trial: PrvTrial, *, offer: bool) -> DesignReport | None:
        """The report on a trial's design, less any valve that never acts, if it is valid."""
        prvs = {
            site.link: Prv(site.outlet, trial.simulator.timetable.settings_m(settings))
            for site, settings, taken in zip(trial.sites, trial.settings_m.T, trial.throttling_m, strict=True)
            if taken >= IDLE_M
        }
        if not prvs:
            return None
        changes = replace(self._built, prvs=prvs)
        verdict, _ = judge(self._context.evaluator, changes)
        if verdict.report and (halt := halt_in_2_2(self._context.baseline, changes)):
            verdict = Verdict((Fault("completion", halt),))
        if offer and verdict.report:
            self._context.offer(verdict.report)
        elif offer:
            self._rejections.append(verdict.faults[0].message)
        return verdict.report

    def _run_optimizers(self, plans: list[SiteGroup]) -> None:
        """The chosen optimiser sets every plan afresh, and all of them are compared on the largest."""
        parameters = self._parameters
        chosen = parameters.optimizer
        largest = plans[-1]
        tasks: list[tuple[Optimizer, SiteGroup]] = [(chosen, sites) for sites in plans if chosen != "direct"]
        evaluations = parameters.evaluations or self._effort.evaluations(max(len(tasks), len(parameters.compare)))
        tasks = list(dict.fromkeys([*tasks, ("direct", largest), *((each, largest) for each in parameters.compare)]))
        self._details.compared_valves = [self._link_ids[site.link] for site in largest]
        for done, (optimizer, sites) in enumerate(tasks):
            fraction = _OPTIMIZERS_AT + (1 - _OPTIMIZERS_AT) * done / len(tasks)
            self._context.progress(fraction, Message("pressure.running_optimizers"), publish=True)
            log = optimise(optimizer, self._untouched, sites, evaluations, parameters.seed, self._context.progress)
            report = self._verify(log.best, offer=optimizer == chosen) if log.best else None
            if sites == largest:
                row = OptimizerRun(
                    optimizer=optimizer,
                    evaluations=log.simulator.evaluations,
                    leakage_m3_per_day=report.metrics.leakage_m3_per_day if report else None,
                    leakage_saved=report.metrics.leakage_saved if report else None,
                    curve=log.curve[: -1 : len(log.curve) // _CURVE_POINTS + 1] + log.curve[-1:],
                )
                self._details.optimizers.append(row)
