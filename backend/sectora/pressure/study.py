"""A pressure study, from a network to proven designs."""

from sectora.design.baseline import Baseline
from sectora.design.bursts import Bursts
from sectora.design.costs import DEFAULT_PRICES, Costs
from sectora.design.evaluator import Evaluator
from sectora.design.inheriting import inherited
from sectora.design.pressure_report import Optimizer, OptimizerRun, PressureReport, Site, Yardstick
from sectora.design.prv_prices import PrvCatalogue
from sectora.design.report import Objective
from sectora.errors import InputError
from sectora.messages import Message, joined
from sectora.network import Network
from sectora.pressure.candidates import CandidateSites, candidate_sites
from sectora.pressure.cautions import Cautions
from sectora.pressure.closures import with_closures
from sectora.pressure.constraints import PrvConstraints
from sectora.pressure.effort import FireEffort, PressureEffort
from sectora.pressure.exchanges import propose
from sectora.pressure.fire_duty import FireDuty
from sectora.pressure.held_back import held_back
from sectora.pressure.infeasibility import explain, no_spare_pressure
from sectora.pressure.influence import rank_by_influence
from sectora.pressure.objective import metric_of, pressure_weights, share_saved
from sectora.pressure.optimizers import check_installed, optimise
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.planner import LEAST_SAVING, ValvePlanner
from sectora.pressure.proving import Proof, Prover
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.sites import SiteFinder
from sectora.pressure.summary import summary
from sectora.pressure.timetable import Timetable
from sectora.pressure.trial import PrvTrial, SiteGroup, new_valves
from sectora.pressure.yardstick import score_with_every_valve
from sectora.study import Context, Study
from sectora.study.leak_calibration import leak_share, with_assumed_leakage, with_leakage
from sectora.study.supply_by_turns import shut_off

_USUAL_VALVES = 8  # the default maximum, where the sites do not imply one
_BLAMED_SETS = 4  # with no design: the sets of valves that are tried without safeguards, to see if one is the cause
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
        return [Objective(metric="prvs"), Objective(metric=metric_of(parameters))]

    def evaluator(self, network: Network, parameters: PressureParameters) -> Evaluator:
        needs_leaks = parameters.objective == "leakage"
        calibrate = (
            with_assumed_leakage if needs_leaks and not (parameters.calibrates or network.leaks) else with_leakage
        )
        calibration = calibrate(network, parameters)
        baseline = Baseline(calibration.network, parameters, prepare=calibration.applied_to)
        if needs_leaks and baseline.run.leakage_m3_per_day <= 0:
            raise InputError(shut_off(baseline.run) or Message("leakage.own_leaks_dry"))
        built = inherited(baseline)
        return Evaluator(
            baseline,
            Costs(baseline.network, DEFAULT_PRICES, built=built),
            water_price=parameters.water_price,
            leakage=calibration.recipe,
            built=built,
            warnings=calibration.warnings,
            prv_catalogue=PrvCatalogue(parameters.valve_prices, parameters.valve_price),
            bursts=None if parameters.burst_rate is None else Bursts(parameters.burst_rate, parameters.repair_cost),
        )

    def search(self, context: Context[PressureParameters, Evaluator]) -> None:
        """Savings that come of starving a tank are offered only if there are no others, and are marked."""
        context.warn_of_health(("halts", "unsupplied", "low_pressure", "tank_empties"))
        result = context.result
        result.parameters["pressure_margin"] = context.parameters.valve_margin_m
        warnings = list(result.warnings)
        honest = _Search(context, tanks_refilled=not context.parameters.no_safeguards)
        honest.run()
        if not result.designs and honest.refills_tanks:
            result.warnings = warnings
            _Search(context, tanks_refilled=False, marked_by=honest).run()


class _Search:
    """Chooses and sets valves by the direct method, and then runs any other optimisers on the same valves."""

    def __init__(
        self,
        context: Context[PressureParameters, Evaluator],
        *,
        tanks_refilled: bool,
        marked_by: "_Search | None" = None,
    ) -> None:
        self._context = context
        self._marked_by = marked_by
        self._parameters = parameters = context.parameters
        check_installed(parameters.optimizer, *parameters.compare)
        run = context.baseline.run
        self._link_ids = run.network.link_ids
        self._timetable = Timetable.of(run, parameters)
        self._duty = FireDuty.of(context.baseline, self._timetable)
        self._effort = PressureEffort(len(self._link_ids), len(run.instants), parameters.effort, fires=bool(self._duty))
        weights = pressure_weights(parameters, run)
        self._constraints = PrvConstraints(context.baseline, tanks_refilled=tanks_refilled, pressure_weights=weights)
        self.refills_tanks = bool(self._constraints.tanks.refilled.any())
        self._untouched = self._without_valves(self._effort.rough_fires)
        self._built = inherited(context.baseline)
        self._finder = SiteFinder(self._untouched, parameters)
        self._prover = Prover(context.evaluator, self._built, self._untouched, self._effort, context.progress)
        self._cautions = Cautions(self._untouched)
        self._plans: dict[int, SiteGroup] = {}  # the best sites for each number of new valves
        self._tried: list[SiteGroup] = []
        self._boldest = self._untouched  # of all trials, however many valves they had
        self._offered: list[PrvTrial] = []
        self._rejections: dict[int, str] = {}  # likewise, the first fault of a design that failed verification
        self._runs_others = parameters.optimizer != "direct" or bool(parameters.compare)
        self._details = context.result.pressure = PressureReport(
            leakage_source="assumed" if context.evaluator.leakage else "model",
            leak_share=leak_share(run),
            start_hour=run.network.start_clock_s / 3600,
        )
        if parameters.calibrates:
            self._details.leakage_source = "calibrated"
        elif not run.network.leaks:
            self._details.leakage_source = "none"

    def _without_valves(self, fires: FireEffort) -> PrvTrial:
        with PrvSimulator(self._constraints.with_fires(self._duty, fires), self._timetable) as simulator:
            return simulator.run(self._timetable.no_valves)

    def starved_by(self, trial: PrvTrial) -> list[str]:
        """The tanks that another search's trial does not refill."""
        with PrvSimulator(self._constraints, self._timetable, trial.sites) as simulator:
            return [
                self._context.baseline.network.node_ids[tank] for tank in simulator.run(trial.settings_m).starved_tanks
            ]

    def run(self) -> None:
        context = self._context
        context.result.obstacle = no_spare_pressure(context.baseline)
        if context.result.obstacle:
            return
        candidates = candidate_sites(self._parameters.sites, self._finder, self._built, self._influential())
        context.warn(self._finder.warnings)
        self._plan(candidates)
        if self._plans and self._runs_others:
            self._run_optimizers([self._plans[count] for count in sorted(self._plans)])
        if context.result.designs:
            context.warn(self._cautions)
            self._details.yardstick = self._yardstick(candidates)
            context.result.held_back = self._held_back()
        if faults := list(self._rejections.values()):
            context.warn([Message("pressure.rejected", count=len(faults), fault=faults[-1])])
            context.result.obstacle = Message("pressure.all_rejected", fault=faults[-1])
        elif not context.result.designs:
            context.result.obstacle = self._held_back() or explain(
                context.baseline, self._parameters, candidates, self._finder.warnings
            )

    def _held_back(self) -> Message | None:
        """For the valves that save most; or with no design, for the first that were tried."""
        context = self._context
        boldest = min(self._offered, key=lambda trial: trial.score, default=None)
        groups = [boldest.sites] if boldest else self._tried[:_BLAMED_SETS]
        terms = context.evaluator, self._parameters, self._built, self._untouched
        return held_back(*terms, groups, self._most_saved(), context.progress)

    def _most_saved(self) -> float:
        before, designs = self._context.baseline.run, self._context.result.designs
        return max((share_saved(self._parameters, before, design.metrics) for design in designs), default=0.0)

    def _yardstick(self, candidates: CandidateSites) -> Yardstick:
        """From the flows of today, of the best design and of the boldest trial, whichever allow most."""
        fits = self._finder.fits & candidates.anywhere
        fits[[site.link for site in candidates.all]] = True
        trials = {self._untouched, self._boldest, min(self._offered, key=lambda trial: trial.score)}
        saved = 1 - min(score_with_every_valve(trial, fits) for trial in trials) / self._untouched.score
        count, best = int(fits.any(axis=1).sum()), self._most_saved()
        return Yardstick(candidates=count, saved=max(saved, best), best_saved=best, of=self._parameters.objective)

    def _influential(self) -> SiteGroup:
        if self._parameters.sites not in ("auto", "influence"):
            return ()
        self._context.progress(_INFLUENCE_AT, Message("pressure.measuring_influence"), publish=True)
        threshold = self._parameters.influence_threshold
        ranking = rank_by_influence(self._untouched, self._finder, self._effort, threshold, self._context.progress)
        self._details.trial_settings_m = ranking.settings_m
        self._details.influence = ranking.rows
        return ranking.chosen

    def _plan(self, candidates: CandidateSites) -> None:
        context = self._context
        max_valves = self._parameters.max_valves
        if max_valves is None:
            usual = _USUAL_VALVES if self._parameters.sites in ("auto", "influence") else new_valves(candidates.all)
            max_valves = max(usual, new_valves(self._finder.picked))
        context.result.parameters["max_valves"] = max_valves
        context.progress(_PLANNER_AT, Message("pressure.choosing_valves"), publish=True)
        span = (_OPTIMIZERS_AT if self._runs_others else 1) - _PLANNER_AT
        closes = candidates.anywhere and not self._built.districts.any()  # a district has no closed pipes inside

        def accept(trial: PrvTrial) -> PrvTrial | None:
            accepted = self._proven(trial, closes=closes) if self._parameters.optimizer == "direct" else trial
            if accepted:
                self._plans[new_valves(trial.sites)] = trial.sites
                self._cautions.see(accepted)
            context.progress(_PLANNER_AT + span * (new_valves(trial.sites) + 1) / (max_valves + 2))
            return accepted

        proposals = propose(self._untouched, self._finder, candidates, max_valves, self._effort, context.progress)
        planner = ValvePlanner(self._untouched, self._finder, self._effort, context.progress, accept)
        planner.plan(candidates, max_valves, proposals)
        self._boldest = planner.boldest
        self._tried = [sites for sites in planner.tried if new_valves(sites) <= max_valves]
        weighed = dict.fromkeys(site for group in (candidates.all, *planner.tried) for site in group)
        self._details.sites = [Site(pipe=self._link_ids[site.link], kind=site.kind) for site in weighed]

    def _proven(self, trial: PrvTrial, *, closes: bool) -> PrvTrial | None:
        """Offer a trial's design. Returns what the planner should go on from: the gentler of it and what was proven."""
        proof = self._prover.finish(trial)
        gentle = proof.trial
        if closes and proof.report:
            proof = with_closures(proof, self._prover, self._effort, self._context.progress)
        self._offer(proof)
        if not self._prover.backs_off:
            return trial
        return max(trial, gentle, key=lambda each: each.score) if proof.report else None

    def _offer(self, proof: Proof) -> None:
        trial, report, count = proof.trial, proof.report, new_valves(proof.trial.sites)
        if report is None:
            if proof.fault:
                self._rejections[count] = proof.fault.message
            return
        self._rejections.pop(count, None)
        rivals = (self._untouched, *(each for each in self._offered if new_valves(each.sites) <= count))
        gain = min(each.score for each in rivals) - trial.score
        if self._prover.backs_off and gain < LEAST_SAVING * self._untouched.score:
            return
        if self._marked_by and (tanks := self._marked_by.starved_by(trial)):
            starved = Message("pressure.tanks_starved", nodes=tanks)
            report.breaks = joined(report.breaks, starved) if report.breaks else starved
            self._context.warn([Message("pressure.only_by_starving")])
        self._offered.append(trial)
        self._context.offer(report)

    def _run_optimizers(self, plans: list[SiteGroup]) -> None:
        """The chosen optimiser sets every plan afresh, and all of them are compared on the largest."""
        parameters = self._parameters
        chosen = parameters.optimizer
        largest = plans[-1]
        tasks: list[tuple[Optimizer, SiteGroup]] = [(chosen, sites) for sites in plans if chosen != "direct"]
        untouched = self._without_valves(self._effort.last_fires)
        designs, fire_hours = max(len(tasks), len(parameters.compare)), len(untouched.simulator.constraints.fire_hours)
        evaluations = parameters.evaluations or self._effort.evaluations(designs, fire_hours)
        tasks = list(dict.fromkeys([*tasks, ("direct", largest), *((each, largest) for each in parameters.compare)]))
        self._details.compared_valves = [self._link_ids[site.link] for site in largest]
        for done, (optimizer, sites) in enumerate(tasks):
            fraction = _OPTIMIZERS_AT + (1 - _OPTIMIZERS_AT) * done / len(tasks)
            self._context.progress(fraction, Message("pressure.running_optimizers"), publish=True)
            log = optimise(optimizer, untouched, sites, evaluations, parameters.seed, self._context.progress)
            proof = self._prover.prove(log.best) if log.best else None
            report = proof.report if proof else None
            if proof and optimizer == chosen:
                self._offer(proof)
            if sites == largest:
                row = OptimizerRun(
                    optimizer=optimizer,
                    evaluations=log.simulator.evaluations,
                    leakage_m3_per_day=report.metrics.leakage_m3_per_day if report else None,
                    leakage_saved=report.metrics.leakage_saved if report else None,
                    curve=log.curve[: -1 : len(log.curve) // _CURVE_POINTS + 1] + log.curve[-1:],
                )
                self._details.optimizers.append(row)
