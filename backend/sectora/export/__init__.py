"""Designs as files."""

from sectora.export.formats import MEDIA_TYPES, Format, export_design
from sectora.export.inp import export_inp
from sectora.export.locale import UnitSystem
from sectora.export.result import ResultFile, summarise
from sectora.export.result_folder import write_result
from sectora.messages.wording import Language

__all__ = [
    "MEDIA_TYPES",
    "Format",
    "Language",
    "ResultFile",
    "UnitSystem",
    "export_design",
    "export_inp",
    "summarise",
    "write_result",
]
