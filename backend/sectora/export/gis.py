"""Writing layers as GeoJSON and as a GeoPackage."""

import json
import sqlite3
import struct
from contextlib import closing

import numpy as np
import shapely

from sectora.arrays import Floats
from sectora.errors import InputError
from sectora.export.layers import Layer, Value
from sectora.messages import Message
from sectora.network.crs import LONLAT, parse_crs, to_lonlat

_UNDEFINED_PLANE = -1
_COLUMN_TYPES = {str: "TEXT", list: "TEXT", int: "INTEGER", float: "DOUBLE", bool: "BOOLEAN"}
_GEOPACKAGE = """
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT
);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id)
);
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name)
);
INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
"""


def _shapes(layer: Layer) -> np.ndarray:
    return np.array([shape for shape, _ in layer.features], object)


def write_geojson(layers: list[Layer], crs: str | None) -> bytes:
    """One collection, whose features name their `layer`. In longitude and latitude if the system is known."""

    def placed(xy: Floats) -> Floats:
        points = to_lonlat(xy, crs).round(9) if crs and len(xy) else xy
        if not np.isfinite(points).all():
            raise InputError(Message("export.off_the_earth", crs=crs))
        return points

    features = []
    for layer in layers:
        shapes = shapely.to_geojson(shapely.orient_polygons(shapely.transform(_shapes(layer), placed)))
        for shape, (_, values) in zip(shapes, layer.features, strict=True):
            properties = {"layer": layer.name, **dict(zip(layer.fields, values, strict=True))}
            features.append({"type": "Feature", "geometry": shape and json.loads(shape), "properties": properties})
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":")).encode()


def write_geopackage(layers: list[Layer], crs: str | None) -> bytes:
    """A table for each layer, in the model's own coordinates."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(_GEOPACKAGE)
        codes = {code: _register(database, code) for code in dict.fromkeys([LONLAT, crs or LONLAT])}
        for layer in layers:
            _add(database, layer, codes[crs] if crs else _UNDEFINED_PLANE)
        database.commit()
        return database.serialize()


def _register(database: sqlite3.Connection, code: str) -> int:
    from pyproj.exceptions import CRSError

    found = parse_crs(code)
    number = int(code.removeprefix("EPSG:"))
    try:
        definition = found.to_wkt("WKT1_GDAL")
    except CRSError:  # a few projections have no such form, and readers then go by the code
        definition = "undefined"
    row = found.name, number, number, definition
    database.execute("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, 'EPSG', ?, ?, NULL)", row)
    return number


def _cell(value: Value) -> Value:
    return ", ".join(map(str, value)) if isinstance(value, list) else value


def _add(database: sqlite3.Connection, layer: Layer, srs: int) -> None:
    name = layer.name
    shapes = _shapes(layer)
    columns = ", ".join(f'"{field}" {_COLUMN_TYPES[kind]}' for field, kind in layer.fields.items())
    database.execute(
        f"CREATE TABLE {name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {layer.geometry_type}, {columns})"
    )
    bounds = shapely.total_bounds(shapes).tolist() if shapely.is_geometry(shapes).any() else [None] * 4
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, srs_id) "
        "VALUES (?, 'features', ?, ?, ?, ?, ?, ?)",
        (name, name, *bounds, srs),
    )
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", (name, layer.geometry_type, srs)
    )
    header = struct.pack("<2sBBi", b"GP", 0, 1, srs)  # version 1, little-endian, with no envelope
    rows = (
        (body and header + body, *map(_cell, values))
        for body, (_, values) in zip(shapely.to_wkb(shapes), layer.features, strict=True)
    )
    database.executemany(f"INSERT INTO {name} VALUES (NULL, ?{', ?' * len(layer.fields)})", rows)
