"""The pressure study: where to put reducing valves, how to set them, and what water that saves."""

from sectora.design.evaluator import Evaluator
from sectora.design.report import Result
from sectora.messages import Message
from sectora.network import Network
from sectora.pressure.chain import evaluator_for, run_chain
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.summary import summary
from sectora.study import Observer, Study, run_study

__all__ = ["STUDY", "PressureParameters", "plan_pressure"]


class PressureStudy(Study[PressureParameters, Evaluator]):
    """Place and set pressure-reducing valves against leakage, each design proven by EPANET."""

    kind = "pressure"
    title = Message("study.pressure")
    parameters = PressureParameters
    evaluator = staticmethod(evaluator_for)
    run_chain = staticmethod(run_chain)
    summary = staticmethod(summary)
    objectives = search = None


STUDY = PressureStudy()


def plan_pressure(
    network: Network, parameters: PressureParameters | None = None, *, on_progress: Observer | None = None
) -> Result:
    """Find a front of valves against leakage, or raise `NoValidDesignError` if no valve would save anything."""
    return run_study(STUDY, network, parameters or PressureParameters(), on_progress, 1)
