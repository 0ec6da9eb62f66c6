"""What a utility already has: its districts, customers, isolation valves, hydrants and meters.

A file is a table or a GIS layer (`formats`), which `reading` turns into `features`. `plane` brings those onto the
model's map, and `districts` and `points` join them to its elements. Each import comes with a `Match`, which says what
did not fit.
"""

from sectora.records.districts import ExistingDistricts, existing_districts
from sectora.records.model import Match, RecordFile, RecordKind, StoredRecord
from sectora.records.upload import MAX_BYTES, Upload

__all__ = [
    "MAX_BYTES",
    "ExistingDistricts",
    "Match",
    "RecordFile",
    "RecordKind",
    "StoredRecord",
    "Upload",
    "existing_districts",
]
