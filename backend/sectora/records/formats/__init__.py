"""GIS files, read from memory.

GDAL is not used here, since a file can make it open other paths and addresses. GEOS builds the shapes, SQLite reads a
GeoPackage and pyshp a Shapefile, and each is handed bytes, never a name.
"""

from collections.abc import Callable

from sectora.records.features import Layer
from sectora.records.formats import geojson, geopackage, shapefiles
from sectora.records.upload import Upload


def layer_reader(data: bytes) -> Callable[[Upload], list[Layer]] | None:
    """What lists the layers of a file with this content; None if it is no GIS file."""
    return next((each.layers for each in (geopackage, shapefiles, geojson) if each.recognises(data)), None)
