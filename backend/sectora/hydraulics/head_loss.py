"""The head that pipes and open valves lose, by EPANET's formulas."""

from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.toolkit import Link, Option
from sectora.network import LinkKind

_GRAVITY = 9.8146  # m/s²: EPANET's 32.2 ft/s²
_VISCOSITY = 1.022e-6  # m²/s: EPANET's for water, which a model's own is a multiple of
_TURBULENT = 2000  # the Reynolds number under which friction is taken as at it; such flows lose next to no head
_HAZEN_WILLIAMS, _MANNING = 10.667, 10.24  # EPANET's coefficients, for metres and m³/s
_HAZEN_WILLIAMS_EXPONENT = 1.852
_LEAST_BASE = 1e-20  # zero has no logarithm


def _quick_power(bases: Floats, exponent: float) -> Floats:
    """Right to six digits, in a quarter of the time of `**`: NumPy vectorises these functions in single precision."""
    logarithms = np.log(bases.astype(np.float32) + _LEAST_BASE)
    return np.asarray(np.exp(exponent * logarithms), np.float64)


@dataclass(frozen=True)
class HeadLosses:
    """The loss is `friction` times the flow to `exponent`, plus `minor` times its square. Flows are in L/s."""

    friction: Floats
    exponent: float
    minor: Floats
    darcy: Floats | None
    """For Darcy-Weisbach, two rows: the roughness over 3.7 diameters, and the Reynolds number of 1 L/s."""

    @classmethod
    def of(cls, engine: Engine, viscosity_m2_per_s: float | None = None) -> "HeadLosses":
        """Of the engine as it stands. A throttle valve has the setting of the last solve."""
        network, units = engine.network, engine.network.units
        is_pipe = network.link_kind <= LinkKind.PIPE
        length = np.where(is_pipe, network.length_m, 0)
        diameter = (engine.read(Link.DIAMETER) * units.millimetres).clip(1) / 1000
        roughness = np.where(is_pipe, engine.read(Link.ROUGHNESS) * units.roughness, 1)
        velocity_head = 8 / (_GRAVITY * np.pi**2 * diameter**4) / 1000**2
        throttle = np.where(network.link_kind == LinkKind.TCV, engine.read(Link.SETTING), 0)
        minor = np.where(throttle > 0, throttle, engine.read(Link.MINORLOSS)) * velocity_head
        if units.headloss == "H-W":
            friction = _HAZEN_WILLIAMS * length / (1000 * roughness) ** _HAZEN_WILLIAMS_EXPONENT / diameter**4.871
            return cls(friction, _HAZEN_WILLIAMS_EXPONENT, minor, None)
        if units.headloss == "C-M":
            return cls(_MANNING * length * (roughness / 1000) ** 2 / diameter**5.333, 2.0, minor, None)
        viscosity = viscosity_m2_per_s or _VISCOSITY * engine.project.number("getoption", Option.SP_VISCOS)
        darcy = np.array([roughness / 3700 / diameter, 4 / (1000 * np.pi * diameter * viscosity)])
        return cls(length / diameter * velocity_head, 2.0, minor, darcy)

    def only(self, links: Ints) -> "HeadLosses":
        darcy = None if self.darcy is None else self.darcy[:, links]
        return replace(self, friction=self.friction[links], minor=self.minor[links], darcy=darcy)

    def per_lps(self, flow_lps: Floats) -> tuple[Floats, Floats]:
        """The loss to friction and the minor loss, each over the flow, which is given without its sign."""
        if self.darcy is None:
            return self.friction * _quick_power(flow_lps, self.exponent - 1), self.minor * flow_lps
        roughness, reynolds = self.darcy[0], np.maximum(self.darcy[1] * flow_lps, _TURBULENT)
        factor = 0.25 / np.log10(roughness + 5.74 / reynolds**0.9) ** 2  # Swamee and Jain's
        return self.friction * factor * flow_lps, self.minor * flow_lps

    def at(self, flow_lps: Floats) -> Floats:
        friction, minor = self.per_lps(np.abs(flow_lps))
        return (friction + minor) * flow_lps
