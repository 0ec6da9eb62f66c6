"""A design in any of the formats that are handed over. Each format's libraries are loaded on first use."""

from collections.abc import Iterable
from typing import Literal, get_args

from sectora.design.report import DesignReport, Result
from sectora.errors import InputError
from sectora.export.inp import export_inp
from sectora.export.locale import Locale, UnitSystem
from sectora.messages import Message
from sectora.messages.wording import Language
from sectora.network import Network
from sectora.network.crs import crs_of

Format = Literal["inp", "geojson", "gpkg", "xlsx", "html"]

MEDIA_TYPES: dict[Format, str] = {
    "inp": "application/octet-stream",
    "geojson": "application/geo+json",
    "gpkg": "application/geopackage+sqlite3",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html; charset=utf-8",
}


def export_design(
    network: Network,
    result: Result,
    design: DesignReport,
    format: Format,
    *,
    language: Language = "en",
    units: UnitSystem = "si",
    crs: str | None = None,
    title: str | None = None,
    scenarios: Iterable[Network] = (),
) -> bytes:
    """A design of a study of `network` as an EPANET file, GIS layers, a workbook or a report.

    `language`, `units` and `title` are for the workbook and the report. `crs` is the EPSG code of the model's
    coordinates; longitude and latitude are detected without it. `scenarios` are the study's further files, if it
    had any, for the proofs of the commissioning order.
    """
    for value, kind in ((format, Format), (language, Language), (units, UnitSystem)):
        if value not in get_args(kind):
            raise InputError(Message("export.unknown_choice", value=value, choices=", ".join(get_args(kind))))
    if format == "inp":
        return export_inp(network, design)
    if len(design.pressures.lowest_m) != len(network.node_ids):
        raise InputError(Message("export.other_network", name=network.name))
    from sectora.export.context import ExportContext

    locale = Locale(network, language, units, result.currency)
    context = ExportContext(network, result, design, locale, crs_of(network, crs), title, tuple(scenarios))
    if format == "xlsx":
        from sectora.export.workbook import write_workbook

        return write_workbook(context)
    if format == "html":
        from sectora.export.report import write_report

        return write_report(context)
    from sectora.export.gis import write_geojson, write_geopackage
    from sectora.export.layers import layers_of

    return (write_geojson if format == "geojson" else write_geopackage)(layers_of(context), context.crs)
