"""A design as an EPANET file."""

from sectora.design.changes import Changes, Design, with_closures
from sectora.design.report import DesignReport
from sectora.errors import InputError
from sectora.network import Network


def export_inp(network: Network, design: DesignReport) -> bytes:
    """The user's own text with only the changes patched in: what was proven, but for the numbers in its tags."""
    if len(design.districts) != len(network.node_ids):
        raise InputError(f"The design was made for another network than {network.name}.")
    network = with_closures(network, design.already_closed)
    changes = Design(
        closed=design.closed,
        meters=design.meters,
        districts=dict(zip(network.node_ids, design.districts, strict=True)),
        resized={each.pipe: each.diameter_mm for each in design.resized},
    )
    return Changes.of(network, changes).export(network)
