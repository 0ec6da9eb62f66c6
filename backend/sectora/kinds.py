"""The kinds of study."""

from typing import Any

from sectora import districts, pressure, renewal
from sectora.study.model import Study

STUDIES: dict[str, Study[Any]] = {study.kind: study for study in (districts.STUDY, pressure.STUDY, renewal.STUDY)}
