"""Shapefiles in a zip archive, which is never unpacked to disk."""

import codecs
import io
import re
import stat
import zipfile
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import shapefile
import shapely

from sectora.errors import InputError
from sectora.messages import Message
from sectora.network.text.encoding import narrow_encoding
from sectora.records.features import Features, Layer, Shapes
from sectora.records.formats.systems import defined_system
from sectora.records.upload import Upload

_MOST_MEMBERS = 1000
_LEAVES_THE_ARCHIVE = re.compile(r"^[/\\]|^[A-Za-z]:|(?:^|[/\\])\.\.(?:[/\\]|$)")
_BOUNDED_METHODS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED  # Others may unpack to more than they state.
_SHAPES = {1: "point", 3: "linestring", 5: "polygon", 8: "multipoint"}  # by the last digit of the shape type
_SHAPE_TYPE_AT = 32
_RECORD_COUNT = slice(4, 8)  # in the header of a .dbf file


def recognises(data: bytes) -> bool:
    """An .xlsx workbook is a zip archive too."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" not in data


def _members(file: Upload, archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    members = archive.infolist()
    if len(members) > _MOST_MEMBERS:
        raise InputError(Message("records.too_many_members", name=file.name, maximum=_MOST_MEMBERS))
    file.check_size(sum(member.file_size for member in members))
    for member in members:
        is_link = stat.S_ISLNK(member.external_attr >> 16)
        if is_link or _LEAVES_THE_ARCHIVE.search(member.filename) or member.compress_type not in _BOUNDED_METHODS:
            raise InputError(Message("records.odd_member", name=file.name, member=member.filename[:200]))
    return {member.filename.lower(): member for member in members if "__MACOSX" not in member.filename}


def _encoding(code_page: bytes, table: bytes) -> str:
    """The one that the .cpg file names, or else a guess from the records."""
    name = code_page[:40].decode("ascii", "ignore").strip().removeprefix("ANSI ")
    try:
        return codecs.lookup(f"cp{name}" if name.isdecimal() else name).name
    except (LookupError, ValueError):
        return narrow_encoding(table[int.from_bytes(table[8:10], "little") :])


def _shapes(reader: shapefile.Reader, file: Upload, are_points: bool) -> Shapes:
    found: list[Any] = []
    for shape in reader.iterShapes():
        file.check_count(len(found) + 1)
        if shape is None or not shape.points:
            found.append((np.nan, np.nan) if are_points else None)
        else:
            found.append(shape.points[0][:2] if are_points else shapely.geometry.shape(shape))
    return np.asarray(shapely.points(np.reshape(found, (-1, 2)))) if are_points else np.array(found, object)


def _read(
    file: Upload, archive: zipfile.ZipFile, members: dict[str, zipfile.ZipInfo], stem: str, shape: str
) -> Features:
    def part(suffix: str, size: int | None = None) -> bytes:
        if (member := members.get(stem + suffix)) is None:
            return b""
        with archive.open(member) as content:
            return content.read(size or member.file_size)

    file.check_count(int.from_bytes(part(".dbf", _RECORD_COUNT.stop)[_RECORD_COUNT], "little"))
    crs = defined_system(part(".prj").decode(errors="replace"), file.name)
    index = {"shx": io.BytesIO(part(".shx"))} if stem + ".shx" in members else {}
    shapes = _shapes(shapefile.Reader(shp=io.BytesIO(part(".shp")), **index), file, shape == "point")
    if not (table := part(".dbf")):
        return Features([], lambda _: [], shapes, crs)
    reader = shapefile.Reader(dbf=io.BytesIO(table), encoding=_encoding(part(".cpg"), table), encodingErrors="replace")
    kept = [record is not None for record in reader.iterRecords(fields=[], deleted_as_None=True)]

    def column(name: str) -> list[Any]:
        return [record[0] for record in reader.iterRecords(fields=[name]) if record is not None]

    return Features([field[0] for field in reader.fields[1:]], column, shapes[kept], crs)


def layers(file: Upload) -> list[Layer]:
    archive = zipfile.ZipFile(io.BytesIO(file.data))
    members = _members(file, archive)
    found = []
    for path, member in members.items():
        if path.endswith(".shp"):
            with archive.open(member) as content:
                shape = _SHAPES.get(content.read(_SHAPE_TYPE_AT + 1)[_SHAPE_TYPE_AT] % 10, "geometry")
            name = str(PurePosixPath(member.filename).with_suffix(""))
            found.append(Layer(name, shape, partial(_read, file, archive, members, path.removesuffix(".shp"), shape)))
    return found
