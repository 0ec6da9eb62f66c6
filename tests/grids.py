"""Street grids, and quick studies of them."""

from sectora import DistrictParameters, Network, design_districts
from sectora.samples import load_sample
from tests.builder import build


def node(row, column):
    return f"J{row}_{column}"


def grid(size=6, *, elevation=lambda row, column: 0, demand=lambda row, column: 1, diameter=150, head=50):
    """A builder for a square grid fed at one corner. A pipe is named for its ends, as J0_0-J0_1."""
    builder = build().reservoir("R", head)
    for row in range(size):
        for column in range(size):
            builder.junction(node(row, column), elevation(row, column), demand(row, column))
    builder.pipe("R", node(0, 0), diameter=300)
    for line in range(size):
        builder.chain(*(node(line, column) for column in range(size)), diameter=diameter, length=100 + 7 * line)
        builder.chain(*(node(row, line) for row in range(size)), diameter=diameter, length=150 - 5 * line)
    return builder


def sample(name):
    return Network.from_bytes(load_sample(name), f"{name}.inp")


def study(network, **parameters):
    return design_districts(network, DistrictParameters(**{"effort": "quick", "min_pressure": 20, **parameters}))


def numbers(result, design):
    """Each node's district, by id."""
    return dict(zip(result.nodes, design.districts, strict=True))
