"""What drives a pump: a head curve or a power, with a speed and a pattern."""

import math
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats
from sectora.network.reading.patterns_curves import PatternsAndCurves
from sectora.network.reading.row import Keywords, Row
from sectora.network.text.words import row_of

_PROPERTIES = Keywords("HEAD", "POWER", "SPEEd", "PATTern")
_FORM = "id from to HEAD curve, or: id from to POWER value"
_TINY = 1e-6
_STEEPEST_EXPONENT = 20


@dataclass
class Drive:
    stopped: bool = False
    scheduled: bool = False


def read_drive(row: Row, series: PatternsAndCurves) -> Drive:
    drive = Drive()
    if len(row) > 3 and row.is_numeric(3):
        _modernise(row, series)
        return drive
    if not row.has(5, _FORM):
        return drive
    given = set()
    for position in range(4, len(row), 2):
        name = row.keyword(position - 1, _PROPERTIES, "property of a pump")
        given.add(name)
        if name == "POWER":
            row.number(position, "pump's power", "positive")
        elif name == "SPEED":
            drive.stopped = row.number(position, "pump's speed", "not negative") == 0
        elif name == "PATTERN":
            drive.scheduled = row.find(position, series.patterns) >= 0
        elif name == "HEAD":
            curve = row.find(position, series.curves)
            if curve >= 0 and not _is_head_curve(series.points[curve]):
                problem = f"Curve {row.show(position)} cannot be the head curve of pump {row.show(0)}."
                row.fault("pump_curve", problem, "Make its head positive, and falling as the flow rises.")
    if not given & {"HEAD", "POWER", None}:
        row.fault("pump_curve", f"Pump {row.show(0)} has neither a head curve nor a power.", f"Write: {_FORM}.")
    if len(row) % 2 == 0:
        row.draft.warn(row.line, "ignored_words", f"{row.show(-1)} has no value after it, so EPANET ignores it.")
    return drive


def _is_head_curve(points: Floats) -> bool:
    """EPANET fits a power function to one point, or to three that start at no flow, and joins any others."""
    flow, head = points.T
    if np.isnan(points).any() or (flow[1:] <= flow[:-1]).any():
        return True  # reported at the curve's own rows
    if len(points) == 1:
        return bool(flow[0] >= _TINY and head[0] >= 3 * _TINY)
    if len(points) != 3 or flow[0] != 0:
        return bool((head[1:] < head[:-1]).all())
    (_, q1, q2), (h0, h1, h2) = flow.tolist(), head.tolist()
    if min(h0, h0 - h1, h1 - h2, q1, q2 - q1) < _TINY:
        return False
    return 0 < math.log((h0 - h2) / (h0 - h1)) <= _STEEPEST_EXPONENT * math.log(q2 / q1)


def _modernise(row: Row, series: PatternsAndCurves) -> None:
    """EPANET 1 wrote a power, or head and flow, or shut-off head and two pairs. EPANET 2.2 still reads them so."""
    draft, values = row.draft, row.words[3:]
    if any(math.isnan(row.number(position, "pump's characteristic")) for position in range(3, len(row))):
        return
    if len(values) == 1:
        draft.respell(row.line, {3: b"POWER " + values[0]}, "old_dialect", "The EPANET 1 pump row was given POWER.")
        return
    if len(values) not in (2, 5, 6):
        row.fault("pump_curve", f"The numbers of pump {row.show(0)} do not make a curve.", f"Write: {_FORM}.")
        return
    number = draft.line_number(row.line)
    while (curve := b"Pump-curve-%d" % number) in series.curves.index:
        number += len(draft.starts)
    points = [values[::-1]] if len(values) == 2 else [[b"0", values[0]], values[2:0:-1], values[4:2:-1]]
    draft.edits.add_rows("CURVES", [row_of([curve, *point]) for point in points])
    words = dict.fromkeys(range(4, len(row)), b"") | {3: b"HEAD " + curve}
    draft.respell(row.line, words, "old_dialect", f"The EPANET 1 pump row became the head curve {curve.decode()}.")
