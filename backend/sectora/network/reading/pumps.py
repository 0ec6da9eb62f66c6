"""What drives a pump: a head curve or a power, with a speed and a pattern."""

import math
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats
from sectora.messages import Message
from sectora.network.reading.patterns_curves import PatternsAndCurves
from sectora.network.reading.row import Keywords, Row
from sectora.network.text.words import row_of

_PROPERTIES = Keywords("HEAD", "POWER", "SPEEd", "PATTern")
_FORM = "id from to HEAD curve | id from to POWER value"
_TINY = 1e-6  # EPANET's own limits for the power function that it fits to a head curve
_STEEPEST_EXPONENT = 20


@dataclass
class Drive:
    stopped: bool = False
    scheduled: bool = False


def read_drive(row: Row, series: PatternsAndCurves) -> Drive:
    drive = Drive()
    if len(row) > 3 and row.is_numeric(3):
        _convert_epanet_1_row(row, series)
        return drive
    if not row.has(5, _FORM):
        return drive
    given = set()
    for position in range(4, len(row), 2):
        name = row.keyword(position - 1, _PROPERTIES)
        given.add(name)
        if name == "POWER":
            row.number(position, "positive")
        elif name == "SPEED":
            drive.stopped = row.number(position, "not negative") == 0
        elif name == "PATTERN":
            drive.scheduled = row.find(position, series.patterns) >= 0
        elif name == "HEAD":
            curve = row.find(position, series.curves)
            if curve >= 0 and not _is_head_curve(series.points[curve]):
                row.fault("pump_curve", Message("files.bad_head_curve", curve=row.show(position), id=row.show(0)))
    if not given & {"HEAD", "POWER", None}:
        row.fault("pump_curve", Message("files.pump_without_curve", id=row.show(0), form=_FORM))
    if len(row) % 2 == 0:
        row.warn("ignored_words", Message("files.word_without_value", word=row.show(-1)))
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
    _, q1, q2 = flow.tolist()
    h0, h1, h2 = head.tolist()
    if min(h0, h0 - h1, h1 - h2, q1, q2 - q1) < _TINY:
        return False
    return 0 < math.log((h0 - h2) / (h0 - h1)) <= _STEEPEST_EXPONENT * math.log(q2 / q1)


def _convert_epanet_1_row(row: Row, series: PatternsAndCurves) -> None:
    """EPANET 1 wrote a power, or head and flow, or shut-off head and two pairs. EPANET 2.2 still reads them so."""
    draft = row.draft
    values = row.words[3:]
    if any(math.isnan(row.number(position)) for position in range(3, len(row))):
        return
    if len(values) == 1:
        row.replace({3: b"POWER " + values[0]}, "old_dialect", Message("files.old_pump_power"))
        return
    if len(values) not in (2, 5, 6):
        row.fault("pump_curve", Message("files.old_pump_numbers", id=row.show(0), form=_FORM))
        return
    number = draft.line_number(row.line)
    while (curve := b"Pump-curve-%d" % number) in series.curves.index:
        number += len(draft.starts)
    points = [values[::-1]] if len(values) == 2 else [[b"0", values[0]], values[2:0:-1], values[4:2:-1]]
    draft.edits.add_rows("CURVES", [row_of([curve, *point]) for point in points])
    words = dict.fromkeys(range(4, len(row)), b"") | {3: b"HEAD " + curve}
    row.replace(words, "old_dialect", Message("files.old_pump_curve", curve=curve.decode()))
