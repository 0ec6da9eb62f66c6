"""The imports of a network that bear on its measured leakage, and what a study takes of them."""

from collections.abc import Collection

from sectora.nights.loggers import Loggers
from sectora.store import imports
from sectora.store.access import Viewer
from sectora.store.database import Database
from sectora.store.imports import Filled, P
from sectora.store.records import UsedRecord
from sectora.study.leak_parameters import LeakageParameters


def stored(database: Database, viewer: Viewer, network_id: str) -> Loggers:
    return Loggers(
        flows=imports.content(database, viewer, network_id, "flows"),
        meter_districts=imports.content(database, viewer, network_id, "meter_districts"),
        districts=imports.content(database, viewer, network_id, "districts"),
        customers=imports.content(database, viewer, network_id, "customers"),
    )


def fill(database: Database, viewer: Viewer, network_id: str, parameters: P, ignored: Collection[str]) -> Filled[P]:
    """As `imports.fill`. A study that is given no figure for leakage also takes the loggers' night flows."""
    if not isinstance(parameters, LeakageParameters) or parameters.night_flows:
        return imports.fill(database, viewer, network_id, parameters, ignored)
    is_open = (
        not parameters.calibrates and parameters.night_flows is None and {"flows", "districts"}.isdisjoint(ignored)
    )
    flows = stored(database, viewer, network_id).for_a_study() if is_open else {}
    if not flows:  # The districts would then be of no use to it.
        return imports.fill(database, viewer, network_id, parameters, {*ignored, "districts"})
    filled = imports.fill(database, viewer, network_id, parameters.model_copy(update={"night_flows": flows}), ignored)
    files = [record for record in imports.listed(database, viewer, network_id) if record.kind == "flows"]
    return Filled(filled.parameters, [*filled.used, *(UsedRecord(kind="flows", name=file.name) for file in files)])
