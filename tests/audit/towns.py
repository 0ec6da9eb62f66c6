"""Small towns that have districts already."""

from sectora import AuditParameters, audit_districts
from sectora.records import RecordFile
from tests.builder import build
from tests.grids import grid, node

HALVES = {node(row, column): "West" if column < 3 else "East" for row in range(6) for column in range(6)}
BOUNDARY = [f"J{row}_2-J{row}_3" for row in range(6)]
"""The links between the halves of the grid."""


def town():
    """A grid of about 1,500 connections in each half."""
    return grid(demand=lambda row, column: 0.5, head=60)


def through_town():
    """The main T0 to T4 carries a city's water through the village, whose streets lie beside it."""
    builder = build().reservoir("R", 70).junction("City", demand=300)
    main, street = [f"T{at}" for at in range(5)], [f"S{at}" for at in range(8)]
    for name in main:
        builder.junction(name, demand=0)
    for name in street:
        builder.junction(name, demand=0.5)
    builder.chain("R", *main, "City", diameter=600).chain("T1", *street, "T3", diameter=200)
    return builder.done(), dict.fromkeys([*main, *street], "Village")


def audit(network, districts, **parameters):
    given = {"effort": "quick", "min_pressure": 20, "districts_from": districts and RecordFile.of("d.csv", districts)}
    return audit_districts(network, AuditParameters(**given | parameters))


def kinds(design):
    return [finding.kind for finding in design.audit.findings]


def names(result, design):
    """Each node's district, by id and by name."""
    called = {district.number: district.name for district in design.by_district}
    return {name: called.get(number) for name, number in zip(result.nodes, design.districts, strict=True)}
