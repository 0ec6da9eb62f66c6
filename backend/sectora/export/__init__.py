"""Designs as files."""

from sectora.export.inp import export_inp
from sectora.export.result import ResultFile, summarise, write_result

__all__ = ["ResultFile", "export_inp", "summarise", "write_result"]
