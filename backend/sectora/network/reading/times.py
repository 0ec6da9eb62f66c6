"""The [TIMES] section."""

import math

from sectora.messages import Message
from sectora.network.reading.draft import Draft
from sectora.network.reading.row import Keywords, rows

_SETTINGS = Keywords("DURAtion", "HYDRaulic", "QUALity", "RULE", "MINImum", "PATTern", "REPOrt", "STARt", "STATistic")
_STEP_OR_START = Keywords("TIMEstep", "STARt", also={"STEP": "TIMESTEP"})
_STATISTICS = Keywords("NOne", "AVERAGE", "MINIMUM", "MAXIMUM", "RANGE", also={"AVG": "AVERAGE"})


def read_times(draft: Draft) -> tuple[int, int]:
    """Check every time setting, and return the length of the run and the time of day at its start, in seconds."""
    times = {"DURATION": 0, "START": 0}
    for row in rows(draft, "TIMES"):
        setting = row.keyword(0, _SETTINGS)
        start = next((position for position in range(1, len(row)) if row.is_numeric(position)), len(row))
        if setting == "STATISTIC":
            if len(row) == 1 or not row.maybe(len(row) - 1, _STATISTICS):
                row.set_aside("unusable_row", Message("files.unknown_statistic"))
        elif setting and all(word.upper().startswith((b"TIME", b"STAR", b"CLOCK", b"STEP")) for word in row.words[1:]):
            row.set_aside("empty_row", Message("files.empty_setting"))
        elif setting:
            if setting in ("PATTERN", "REPORT"):
                row.keyword(1, _STEP_OR_START)
            seconds = row.time(min(start, len(row) - 1), len(row))
            if not math.isnan(seconds):
                times[setting] = int(seconds + 0.5)
    return times["DURATION"], times["START"] % 86_400
