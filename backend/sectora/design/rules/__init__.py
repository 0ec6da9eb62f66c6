"""The rules that a design must keep. Each is written once, here, and every study, edit and search takes it from here.

To add one, write a `Rule` in this folder and list it in `RULES`. If it has parameters, list those in `Criteria`.
"""

from pydantic import Field

from sectora.design.rules.boundaries import Boundaries
from sectora.design.rules.operation import Completion, Pumps, Supply
from sectora.design.rules.pressure import MaximumPressure, MinimumPressure, NegativePressure, PressureCriteria
from sectora.design.rules.rule import Fault, Limits, Rule
from sectora.design.rules.tanks import TankFilling, TankLevels
from sectora.design.rules.velocity import MaximumVelocity, VelocityCriteria

__all__ = ["RULES", "Criteria", "Fault", "Limits", "Rule"]

RULES: list[type[Rule]] = [
    Supply,
    Completion,
    MinimumPressure,
    TankLevels,
    MaximumPressure,
    MaximumVelocity,
    Boundaries,
    NegativePressure,
    Pumps,
    TankFilling,
]


class Criteria(VelocityCriteria, PressureCriteria):
    """How designs are run and judged. None stands for a default drawn from the model, or for no limit."""

    resilience_pressure: float | None = Field(default=None, ge=0, le=1000)
    """Pressure above which head counts as surplus in the resilience index, in m. By default the minimum pressure."""
    hours: float | None = Field(default=None, ge=0, le=100_000)
    """Judge designs on the model's first hours only. By default its whole period."""
