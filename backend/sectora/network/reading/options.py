"""The [OPTIONS] section."""

import difflib
from dataclasses import dataclass, field

from sectora.network.reading.draft import Draft
from sectora.network.reading.nodes import YES_OR_NO, Nodes
from sectora.network.reading.patterns_curves import PatternsAndCurves
from sectora.network.reading.row import Keywords, Row, Sign, rows
from sectora.network.units import US_FLOW_UNITS, Units

_FLOW_UNITS = Keywords(
    *(*US_FLOW_UNITS, "LPS", "LPM", "MLD", "CMH", "CMD", "CMS", "SI"),
    also={"L/S": "LPS", "L/MIN": "LPM", "M3/H": "CMH", "M3/D": "CMD", "M3/S": "CMS", "M³/H": "CMH", "M³/S": "CMS"},
)
_PRESSURE_UNITS = Keywords(
    "PSI", "KPA", "METERS", "BAR", "FEET", "EXPonent", also={"M": "METERS", "METRES": "METERS", "FT": "FEET"}
)
_FORMULAS = Keywords(
    *("H-W", "D-W", "C-M"),
    also={"HW": "H-W", "HAZEN-WILLIAMS": "H-W", "DW": "D-W", "DARCY-WEISBACH": "D-W", "CM": "C-M"},
)
_MODEL = Keywords("MODEL")
_DEMAND_MODELS = Keywords("DDA", "PDA", also={"DD": "DDA", "PDD": "PDA"})
_ALLOWED = Keywords("ALLOWed")
_IF_UNBALANCED = Keywords("STOP", "CONTinue")

# Where each numeric option has its value, and the sign that it needs.
_NUMERIC: dict[str, tuple[int, Sign]] = {
    **dict.fromkeys(("VISCosity", "TRIALs", "ACCUracy", "HTOL", "QTOL", "RQTOL"), (1, "positive")),
    **dict.fromkeys(("CHECKFREQ", "MAXCHECK"), (1, "positive")),
    **dict.fromkeys(("TOLERance", "DIFFusivity", "FLOWCHANGE", "HEADERROR"), (1, "not negative")),
    **dict.fromkeys(("SPECific", "EMITter", "DEMAND"), (2, "positive")),
    **dict.fromkeys(("MINImum", "REQuired", "PRESSURE"), (2, "not negative")),
    "DAMPLIMIT": (1, "any"),
}
_VALUE_AT = {name.upper(): place for name, place in _NUMERIC.items()}
_FILES = ("HYDRaulics", "MAP", "VERIfy")
_OPTIONS = Keywords(*_NUMERIC, *_FILES, "UNITs", "HEADLoss", "QUALity", "UNBAlanced", "PATTern", "BACKflow", "SEGMents")
_MIN_PRESSURE_SPAN = 0.1


@dataclass
class Options:
    """`for_solver` has the rows that bear on the results, and so none that names a file."""

    flow_units: str = "GPM"
    headloss: str = "H-W"
    pressure_unit: str | None = None
    specific_gravity: float = 1.0
    for_solver: list[list[bytes]] = field(default_factory=list)

    @property
    def metric(self) -> bool:
        return self.flow_units not in US_FLOW_UNITS

    @property
    def units(self) -> Units:
        units = Units(self.flow_units, self.pressure_unit or "", self.specific_gravity, self.headloss)
        return units if self.pressure_unit else units.usual()


def read_options(draft: Draft, nodes: Nodes, series: PatternsAndCurves) -> Options:
    reader = _Reader(nodes, series)
    for row in rows(draft, "OPTIONS"):
        reader.read(row)
    reader.warn_of_units(draft)
    return reader.options


class _Reader:
    def __init__(self, nodes: Nodes, series: PatternsAndCurves) -> None:
        self.options = Options()
        self._nodes = nodes
        self._series = series
        self._units_given = False
        self._pressure_unit: tuple[int, str] | None = None
        self._minimum, self._required = 0.0, _MIN_PRESSURE_SPAN

    def read(self, row: Row) -> None:
        name = row.maybe(0, _OPTIONS)
        if name is None:
            _read_unknown(row)
        elif name in map(str.upper, _FILES):
            _read_file_option(row, name)
        elif len(row) == 1 or (len(row) == 2 and name in ("DEMAND", "BACKFLOW")):
            row.draft.warn(row.line, "ignored_row", "This option is incomplete, so EPANET ignores it.")
        elif name != "SEGMENTS":
            self._read_known(row, name)
            self.options.for_solver.append(row.words[:3])

    def _read_known(self, row: Row, name: str) -> None:
        if name == "UNITS":
            units = row.keyword(1, _FLOW_UNITS, "flow unit") or "GPM"
            if self._units_given and self.options.flow_units != units.replace("SI", "LPS"):
                row.draft.warn(row.line, "units", f"Units are given twice. As in EPANET, the last holds: {units}.")
            self.options.flow_units, self._units_given = units.replace("SI", "LPS"), True
        elif name == "HEADLOSS":
            self.options.headloss = row.keyword(1, _FORMULAS, "head-loss formula") or "H-W"
        elif name == "UNBALANCED":
            row.keyword(1, _IF_UNBALANCED, "answer to an unbalanced run")
        elif name == "PATTERN":
            self._read_default_pattern(row)
        elif name == "QUALITY":
            self._read_quality(row)
        elif name == "BACKFLOW":
            if row.keyword(1, _ALLOWED, "word after BACKFLOW"):
                row.keyword(2, YES_OR_NO, "answer")
        elif name == "DEMAND" and row.maybe(1, _MODEL):
            row.keyword(2, _DEMAND_MODELS, "demand model")
        elif name == "PRESSURE" and (unit := row.keyword(1, _PRESSURE_UNITS, "pressure unit")) != "EXPONENT":
            self._pressure_unit = (row.line, unit) if unit else None
            self.options.pressure_unit = unit
        else:
            self._read_number(row, name)

    def _read_number(self, row: Row, name: str) -> None:
        position, sign = _VALUE_AT[name]
        if len(row) <= position:
            message = "EPANET ignores this row, because the option's name has two words and a value must follow them."
            row.draft.warn(row.line, "ignored_row", message)
            return
        label = row.draft.show(b" ".join(row.words[:position])).lower()
        if name == "DEMAND" and not row.words[1].upper().startswith(b"MULT"):
            row.draft.warn(row.line, "doubtful_option", f"EPANET reads {label} as the demand multiplier.")
        if name == "EMITTER" and row.words[1].upper().startswith(b"BACK"):
            row.draft.respell(row.line, {0: b"Backflow", 1: b"Allowed"}, "keyword", "Read as Backflow Allowed.")
            return
        value = row.number(position, label, sign)
        if name == "RQTOL" and value >= 1:
            row.fault("out_of_range", "RQTOL must be less than 1.", "Correct it.")
        elif name == "SPECIFIC":
            self.options.specific_gravity = value
        elif name in ("MINIMUM", "REQUIRED"):
            self._read_pressure_limit(row, name, value)

    def _read_pressure_limit(self, row: Row, name: str, value: float) -> None:
        if name == "MINIMUM" and self._required == _MIN_PRESSURE_SPAN:
            self._minimum, self._required = value, value + _MIN_PRESSURE_SPAN
            return
        minimum, required = (value, self._required) if name == "MINIMUM" else (self._minimum, value)
        if not required - minimum < _MIN_PRESSURE_SPAN:
            self._minimum, self._required = minimum, required
            return
        problem = f"The required pressure must exceed the minimum pressure by {_MIN_PRESSURE_SPAN}."
        if any(other.words[-1].upper().startswith((b"PDA", b"PDD")) for other in rows(row.draft, "OPTIONS")):
            row.fault("out_of_range", problem, "Correct one of them.")
        else:
            row.draft.set_aside(row.line, "unusable_row", f"{problem} A demand-driven model does not use it.")

    def _read_default_pattern(self, row: Row) -> None:
        if row.words[1] not in self._series.patterns.index and row.words[1] != b"1":
            message = f"There is no pattern {row.show(1)}, so as in EPANET, demands without a pattern stay constant."
            row.draft.warn(row.line, "default_pattern", message)

    def _read_quality(self, row: Row) -> None:
        if row.words[1].upper().startswith(b"TRACE"):
            if len(row) > 2 and row.words[2] in self._nodes.names.index:
                row.find(2, self._nodes.names)
            else:
                row.draft.set_aside(row.line, "unusable_row", "The node to trace is missing; hydraulics need none.")

    def warn_of_units(self, draft: Draft) -> None:
        if not self._units_given:
            message = "No Units option is given, so GPM and US units are assumed, as in EPANET."
            draft.warn(None, "units", f"{message} If the model is metric, add a line such as Units LPS to [OPTIONS].")
        if self._pressure_unit is None:
            return
        line, unit = self._pressure_unit
        older = "PSI" if not self.options.metric else "KPA" if unit == "KPA" else "METERS"
        if unit != older:
            message = f"Pressures and valve settings are read in {unit}, as in EPANET 2.3. EPANET 2.2 reads {older}."
            draft.warn(line, "pressure_unit", message)
        elif unit == "KPA" and len(draft.table("EMITTERS")):
            message = (
                "Emitter coefficients are read per metre of head, as in EPANET 2.3. EPANET 2.2 reads them per kPa."
            )
            draft.warn(line, "pressure_unit", message)


def _read_file_option(row: Row, name: str) -> None:
    if name == "HYDRAULICS" and len(row) > 2 and not row.words[1].upper().startswith((b"USE", b"SAVE")):
        row.fault("unknown_keyword", "HYDRAULICS takes USE or SAVE.", "If a time step is meant, move it to [TIMES].")
    elif len(row) > 1:
        warn_of_file(row)


def warn_of_file(row: Row) -> None:
    row.draft.warn(
        row.line, "file_option", "Sectora neither reads nor writes the file named here. Exports keep the line."
    )


def _read_unknown(row: Row) -> None:
    """Another program's option is set aside, unless it may be one of EPANET's in another spelling."""
    text = row.show(0).upper()
    close = difflib.get_close_matches(text, _OPTIONS.names, 1, 0.75)
    close += [name for name in ("UNITS", "HEADLOSS", "PATTERN") if name in text]
    close += ["UNITS" for word in row.words[:3] if word.upper().decode("latin-1") in _FLOW_UNITS.names]
    if close:
        remedy = f"Write {close[0]} if that is meant, or remove the line."
        row.fault("unknown_option", f"EPANET has no option {row.show(0)}.", remedy)
    else:
        row.draft.set_aside(row.line, "unknown_option", f"EPANET has no option {row.show(0)}.")
