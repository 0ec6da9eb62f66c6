"""A design as an EPANET file."""

from sectora.design.report import DesignReport
from sectora.design.restoring import restore
from sectora.network import Network


def export_inp(network: Network, design: DesignReport) -> bytes:
    """The user's own text with only the changes patched in: what was proven, but for the numbers in its tags."""
    baseline, changes = restore(network, design)
    return changes.export(baseline)
