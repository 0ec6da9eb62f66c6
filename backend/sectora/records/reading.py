"""From a file to the features that an import needs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from sectora.errors import InputError
from sectora.messages import Message
from sectora.network import Network
from sectora.records.features import Features, Layer
from sectora.records.formats import layer_reader
from sectora.records.model import MapKind
from sectora.records.tabular import Table
from sectora.records.upload import Upload, best_named
from sectora.tables import Question

WORDS: dict[MapKind, str] = {
    "customers": r"customers?|connections?|propert\w+|premises|address\w*|clientes?|abonados?|acometidas?|usuarios?",
    "hydrants": r"hydrants?|hidrantes?|grifos?",
    "shut_valves": r"shut|closed|boundary valves?|cerradas?",
    "valves": r"valves?|valvulas?",
    "meters": r"(?:flow)?meters?|medidor(?:es)?|contador(?:es)?|caudalimetros?",
    "districts": r"districts?|dmas?|zones?|zonas?|sector(?:s|es)?|distritos?",
}
"""What a file, a layer or a field of each kind tends to be called."""
ELEMENTS: dict[MapKind, str] = {
    **dict.fromkeys(("districts", "customers", "hydrants"), "nodes"),
    **dict.fromkeys(("valves", "shut_valves", "meters"), "links"),
}

_BARE_SHAPEFILE = b"\0\0\x27\x0a"


@contextmanager
def _as_damage(file: Upload) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged file can make the zip, SQLite, JSON and shape readers raise nearly anything.
        raise InputError(Message("records.damaged", name=file.name)) from error


def layers_of(file: Upload) -> list[Layer] | None:
    """None if the file is no GIS file, and so may be a table."""
    file.check_size(len(file.data))
    if file.data.startswith(_BARE_SHAPEFILE):
        raise InputError(Message("records.bare_shapefile", name=file.name))
    if file.data[:1000].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<"):
        raise InputError(Message("records.other_format", name=file.name))
    if (reader := layer_reader(file.data)) is None:
        return None
    with _as_damage(file):
        layers = reader(file)
    if not layers:
        raise InputError(Message("records.no_layer", name=file.name))
    return layers


def has_outlines(layer: Layer) -> bool:
    return "polygon" in layer.shape or "surface" in layer.shape


def read_layer(file: Upload, layers: list[Layer], kind: MapKind) -> Features:
    """Customers may also be the outlines of buildings, which count at their centres."""
    if kind == "districts":
        fitting = [each for each in layers if has_outlines(each) or each.shape == "geometry"]
    else:
        fitting = [each for each in layers if "point" in each.shape or each.shape == "geometry"]
        fitting = fitting or [each for each in layers if has_outlines(each) and kind == "customers"]
    if not fitting:
        raise InputError(Message("records.no_polygons" if kind == "districts" else "records.no_points", name=file.name))
    names = [each.name for each in fitting]
    chosen = file.choose("layer", names, best_named(names, WORDS[kind]) or names, "records.which_layer")
    with _as_damage(file):
        features = fitting[names.index(chosen)].read()

    def column(name: str) -> list[Any]:
        with _as_damage(file):
            return list(features.column(name))

    return replace(features, column=column)


def has_shapes(file: Upload, network: Network, kind: MapKind) -> bool:
    """Whether a file places things by their coordinates, and not by the model's ids."""
    if layer_reader(file.data) or file.data.startswith(_BARE_SHAPEFILE):
        return True
    try:
        return Table(file, network, ELEMENTS[kind]).points() is not None
    except Question:
        return False  # The reader of lists asks it again.


def read_features(file: Upload, network: Network, kind: MapKind) -> Features:
    if layers := layers_of(file):
        return read_layer(file, layers, kind)
    table = Table(file, network, ELEMENTS[kind])
    points = None if kind == "districts" else table.points()
    return points or table.elements(is_list=kind not in ("districts", "customers"))
