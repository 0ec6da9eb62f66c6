"""The language and the units that a report or a workbook is written in."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

from sectora.network import Network
from sectora.network.units import Units

Language = Literal["en", "es"]
UnitSystem = Literal["si", "model"]
Quantity = Literal[
    "count",
    "index",
    "money",
    "years",
    "share",
    "pressure",
    "length",
    "height",
    "diameter",
    "flow",
    "velocity",
    "daily",
    "coordinate",
]

_CUBIC_METRES_A_KILOGALLON = 3.785411784
_FLOWS = {
    "LPS": ("L/s", 2),
    "LPM": ("L/min", 1),
    "MLD": ("ML/d", 3),
    "CMS": ("m³/s", 5),
    "CMH": ("m³/h", 2),
    "CMD": ("m³/d", 0),
    "CFS": ("ft³/s", 3),
    "GPM": ("gpm", 1),
    "MGD": ("MGD", 3),
    "AFD": ("acre-ft/d", 3),
    "IMGD": ("IMGD", 3),
}


@dataclass(frozen=True)
class Unit:
    """`size` is one of it in SI, as the library has it. `digits` are the decimals that an engineer expects."""

    symbol: str
    size: float
    digits: int


@cache
def spanish() -> dict[str, str]:
    catalogue: dict[str, str] = json.loads((files(__package__) / "es.json").read_text(encoding="utf-8"))
    return catalogue


class Voice:
    """Calling it translates a text, and fills in its fields."""

    def __init__(self, network: Network, language: Language, system: UnitSystem) -> None:
        self.language = language
        units = Units(network.flow_units if system == "model" else "LPS", "METERS", 1.0, "H-W").usual()
        metric, (flow, digits) = units.metric, _FLOWS[units.flow]
        gallons = not metric and units.flow != "IMGD"
        self.units: dict[Quantity, Unit] = {
            "count": Unit("", 1, 0),
            "index": Unit("", 1, 3),
            "money": Unit("", 1, 0),
            "coordinate": Unit("", 1, 6 if network.geometry.geographic else 1),
            "years": Unit(self("years"), 1, 2),
            "share": Unit("%", 0.01, 1),
            "pressure": Unit("m" if metric else "psi", 1 / units.pressure_per_metre, 1),
            "length": Unit("m" if metric else "ft", units.metres, 0),
            "height": Unit("m" if metric else "ft", units.metres, 2),
            "diameter": Unit("mm" if metric else "in", units.millimetres, 0 if metric else 1),
            "flow": Unit(flow, units.litres_per_second, digits),
            "velocity": Unit("m/s" if metric else "ft/s", units.metres, 2),
            "daily": Unit(self("kgal/day"), _CUBIC_METRES_A_KILOGALLON, 1) if gallons else Unit(self("m³/day"), 1, 1),
        }

    def __call__(self, text: str, **fields: object) -> str:
        return (spanish().get(text, text) if self.language == "es" else text).format(**fields)

    def labelled(self, text: str, quantity: Quantity | None) -> str:
        """A heading that is already translated, with its unit."""
        return f"{text} ({symbol})" if quantity and (symbol := self.units[quantity].symbol) else text

    def decimal(self, value: float, digits: int) -> str:
        text = f"{value:z,.{digits}f}"
        return text.translate(str.maketrans(",.", "\u202f,")) if self.language == "es" else text

    def number(self, value: float, quantity: Quantity) -> str:
        unit = self.units[quantity]
        text = self.decimal(value / unit.size, unit.digits)
        return text.replace("," if self.language == "en" else "\u202f", "") if quantity == "coordinate" else text

    def amount(self, value: float, quantity: Quantity) -> str:
        return f"{self.number(value, quantity)}\u00a0{self.units[quantity].symbol}".strip()
