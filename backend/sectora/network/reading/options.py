"""The [OPTIONS] section."""

import difflib

from sectora.messages import Message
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
_MIN_PRESSURE_SPAN = 0.1  # in the file's unit: what EPANET demands between the minimum and required pressures


class Options:
    """What the section says. `for_solver` has the rows that bear on the results, and so none that names a file."""

    def __init__(self, draft: Draft, nodes: Nodes, series: PatternsAndCurves) -> None:
        self.for_solver: list[list[bytes]] = []
        self._nodes = nodes
        self._series = series
        self._flow_unit: str | None = None
        self._headloss = "H-W"
        self._pressure_unit: str | None = None
        self._pressure_line = 0
        self._specific_gravity = 1.0
        self._minimum = 0.0
        self._required = _MIN_PRESSURE_SPAN
        for row in rows(draft, "OPTIONS"):
            self._read(row)
        units = Units(self._flow_unit or "GPM", self._pressure_unit or "", self._specific_gravity, self._headloss)
        self.units = units if self._pressure_unit else units.usual()
        self._warn_of_units(draft)

    def _read(self, row: Row) -> None:
        name = row.maybe(0, _OPTIONS)
        if name is None:
            _read_unknown(row)
        elif name in map(str.upper, _FILES):
            _read_file_option(row, name)
        elif len(row) == 1 or (len(row) == 2 and name in ("DEMAND", "BACKFLOW")):
            row.warn("ignored_row", Message("files.incomplete_option"))
        elif name != "SEGMENTS":
            self._read_known(row, name)
            self.for_solver.append(row.words[:3])

    def _read_known(self, row: Row, name: str) -> None:
        if name == "UNITS":
            unit = (row.keyword(1, _FLOW_UNITS) or "GPM").replace("SI", "LPS")
            if self._flow_unit not in (None, unit):
                row.warn("units", Message("files.units_twice", unit=unit))
            self._flow_unit = unit
        elif name == "HEADLOSS":
            self._headloss = row.keyword(1, _FORMULAS) or "H-W"
        elif name == "UNBALANCED":
            row.keyword(1, _IF_UNBALANCED)
        elif name == "PATTERN":
            if row.words[1] not in self._series.patterns.index and row.words[1] != b"1":
                row.warn("default_pattern", Message("files.no_default_pattern", id=row.show(1)))
        elif name == "QUALITY":
            self._read_quality(row)
        elif name == "BACKFLOW":
            if row.keyword(1, _ALLOWED):
                row.keyword(2, YES_OR_NO)
        elif name == "DEMAND" and row.maybe(1, _MODEL):
            row.keyword(2, _DEMAND_MODELS)
        elif name == "PRESSURE" and (pressure_unit := row.keyword(1, _PRESSURE_UNITS)) != "EXPONENT":
            self._pressure_unit = pressure_unit
            self._pressure_line = row.line
        else:
            self._read_number(row, name)

    def _read_number(self, row: Row, name: str) -> None:
        position, sign = _VALUE_AT[name]
        if len(row) <= position:
            row.warn("ignored_row", Message("files.option_without_value"))
            return
        if name == "DEMAND" and not row.words[1].upper().startswith(b"MULT"):
            row.warn("doubtful_option", Message("files.read_as_multiplier", words=f"{row.show(0)} {row.show(1)}"))
        if name == "EMITTER" and row.words[1].upper().startswith(b"BACK"):
            row.replace({0: b"Backflow", 1: b"Allowed"}, "keyword", Message("files.backflow"))
            return
        value = row.number(position, sign)
        if name == "RQTOL" and value >= 1:
            row.fault("out_of_range", Message("files.rqtol"))
        elif name == "SPECIFIC":
            self._specific_gravity = value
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
        problem = Message("files.pressure_span", span=_MIN_PRESSURE_SPAN)
        if any(other.words[-1].upper().startswith((b"PDA", b"PDD")) for other in rows(row.draft, "OPTIONS")):
            row.fault("out_of_range", problem)
        else:
            row.set_aside("unusable_row", Message("files.no_bearing", problem=problem))

    def _read_quality(self, row: Row) -> None:
        if row.words[1].upper().startswith(b"TRACE"):
            if len(row) > 2 and row.words[2] in self._nodes.names.index:
                row.find(2, self._nodes.names)
            else:
                row.set_aside("unusable_row", Message("files.no_trace_node"))

    def _warn_of_units(self, draft: Draft) -> None:
        if self._flow_unit is None:
            draft.warn(None, "units", Message("files.no_units"))
        unit = self.units.pressure
        older = "KPA" if self.units.metric and unit == "KPA" else self.units.usual().pressure
        if unit != older:
            draft.warn(self._pressure_line, "pressure_unit", Message("files.pressure_unit", unit=unit, older=older))
        elif unit == "KPA" and len(draft.table("EMITTERS")):
            draft.warn(self._pressure_line, "pressure_unit", Message("files.emitters_in_kpa"))


def _read_file_option(row: Row, name: str) -> None:
    if name == "HYDRAULICS" and len(row) > 2 and not row.words[1].upper().startswith((b"USE", b"SAVE")):
        row.fault("unknown_keyword", Message("files.hydraulics_option"))
    elif len(row) > 1:
        row.warn("file_option", Message("files.file_option"))


def _read_unknown(row: Row) -> None:
    """Another program's option is set aside, unless it may be one of EPANET's in another spelling."""
    text = row.show(0).upper()
    close = difflib.get_close_matches(text, _OPTIONS.names, 1, 0.75)
    close += [name for name in ("UNITS", "HEADLOSS", "PATTERN") if name in text]
    close += ["UNITS" for word in row.words[:3] if word.upper().decode("latin-1") in _FLOW_UNITS.names]
    if close:
        row.fault("unknown_option", Message("files.misspelt_option", word=row.show(0), meant=close[0]))
    else:
        row.set_aside("unknown_option", Message("files.unknown_option", word=row.show(0)))
