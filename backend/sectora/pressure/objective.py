"""What a pressure study lowers: the leakage, or the average zone pressure."""

from sectora.arrays import Floats
from sectora.design.report import Metrics
from sectora.design.zone_pressure import ZonePressures
from sectora.hydraulics.period import Run
from sectora.pressure.parameters import PressureParameters


def metric_of(parameters: PressureParameters) -> str:
    return "leakage_m3_per_day" if parameters.objective == "leakage" else "average_zone_pressure_m"


def _zone_pressures(parameters: PressureParameters, run: Run) -> ZonePressures:
    """The junctions weigh as they do in the reported figure: by any imported customers."""
    return ZonePressures(run, parameters.counted_connections(run.network))


def pressure_weights(parameters: PressureParameters, run: Run) -> Floats | None:
    """By node, if the objective is their weighted pressure."""
    return None if parameters.objective == "leakage" else _zone_pressures(parameters, run).shares()


def share_saved(parameters: PressureParameters, before: Run, after: Metrics) -> float:
    if parameters.objective == "leakage":
        return after.leakage_saved or 0
    return 1 - (after.average_zone_pressure_m or 0) / _zone_pressures(parameters, before).average_m()
