"""To and from WNTR, which is imported only here and only when asked for."""

import contextlib
import importlib
import tempfile
import warnings
from pathlib import Path
from typing import Any

from sectora.errors import InputError
from sectora.network.indexed_text import IndexedText
from sectora.network.text.encoding import shown
from sectora.network.text.table import SectionTable
from sectora.network.text.words import BLANK
from sectora.network.wntr_dialect import in_wntr_dialect

WaterNetworkModel = Any


def _wntr() -> Any:  # noqa: ANN401
    """EPANET 2.3's binding cannot be imported once WNTR has simulated, so it goes first if it still can."""
    with contextlib.suppress(ImportError):
        importlib.import_module("epanet.toolkit")
    return importlib.import_module("wntr")


def text_from_wntr(model: WaterNetworkModel) -> bytes:
    with tempfile.TemporaryDirectory(prefix="sectora-") as folder:
        path = Path(folder, "network.inp")
        _wntr().network.write_inpfile(model, str(path), units=model.options.hydraulic.inpfile_units)
        return path.read_bytes()


def wntr_model(name: str, solver_text: bytes, flow_units: str, indexed: IndexedText) -> WaterNetworkModel:
    """WNTR is given the checked rows, with the tags and the map. A blank in an id becomes an underscore."""
    extras = (indexed.table(section) for section in ("TAGS", "COORDINATES", "VERTICES"))
    text = in_wntr_dialect(solver_text, flow_units) + b"".join(_known_rows(table, indexed) for table in extras)
    text = text.replace(BLANK, b"_")
    with tempfile.TemporaryDirectory(prefix="sectora-") as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Changing the headloss formula|Not all curves were used")
        path = Path(folder, "network.inp")
        path.write_text("\n".join(shown(line, indexed.encoding) for line in text.splitlines()), encoding="utf-8")
        try:
            model = _wntr().network.WaterNetworkModel(str(path))
        except Exception as error:  # WNTR's reader lets any kind of exception through
            raise InputError(f"WNTR cannot represent {name}: {error.__cause__ or error}") from error
    model.name = name
    return model


def _known_rows(table: SectionTable, indexed: IndexedText) -> bytes:
    """WNTR refuses the rows of deleted elements, which EPANET skips."""
    owners = set((indexed.node_words if table.section == "COORDINATES" else indexed.link_words).split(b"\n"))
    rows = (table.row(index) for index in range(len(table)))
    kept = (row for row in rows if table.section == "TAGS" or (len(row) >= 3 and row[0] in owners))
    return b"\n".join([b"[%b]" % table.section.encode(), *map(b" ".join, kept), b""])
