"""The kinds of table. A new kind is one more entry in `KINDS`, which a parameter names in its schema.

Patterns match the whole words of a heading, as `cells.words_of` spells them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sectora.tables.cells import Element
from sectora.tables.quantities import (
    BREAKS,
    RATE,
    YEAR,
    BreakRate,
    CostPerLength,
    Diameter,
    Flow,
    Money,
    Pressure,
    Quantity,
)


@dataclass(frozen=True)
class Column:
    """A column that a kind of table needs."""

    name: str
    """What the user calls it in a choice."""
    heading: str
    """The documented heading, which wins over all others."""
    synonyms: tuple[str, ...]
    """Patterns of other headings, the surest first. Two columns that match the same one are a question."""
    never: str
    """The pattern of headings that mean something else, whatever synonym they match."""


@dataclass(frozen=True)
class IdColumn(Column):
    """A column that names elements of the network."""

    element: Element


@dataclass(frozen=True)
class NumberColumn(Column):
    """A column of numbers. Its bounds are in the documented unit."""

    quantity: Quantity
    minimum: float
    maximum: float
    optional: bool = False
    """Whether a row may leave it empty, and is then left out."""
    any_heading: bool = False
    """Whether it is known without a synonym, in a table that has no other column to spare."""


@dataclass(frozen=True)
class TableKind:
    """A list of ids, a number for each of some ids, or rows of numbers. No two rows have the same first column."""

    ids: IdColumn | None = None
    numbers: tuple[NumberColumn, ...] = ()
    max_rows: int = 1_000_000

    @property
    def columns(self) -> tuple[Column, ...]:
        return (self.ids, *self.numbers) if self.ids else self.numbers


ROW_NUMBER = r"object ?id|[fog]id|ogc fid|index|idx|indice|row\w*|fila|seq\w*|item|record|unnamed|^(?:no?|nr|num\w*)$"
ANY_ID = r"\w*ids?|names?|nombres?|codes?|codigos?|labels?|assets?|facility|valves?|valvulas?|hydrants?|hidrantes?"

_SIZE = r"\w*diam\w*|dia|dn|size|tamano|calibre|ø"
_COST = r"\w*cost\w*|\w*price\w*|precios?|importe"
_PIPE = r"pipe\w*|tub\w*|mains?"
_VALVE = r"\w*valv\w*"
_METER = r"(?<!per )(?<!linear )(?:flow|water)?met(?:er|re)\w*|medidor\w*|contador\w*|caudal\w*"
_LENGTH = r"(?<!per )(?<!unit )len(?:gth)?|longitud"
_COUNT = r"count|qty|quantity|cantidad"
_WHEN = r"date|fecha|age|edad|built|laid"
_PER_LENGTH = r"per (?:\d+ )?(?:lin\w* )?(?:k?m|ml|lm|met\w+|kilom\w+|ft|lf|foot|feet|pies?|yd|yard|mi|miles?|millas?)"
_SCALED = r"thousands?|miles de|mil|k(?! \d)|keur|kusd|000|mill[io]+n\w*|mio|lakhs?|crores?|cents?|centimos|pence"
_NO_PRICE = (
    rf"{_SIZE}|{_LENGTH}|{_COUNT}|{_WHEN}|{BREAKS}|{_SCALED}|(?:{YEAR})$|id|number|kg|lbs?|weight|peso|class$"
    r"|rough\w*|rugosidad|thick\w*|espesor|reparaci\w+|maint\w*|manten\w+|o m|operating|annual|anual"
)
_PROPERTY = (
    rf"{_LENGTH}|{_WHEN}|{_COST}|mm|material|rough\w*|rugosidad|elev\w*|cota|depth|zone|zona|^[xyz]$|coord\w*|lat|lon"
)
_NO_ID = rf"{_SIZE}|{_PROPERTY}|{_COUNT}|{YEAR}|{BREAKS}|{RATE}|type|tipo|class|status|turns|flow|pressure|demand"
_NO_RATE = (
    rf"{_SIZE}|{_PROPERTY}|^(?:{YEAR})(?: of| de|$)|(?:last|first|ultima|install\w*) (?:{BREAKS}|{YEAR})|break year"
    r"|flow\w*|leak\w* rate|corrosion|discount|interest|prob\w*|risk|score"
    r"|velocity|\w*loss|pressure|presion|head|demand\w*|slope"
)
_LINK_WORDS = rf"{_PIPE}|link\w*|lineas?|tramos?|conduit\w*"
_NODE_WORDS = r"junc\w*|node\w*|nudos?|nodos?"

_MAX_COST = 1e12
_MAX_SIZES = 500

_DIAMETER = NumberColumn(
    "diameter",
    "diameter_mm",
    synonyms=(rf"{_SIZE}|^(?:pipe )?(?:mm|in|inch|inches)$",),
    never=rf"{_COST}|{_PER_LENGTH}|{_COUNT}",
    quantity=Diameter(),
    minimum=0.1,
    maximum=10_000,
)
_PIPE_PRICE = NumberColumn(
    "pipe", "pipe_per_m", (_PIPE, _PER_LENGTH), f"{_NO_PRICE}|{_VALVE}|mm", CostPerLength(), 0, _MAX_COST
)
_VALVE_PRICE = NumberColumn(
    "valve", "valve", (_VALVE,), f"{_NO_PRICE}|prv|reduc\\w+|air|check|retencion", Money(), 0, _MAX_COST
)
_METER_PRICE = NumberColumn("meter", "meter", (_METER,), f"{_NO_PRICE}|{_PIPE}|{_VALVE}", Money(), 0, _MAX_COST)
_PIPE_COST = NumberColumn(
    "cost",
    "cost_per_m",
    synonyms=(f"{_COST}|{_PER_LENGTH}", "^pipe$"),
    never=f"{_NO_PRICE}|{_VALVE}|^meter|flow ?meter",
    quantity=CostPerLength(),
    minimum=1e-6,
    maximum=_MAX_COST,
)
_PRV_PRICE = NumberColumn(
    "price",
    "price",
    synonyms=(r"prv|vrp|reduc\w+", _COST, _VALVE),
    never=f"{_NO_PRICE}|{_PER_LENGTH}|{_PIPE}|{_METER}|kvs?|cv|gate|compuerta|air|check|retencion",
    quantity=Money(),
    minimum=0,
    maximum=_MAX_COST,
)
_BREAK_RATE = NumberColumn(
    "rate",
    "breaks_per_km_year",
    synonyms=(rf"{RATE}|{_PER_LENGTH}|(?:{BREAKS}) (?:\d+ )?(?:km|mi|miles?)", BreakRate.yearly, BREAKS),
    never=_NO_RATE,
    quantity=BreakRate(),
    minimum=0,
    maximum=1e6,
    optional=True,
    any_heading=True,
)
_FLOW = NumberColumn(
    "flow",
    "flow_lps",
    synonyms=(r"\w*flow|caudal|gasto|q|fire|incendio|lps|gpm|l per s",),
    never=r"avail\w*|disponible|pressure|presion|duration|hours|base",
    quantity=Flow(),
    minimum=0.001,
    maximum=2000,
)
_PRESSURE = NumberColumn(
    "pressure",
    "pressure_m",
    synonyms=(r"\w*press\w*|presion|psi|kpa|bar|mca",),
    never=r"zone|zona|max\w*|static|estatica",
    quantity=Pressure(),
    minimum=0,
    maximum=1000,
)
_JUNCTION = IdColumn("junction", "junction", (_NODE_WORDS,), f"{_NO_ID}|{_LINK_WORDS}", "junction")

KINDS = {
    "prices": TableKind(numbers=(_DIAMETER, _PIPE_PRICE, _VALVE_PRICE, _METER_PRICE), max_rows=_MAX_SIZES),
    "pipe_costs": TableKind(numbers=(_DIAMETER, _PIPE_COST), max_rows=_MAX_SIZES),
    "valve_prices": TableKind(numbers=(_DIAMETER, _PRV_PRICE), max_rows=_MAX_SIZES),
    "break_rates": TableKind(
        IdColumn("pipe", "pipe", (_LINK_WORDS,), f"{_NO_ID}|{_NODE_WORDS}", "pipe"), (_BREAK_RATE,)
    ),
    "junction_flow": TableKind(_JUNCTION, (_FLOW,)),
    "junction_pressure": TableKind(_JUNCTION, (_PRESSURE,)),
    "links": TableKind(IdColumn("link", "link", ("^pipe$", _LINK_WORDS), f"{_NO_ID}|{_NODE_WORDS}", "link")),
    "nodes": TableKind(IdColumn("node", "node", ("^junction$", _NODE_WORDS), f"{_NO_ID}|{_LINK_WORDS}", "node")),
}


def kind_of(schema: Mapping[str, Any]) -> TableKind | None:
    """The kind of table that can give a parameter its value, by the parameter's JSON schema."""
    if "by_junction" in schema:
        return KINDS[f"junction_{schema['by_junction']}"]
    return KINDS.get(schema.get("table") or schema.get("elements") or "")
