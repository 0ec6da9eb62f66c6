"""The coordinate system that a layer states. PROJ opens any file that a definition names, so none such reaches it."""

import re
from typing import TYPE_CHECKING

from sectora.errors import InputError
from sectora.messages import Message
from sectora.network.crs import LONLAT, parse_crs

if TYPE_CHECKING:
    import pyproj

_LONGEST_WKT = 20_000  # characters; real ones have about a thousand
_OWN_CODE = re.compile(r'(?:AUTHORITY|ID)\[\s*"EPSG"\s*,\s*"?(\d{1,7})"?\s*\]\s*\]\s*$', re.IGNORECASE)
_NAMED_CODE = re.compile(r"(?:urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?EPSG[:/](?:[\d.]*[:/])?(\d{1,7})")
_KEYWORD = re.compile(r"(\w+)\s*[\[(]")
_PLAIN_KEYWORDS = {
    *("PROJCS", "GEOGCS", "DATUM", "SPHEROID", "PRIMEM", "UNIT", "PROJECTION", "PARAMETER", "AXIS", "AUTHORITY"),
    *("TOWGS84", "COMPD_CS", "VERT_CS", "VERT_DATUM", "VERTCS", "VDATUM"),
}


def named_system(text: object, file: str) -> "pyproj.CRS":
    """From a name such as urn:ogc:def:crs:EPSG::27700."""
    if isinstance(text, str) and text.endswith("CRS84"):
        return parse_crs(LONLAT)
    if isinstance(text, str) and (code := _NAMED_CODE.fullmatch(text.replace("epsg", "EPSG"))):
        return parse_crs(code[1])
    raise InputError(Message("records.crs_refused", name=file))


def defined_system(wkt: str, file: str) -> "pyproj.CRS | None":
    """From well-known text. None for a local grid, which says nothing of where on Earth it lies."""
    import pyproj

    wkt = wkt.strip("\ufeff\x00 \r\n\t")
    if not wkt or wkt.upper().startswith(("UNDEFINED", "LOCAL_CS", "ENGCRS")):
        return None
    refusal = InputError(Message("records.crs_refused", name=file))
    if len(wkt) > _LONGEST_WKT:
        raise refusal
    if code := _OWN_CODE.search(wkt):
        return parse_crs(code[1])
    keywords = set(_KEYWORD.findall(re.sub(r'"[^"]*"', "", wkt).upper()))
    # PROJ also takes curly quotes, which would hide a keyword from this check, and its own strings as a method's name.
    if not keywords or keywords - _PLAIN_KEYWORDS or re.search(r'[=\u201c\u201d]|"PROJ', wkt):
        raise refusal
    try:
        return pyproj.CRS.from_wkt(wkt).to_2d()
    except pyproj.exceptions.CRSError:
        raise refusal from None
