"""The pressure study: where to put reducing valves, how to set them, and what water that saves."""

from sectora.design.report import Result
from sectora.network import Network
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.study import PressureStudy
from sectora.study import Observer, run_study

__all__ = ["STUDY", "PressureParameters", "plan_pressure"]

STUDY = PressureStudy()


def plan_pressure(
    network: Network, parameters: PressureParameters | None = None, *, on_progress: Observer | None = None
) -> Result:
    """Find a front of valves against leakage, or raise `NoValidDesignError` if no valve would save anything."""
    return run_study(STUDY, network, parameters or PressureParameters(), on_progress, 1)
