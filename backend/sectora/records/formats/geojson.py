"""GeoJSON. Its features of each shape are a layer, as in a desktop GIS."""

import json
import re
from collections import defaultdict
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import shapely

from sectora.network.text.encoding import narrow_encoding
from sectora.records.features import Features, Layer
from sectora.records.formats.systems import named_system
from sectora.records.upload import Upload

if TYPE_CHECKING:
    import pyproj


class _Feature(NamedTuple):
    """Much smaller than the objects that it is made of, which matters with a million."""

    shape: str
    geometry: Any
    """A point's x and y, or any other geometry as text."""
    properties: dict[str, Any]


def recognises(data: bytes) -> bool:
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', data))


def _compact(member: dict[str, Any]) -> object:
    if member.get("type") != "Feature" or "geometry" not in member:
        return member
    geometry = member["geometry"]
    properties = member.get("properties") or {}
    if "id" in member:
        properties.setdefault("id", member["id"])
    if not geometry or not geometry.get("coordinates"):
        return _Feature("", None, properties)
    if geometry["type"] == "Point":
        x, y, *_ = geometry["coordinates"]
        return _Feature("point", (float(x), float(y)), properties)
    return _Feature(geometry["type"].lower().removeprefix("multi"), json.dumps(geometry), properties)


def _read(features: list[_Feature], crs: "pyproj.CRS | None") -> Features:
    shapes = np.full(len(features), None)
    points = [at for at, each in enumerate(features) if isinstance(each.geometry, tuple)]
    others = [at for at, each in enumerate(features) if isinstance(each.geometry, str)]
    shapes[points] = shapely.points(np.reshape([features[at].geometry for at in points], (-1, 2)))
    shapes[others] = shapely.from_geojson(np.array([features[at].geometry for at in others], object), "ignore")
    fields = list({name: None for each in features for name, value in each.properties.items() if value is not None})
    return Features(fields, lambda name: [each.properties.get(name) for each in features], shapes, crs)


def layers(file: Upload) -> list[Layer]:
    file.check_count(file.data.count(b'"Feature"'))
    text = file.data.removeprefix(b"\xef\xbb\xbf").decode(narrow_encoding(file.data), "replace")
    document = json.loads(text, object_hook=_compact)
    if isinstance(document, _Feature):
        document = {"features": [document]}
    file.check_count(len(document["features"]))
    stated = document.get("crs")
    crs = named_system(stated.get("properties", {}).get("name"), file.name) if stated else None
    by_shape = defaultdict(list)
    for feature in document["features"]:
        by_shape[feature.shape].append(feature)
    shapes = [shape for shape in by_shape if shape]
    if len(shapes) == 1:  # Features with no geometry then belong to it, and are reported.
        by_shape[shapes[0]] = document["features"]
    return [Layer(shape, shape, partial(_read, by_shape[shape], crs)) for shape in shapes]
