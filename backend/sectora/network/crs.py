"""Coordinate systems, by EPSG code. PROJ is loaded on first use."""

import re
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import Floats
from sectora.errors import InputError
from sectora.messages import Message
from sectora.network.model import Network

if TYPE_CHECKING:
    import pyproj

LONLAT = "EPSG:4326"

_CODE = re.compile(r"\s*(?:EPSG\s*:?\s*)?([0-9]{1,7})\s*", re.IGNORECASE)
_MARGIN_DEGREES = 6  # a zone's system is often used well into the next zone
_MOST_FOUND = 30
_LONGEST_QUOTE = 40  # characters
_LONGEST_AREA_NAME = 120  # characters; some list dozens of countries


class CoordinateSystem(BaseModel):
    """An entry of the EPSG register."""

    code: str = Field(description="As in EPSG:32720")
    name: str
    area: str = Field(description="Where it is meant to be used")


def parse_crs(text: str) -> "pyproj.CRS":
    """The horizontal part of the system with this code."""
    import pyproj

    code = _CODE.fullmatch(text)
    if not code:
        raise InputError(Message("export.not_a_crs_code", text=text[:_LONGEST_QUOTE]))
    try:
        found = pyproj.CRS.from_epsg(int(code[1])).to_2d()
    except pyproj.exceptions.CRSError:
        raise InputError(Message("export.unknown_crs", number=code[1])) from None
    if not (found.is_projected or found.is_geographic):
        raise InputError(Message("export.not_a_map_crs", number=code[1], name=found.name))
    return found


def canonical(text: str) -> str:
    parse_crs(text)
    return f"EPSG:{int(re.sub('[^0-9]', '', text))}"


def to_lonlat(xy: Floats, code: str) -> Floats:
    """Longitude and latitude on WGS 84. In the model, x is always the easting or longitude."""
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(parse_crs(code), LONLAT, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(Message("export.crs_not_convertible", crs=code)) from None
    return np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))


def check_crs(text: str, xy: Floats) -> CoordinateSystem:
    """Raises `InputError` if the code is unknown, or puts the model far from where that system is used."""
    found = parse_crs(text)
    code = canonical(text)
    title = f"{code}, {found.name}"
    places = to_lonlat(xy, code)
    if not (np.abs(places) <= (180, 90)).all():
        raise InputError(Message("export.off_the_earth", crs=title))
    east, north = np.median(places, axis=0).tolist()
    if area := found.area_of_use:
        width = area.east - area.west + 360 * (area.east < area.west) + 2 * _MARGIN_DEGREES
        along = (east - area.west + _MARGIN_DEGREES) % 360 <= width
        if not (along and area.south - _MARGIN_DEGREES <= north <= area.north + _MARGIN_DEGREES):
            where = area.name[:_LONGEST_AREA_NAME]
            raise InputError(Message("export.outside_crs_area", crs=title, east=east, north=north, area=where))
    return CoordinateSystem(code=code, name=found.name, area=area.name if area else "")


@cache
def _epsg_register() -> list[CoordinateSystem]:
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    entries = query_crs_info("EPSG", [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS])
    firsts = {each.code: each for each in reversed(entries)}  # a system is listed once for each area of use
    return [
        CoordinateSystem(code=f"EPSG:{code}", name=each.name, area=each.area_of_use.name if each.area_of_use else "")
        for code, each in sorted(firsts.items())
    ]


def search_crs(query: str) -> list[CoordinateSystem]:
    """The systems with every word in their code, name or area; an exact code first, then matches by name."""
    words = query.casefold().split()
    code = _CODE.fullmatch(query)
    found = [
        each
        for each in _epsg_register()
        if words and all(word in f"{each.code} {each.name} {each.area}".casefold() for word in words)
    ]

    def remoteness(each: CoordinateSystem) -> tuple[bool, int, bool]:
        exact = bool(code and each.code == f"EPSG:{code[1]}")
        return not exact, sum(word not in each.name.casefold() for word in words), not each.name.startswith("WGS 84")

    return sorted(found, key=remoteness)[:_MOST_FOUND]


def crs_of(network: Network, code: str | None) -> str | None:
    """The system that was named, or else longitude and latitude if the coordinates look like them."""
    if code:
        return canonical(code)
    return LONLAT if network.geometry.geographic else None
