"""Sections with no bearing on flows or pressures, checked only so that EPANET opens the file."""

import numpy as np

from sectora.messages import Message
from sectora.network.kinds import LinkKind
from sectora.network.reading.columns import Columns
from sectora.network.reading.draft import Draft
from sectora.network.reading.links import Links
from sectora.network.reading.nodes import Nodes
from sectora.network.reading.patterns_curves import PatternsAndCurves
from sectora.network.reading.row import Keywords, Row, rows

_SOURCE_TYPES = Keywords("CONCEN", "MASS", "SETPOINT", "FLOWPACED")
_MIXING_MODELS = Keywords("MIXED", "2COMP", "FIFO", "LIFO")
_REACTIONS = Keywords("ORDER", "ROUGhness", "LIMITing", "GLOBal", "BULK", "WALL", "TANK")
_ORDERS = Keywords("BULK", "WALL", "TANK")
_GLOBAL_RATES = Keywords("BULK", "WALL")
_ENERGY = Keywords("DEMANd", "GLOBal", "PUMP")
_ENERGY_PROPERTIES = Keywords("PRICE", "PATTern", "EFFIciency")
_REPORT_FIELDS = ("ELEVATION", "DEMAND", "HEAD", "PRESSURE", "QUALITY", "LENGTH", "DIAMETER", "FLOW", "VELOCITY")
_REPORT = Keywords(
    *("PAGE", "STATUS", "SUMMary", "MESSages", "ENERgy", "NODEs", "LINKs", "FILE"),
    *(*_REPORT_FIELDS, "STATE", "SETTING", "REACTION", "F-FACTOR"),
)
_FIELD_SETTINGS = Keywords("YES", "NO", "BELOW", "ABOVE", "PRECision")
_LONGEST_PAGE = 255


def check_extras(draft: Draft, nodes: Nodes, links: Links, series: PatternsAndCurves) -> None:
    _check_quality(draft, nodes)
    _check_reactions(draft)
    _check_tags(draft, nodes, links)
    for row in rows(draft, "SOURCES"):
        _check_source(row, nodes, series)
    for row in rows(draft, "MIXING"):
        if len(row) > 1 and row.find(0, nodes.names) >= 0:
            model = row.keyword(1, _MIXING_MODELS)
            if model == "2COMP" and len(row) > 2:
                row.number(2)
    for row in rows(draft, "ENERGY"):
        _check_energy(row, links, series)
    for row in rows(draft, "REPORT"):
        _check_report(row, nodes, links)


def _check_quality(draft: Draft, nodes: Nodes) -> None:
    quality = Columns(draft, "QUALITY")
    count = quality.table.count
    quality.find(0, nodes.names, count == 2)
    quality.numbers_at((quality.table.first + np.minimum(count, 3) - 1)[count > 1], "not negative")
    for row in quality.rows(count != 2):
        row.spans(nodes.names)


def _check_source(row: Row, nodes: Nodes, series: PatternsAndCurves) -> None:
    strength = 2 if row.maybe(1, _SOURCE_TYPES) else 1
    if row.has(strength + 1, "node type strength pattern") and row.find(0, nodes.names) >= 0:
        row.number(strength)
        if len(row) > strength + 1 and row.words[strength + 1] != b"*":
            row.find(strength + 1, series.patterns)


def _check_reactions(draft: Draft) -> None:
    reactions = Columns(draft, "REACTIONS")
    table = reactions.table
    complete = table.count >= 3
    by_element = np.array([word.upper() in (b"BULK", b"WALL", b"TANK") for word in table.at(table.first)], bool)
    reactions.numbers_at((table.first + table.count - 1)[complete & by_element])
    for row in reactions.rows(complete & ~by_element):
        name = row.keyword(0, _REACTIONS)
        value = row.number(len(row) - 1)
        if name == "GLOBAL":
            row.keyword(1, _GLOBAL_RATES)
        elif name == "ORDER" and row.keyword(1, _ORDERS) == "WALL" and value not in (0, 1):
            row.fault("out_of_range", Message("files.wall_order"))


def _check_energy(row: Row, links: Links, series: PatternsAndCurves) -> None:
    name = row.keyword(0, _ENERGY)
    if name is None or not row.has(3 + (name == "PUMP"), "PUMP id property value"):
        return
    last = len(row) - 1
    if name == "DEMAND":
        row.number(2, "not negative")
    elif name == "PUMP" and (link := row.find(1, links.names)) >= 0 and links.kind[link] != LinkKind.PUMP:
        row.fault("unknown_link", Message("files.not_a_pump", id=row.show(1)))
    elif (what := row.keyword(last - 1, _ENERGY_PROPERTIES)) == "PRICE":
        row.number(last, "not negative")
    elif what == "PATTERN":
        row.find(last, series.patterns)
    elif what and name == "PUMP":
        row.find(last, series.curves)
    elif what:
        row.number(last, "positive")


def _check_report(row: Row, nodes: Nodes, links: Links) -> None:
    name = row.keyword(0, _REPORT)
    if name is None or not row.has(2, "setting value") or name in ("STATUS", "SUMMARY", "MESSAGES", "ENERGY"):
        return
    if name == "FILE":
        row.warn("file_option", Message("files.file_option"))
    elif name == "PAGE":
        if row.number(len(row) - 1, "not negative") > _LONGEST_PAGE:
            row.fault("out_of_range", Message("files.long_page", limit=_LONGEST_PAGE))
    elif name in ("NODES", "LINKS"):
        for position in () if row.words[-1].upper().startswith((b"ALL", b"NONE")) else range(1, len(row)):
            row.find(position, nodes.names if name == "NODES" else links.names)
    elif row.keyword(1, _FIELD_SETTINGS) not in ("YES", "NO") and row.has(3, "field limit value"):
        row.number(2)


def _check_tags(draft: Draft, nodes: Nodes, links: Links) -> None:
    tags = Columns(draft, "TAGS")
    tags.require(3, "NODE id tag")
    of_nodes, of_links = tags.table.tagged_kinds()
    tags.find(1, nodes.names, of_nodes)
    tags.find(1, links.names, of_links)
