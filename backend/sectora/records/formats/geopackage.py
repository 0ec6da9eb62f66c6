"""GeoPackage. Only plain tables are read: a view, a virtual table or a computed column would run the file's SQL."""

import sqlite3
import weakref
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import shapely

from sectora.errors import InputError
from sectora.messages import Message
from sectora.network.crs import parse_crs
from sectora.records.features import Features, Layer
from sectora.records.formats.systems import defined_system
from sectora.records.upload import Upload

if TYPE_CHECKING:
    import pyproj

_JOURNAL_BYTES = slice(18, 20)
_HEADER_BYTES = 8
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)  # by three bits of the header's flags
_MOST_LAYERS = 1000


def recognises(data: bytes) -> bool:
    return data.startswith(b"SQLite format 3\0")


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _wkb(blob: bytes | None) -> bytes | None:
    return blob[_HEADER_BYTES + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :] if blob else None


class _Package:
    def __init__(self, file: Upload) -> None:
        self._file = file
        data = bytearray(file.data)
        data[_JOURNAL_BYTES] = b"\1\1"  # A file that was left in write-ahead mode would not open from memory.
        self._database = sqlite3.connect(":memory:")
        weakref.finalize(self, self._database.close)
        self._database.deserialize(data)
        self._database.text_factory = partial(bytes.decode, errors="replace")
        self._database.executescript("PRAGMA trusted_schema = OFF; PRAGMA query_only = ON; PRAGMA temp_store = MEMORY")

    def _columns(self, table: str) -> list[str]:
        """Raises `InputError` unless this is a plain table."""
        query = "SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE AND sql LIKE 'CREATE TABLE%'"
        if self._database.execute(query, [table]).fetchone():
            columns = self._database.execute(f"PRAGMA table_xinfo({_quoted(table)})").fetchall()
            if not any(is_computed for *_, is_computed in columns):
                return [name for _, name, *_ in columns]
        raise InputError(Message("records.not_a_plain_table", name=self._file.name, table=table))

    def layers(self) -> list[Layer]:
        self._columns("gpkg_geometry_columns")
        query = "SELECT table_name, column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns LIMIT ?"
        return [
            Layer(table, shape.lower(), partial(self._read, table, column, system))
            for table, column, shape, system in self._database.execute(query, [_MOST_LAYERS])
        ]

    def _system(self, number: int) -> "pyproj.CRS | None":
        self._columns("gpkg_spatial_ref_sys")
        query = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?"
        found = self._database.execute(query, [number]).fetchone()
        if number <= 0 or not found:
            return None
        organization, code, definition = found
        return parse_crs(str(code)) if organization.upper() == "EPSG" else defined_system(definition, self._file.name)

    def _values(self, table: str, column: str) -> list[bytes | None]:
        # Through an index, columns would come in different orders.
        return [
            value for (value,) in self._database.execute(f"SELECT {_quoted(column)} FROM {_quoted(table)} NOT INDEXED")
        ]

    def _read(self, table: str, geometry: str, system: int) -> Features:
        fields = [name for name in self._columns(table) if name.casefold() != geometry.casefold()]
        self._file.check_count(self._database.execute(f"SELECT count(*) FROM {_quoted(table)}").fetchone()[0])
        shapes = shapely.from_wkb(np.array([_wkb(blob) for blob in self._values(table, geometry)], object), "ignore")
        return Features(fields, partial(self._values, table), shapes, self._system(system))


def layers(file: Upload) -> list[Layer]:
    return _Package(file).layers()
