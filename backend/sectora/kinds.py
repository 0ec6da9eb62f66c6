"""The registry of studies. Commands, routes, forms and report titles follow from it."""

from typing import Any

from sectora import audit, districts, pressure, renewal
from sectora.study import Study

STUDIES: dict[str, Study[Any, Any]] = {
    study.kind: study for study in (districts.STUDY, pressure.STUDY, renewal.STUDY, audit.STUDY)
}
