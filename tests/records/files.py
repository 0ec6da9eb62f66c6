"""A street with coordinates, and layers written by GDAL, which shares no code with Sectora's readers."""

import io
import json
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pyproj
import shapely

from sectora.records import Upload
from tests.builder import build

CRS = "EPSG:25830"
EAST, NORTH = 440_000, 4_470_000
FORMATS = {"geojson": "GeoJSON", "gpkg": "GPKG", "shp": "ESRI Shapefile"}


def street(metres_a_unit=1):
    """R, then A to F, 100 m apart from west to east. E-F bends 50 m to the north."""
    places = [
        f"{name} {(EAST + 100 * at) / metres_a_unit} {NORTH / metres_a_unit}" for at, name in enumerate("RABCDEF")
    ]
    bend = f"E-F {(EAST + 550) / metres_a_unit} {(NORTH + 50) / metres_a_unit}"
    return build().reservoir("R").chain(*"RABCDEF").section("COORDINATES", *places).section("VERTICES", bend)


def point(east, north):
    return shapely.Point(EAST + east, NORTH + north)


def box(west, east):
    return shapely.box(EAST + west, NORTH - 80, EAST + east, NORTH + 80)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def written(format, shapes, fields=None, crs=CRS):
    """The files of a layer by name. The shapes are in `CRS`, and are written in `crs`."""
    from pyogrio import raw

    if crs:
        to_layer = pyproj.Transformer.from_crs(CRS, crs, always_xy=True).transform
        shapes = shapely.transform(shapes, lambda xy: np.column_stack(to_layer(*xy.T.tolist())))
    fields = fields or {}
    columns = [np.array(values, object if isinstance(values[0], str) else None) for values in fields.values()]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        options = {"driver": FORMATS[format], "crs": crs, "geometry_type": shapes[0].geom_type}
        raw.write(f"{folder}/layer.{format}", shapely.to_wkb(shapes), columns, list(fields), **options)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def layer(format, shapes, fields=None, crs=CRS, **choices):
    files = written(format, shapes, fields, crs)
    return Upload("layer", zipped(files) if format == "shp" else files[f"layer.{format}"], choices)


def geojson(shapes, properties=None, **members):
    features = [
        {"type": "Feature", "geometry": shape and shapely.geometry.mapping(shape), "properties": values}
        for shape, values in zip(shapes, properties or [None] * len(shapes), strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}).encode()


def table(text, **choices):
    return Upload("table.csv", text.encode(), choices)
