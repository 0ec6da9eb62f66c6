"""The language and the units that a report or a workbook is written in."""

from typing import Literal

from sectora.messages import Message
from sectora.messages.wording import SI, Language, Unit, Writer, decimal, labels
from sectora.network import Network
from sectora.network.units import Units

UnitSystem = Literal["si", "model"]
_Measure = Literal["pressure", "length", "height", "diameter", "flow", "velocity", "daily_volume"]
Quantity = _Measure | Literal["count", "index", "money", "years", "hours", "share", "coordinate"]

_CUBIC_METRES_A_KILOGALLON = 3.785411784
_FLOW_UNITS = {  # the symbol and the usual decimals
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


class Locale:
    """Writes labels, messages and numbers in one language and one system of units."""

    def __init__(self, network: Network, language: Language, system: UnitSystem, currency: str = "") -> None:
        self.language = language
        units = Units(network.flow_units if system == "model" else "LPS", "METERS", 1.0, "H-W").usual()
        metric = units.metric
        flow, digits = _FLOW_UNITS[units.flow]
        volume = Unit(self.say("m³/day"), 1, 1)
        if not metric and units.flow != "IMGD":
            volume = Unit(self.say("kgal/day"), _CUBIC_METRES_A_KILOGALLON, 1)
        self.units: dict[Quantity, Unit] = {
            "count": Unit("", 1, 0),
            "index": Unit("", 1, 3),
            "money": Unit(currency, 1, 0),
            "coordinate": Unit("", 1, 6 if network.geometry.geographic else 1),
            "years": Unit(self.say("years"), 1, 2),
            "hours": Unit("h", 1, 1),
            "share": Unit("%", 0.01, 1),
            "pressure": Unit("m" if metric else "psi", 1 / units.pressure_per_metre, 1),
            "length": Unit("m" if metric else "ft", units.metres, 0),
            "height": Unit("m" if metric else "ft", units.metres, 2),
            "diameter": Unit("mm" if metric else "in", units.millimetres, 0 if metric else 1),
            "flow": Unit(flow, units.litres_per_second, digits),
            "velocity": Unit("m/s" if metric else "ft/s", units.metres, 2),
            "daily_volume": volume,
        }

    def say(self, label: str, **fields: object) -> str:
        """One of the report's own English texts, translated, with its fields filled in."""
        return labels(self.language).get(label, label).format(**fields)

    def word(self, sentence: str) -> str:
        """A study's sentence. One that has no code, or one no longer known, stays in English."""
        measures: dict[str, Unit] = {name: unit for name, unit in self.units.items() if name in SI}
        writer = Writer(self.language, measures, self.units["money"].symbol)
        try:
            return writer.word(sentence.code, sentence.values) if isinstance(sentence, Message) else sentence
        except KeyError:
            return sentence

    def heading(self, label: str, quantity: Quantity | None) -> str:
        """A label, translated, with its unit."""
        symbol = self.units[quantity].symbol if quantity else ""
        return f"{self.say(label)} ({symbol})" if symbol else self.say(label)

    def number(self, value: float, quantity: Quantity) -> str:
        unit = self.units[quantity]
        text = decimal(value / unit.size, unit.digits, self.language)
        return text.replace("," if self.language == "en" else "\u202f", "") if quantity == "coordinate" else text

    def amount(self, value: float, quantity: Quantity) -> str:
        return f"{self.number(value, quantity)}\u00a0{self.units[quantity].symbol}".strip()
