"""One study's model, held ready for question after question about its designs."""

import weakref
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter

from sectora.decision.age import AgeParameters, AgeReport, water_age
from sectora.decision.case import DesignCase
from sectora.decision.commissioning import Commissioning, plan_commissioning
from sectora.decision.edits import Edit, apply_edits
from sectora.decision.fire import FireParameters, FireReport, fire_flow
from sectora.decision.fire_margins import FireMargins, fire_margins
from sectora.decision.growth import GrowthParameters, GrowthReport, demand_growth
from sectora.decision.inlets import InletReport, inlet_losses
from sectora.decision.timeline import Timeline
from sectora.decision.trial import EditChecker, Trial
from sectora.design.changes import Changes, open_design
from sectora.design.compatibility import Compatibility, ExportChecker
from sectora.design.evaluator import Evaluator
from sectora.design.report import DesignReport, Result
from sectora.design.restoring import baseline_of, changes_of, judged_hours
from sectora.design.verification import judge
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.kinds import STUDIES
from sectora.messages import Message, joined
from sectora.network import Network
from sectora.study import Study

Edits = Sequence[Edit | Mapping[str, Any]]

_EDITS = TypeAdapter(list[Edit])
_TIMELINES_KEPT = 4  # a few designs to switch between; one can take 100 MB


class Workbench:
    """Judges by the rules, the period and the prices of the study that gave `result`. Not for several threads."""

    def __init__(self, network: Network, result: Result, scenarios: Iterable[Network] = ()) -> None:
        """`scenarios` are the study's further .inp files, if it had any."""
        self._network = network
        self._study: Study[Any, Evaluator] = STUDIES[result.kind]
        files = (scenario.source for scenario in scenarios)
        self._parameters = self._study.restore_parameters(result.parameters, result.waived, files, result.records)
        self._demand_factor = result.demand_factor
        self._hours = judged_hours(network, result)
        self._timelines: dict[str | None, Timeline] = {}

    @cached_property
    def _evaluator(self) -> Evaluator:
        return self._study.evaluator(self._network, self._parameters)

    @cached_property
    def _checker(self) -> EditChecker:
        checker = EditChecker(self._evaluator)
        weakref.finalize(self, checker.close)
        return checker

    def _case(self, design: DesignReport) -> DesignCase:
        return DesignCase.of(self._evaluator, changes_of(self._network, design))

    def _open(self, design: DesignReport | None) -> Engine:
        if design is None:
            return Engine(self._evaluator.baseline.network, self._demand_factor)
        return open_design(baseline_of(self._network, design), changes_of(self._network, design), self._demand_factor)

    def timeline(self, design: DesignReport | None = None) -> Timeline:
        """A design's values hour by hour; without one, the original's."""
        key = design.key if design else None
        timeline = self._timelines.pop(key, None)
        if timeline is None:
            with self._open(design) as engine:
                timeline = Timeline(engine, self._hours)
        self._timelines = dict([*self._timelines.items(), (key, timeline)][-_TIMELINES_KEPT:])
        return timeline

    def _edited(self, design: DesignReport, edits: Edits) -> Changes:
        case = self._case(design)
        return apply_edits(case.baseline.run, case.changes, _EDITS.validate_python(edits))

    def check(self, design: DesignReport, edits: Edits) -> Trial:
        """Make edits in order, and run EPANET once over the whole period to say what they break."""
        return self._checker.check(self._edited(design, edits))

    def edit(self, design: DesignReport, edits: Edits) -> DesignReport:
        """The edited design with all its figures. Raises `InputError` unless it is valid."""
        changes = self._edited(design, edits)
        if changes.key == changes_of(self._network, design).key:
            return design
        verdict = judge(self._evaluator, changes)[0]
        if verdict.report is None:
            raise InputError(joined(Message("decision.invalid_edit"), *(each.message for each in verdict.faults)))
        return verdict.report

    def water_age(self, design: DesignReport, **parameters: object) -> AgeReport:
        """The age of water, before and after. Takes `hours`."""
        return water_age(self._case(design), AgeParameters.model_validate(parameters))

    def fire_flow(self, design: DesignReport, **parameters: object) -> FireReport:
        """Fires, one at a time. Takes `junctions` or `sample` and `seed`, `flow_lps` and `residual_m`."""
        return fire_flow(self._case(design), FireParameters.model_validate(parameters))

    def fire_margins(self, design: DesignReport | None = None) -> FireMargins:
        """The margin of every hydrant, before and after; without a design, the original's alone."""
        return fire_margins(self._evaluator.baseline, changes_of(self._network, design) if design else None)

    def inlet_losses(self, design: DesignReport) -> InletReport:
        """The loss of each inlet in turn, with the closed valves to open."""
        return inlet_losses(self._case(design))

    def demand_growth(self, design: DesignReport, **parameters: object) -> GrowthReport:
        """Pressures as demand grows. Takes `factors`."""
        return demand_growth(self._case(design), GrowthParameters.model_validate(parameters))

    def compatibility(self, design: DesignReport) -> Compatibility:
        """What EPANET 2.2 makes of the design's export."""
        return ExportChecker(self._network, self._hours).check(design)

    def commissioning(self, design: DesignReport) -> Commissioning:
        """An order of work, with a proof of each state on the way."""
        return plan_commissioning(self._case(design))
