"""The kinds of study."""

from typing import Any

from sectora import districts
from sectora.design.study import Study

STUDIES: dict[str, Study[Any]] = {study.kind: study for study in [districts.STUDY]}
