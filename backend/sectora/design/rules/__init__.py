"""The rules that a design must keep. Each is written once, here, and every study, edit and search takes it from here.

To add one, write a `Rule` in this folder and list it in `RULES`. If it has parameters, list those in `Criteria`.
"""

from pydantic import Field

from sectora.design.rules.boundaries import Boundaries
from sectora.design.rules.customers import CustomerCriteria
from sectora.design.rules.delivery import Delivery
from sectora.design.rules.fire import FireCriteria, FireFlow
from sectora.design.rules.junction_pressure import JunctionCriteria, JunctionPressure
from sectora.design.rules.margin import PressureMargin
from sectora.design.rules.operation import Completion, Pumps, Supply
from sectora.design.rules.period import PeriodCriteria, WholeDay
from sectora.design.rules.pressure import MaximumPressure, MinimumPressure, NegativePressure, PressureCriteria
from sectora.design.rules.relief import ReliefValves
from sectora.design.rules.rule import Fault, Limits, Margin, Probe, Rule, Safeguard
from sectora.design.rules.scenarios import ScenarioCriteria, Scenarios
from sectora.design.rules.tanks import TankFilling, TankLevels
from sectora.design.rules.velocity import MaximumVelocity, VelocityCriteria
from sectora.design.rules.water_age import AgeCriteria, WaterAge

__all__ = ["RULES", "Criteria", "Fault", "Limits", "Margin", "Probe", "Rule", "Safeguard"]

RULES: list[type[Rule]] = [
    Supply,
    Completion,
    WholeDay,
    MinimumPressure,
    PressureMargin,
    TankLevels,
    MaximumPressure,
    MaximumVelocity,
    Boundaries,
    NegativePressure,
    Pumps,
    TankFilling,
    JunctionPressure,
    ReliefValves,
    FireFlow,
    Delivery,
    WaterAge,
    Scenarios,
]


class Criteria(
    CustomerCriteria,
    ScenarioCriteria,
    AgeCriteria,
    JunctionCriteria,
    FireCriteria,
    PeriodCriteria,
    VelocityCriteria,
    PressureCriteria,
):
    """How designs are run and judged. None stands for a default drawn from the model, or for no limit."""

    resilience_pressure: float | None = Field(default=None, ge=0, le=1000)
    """Pressure above which head counts as surplus in the resilience index, in m. By default the minimum pressure."""
