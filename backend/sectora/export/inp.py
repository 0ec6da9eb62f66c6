"""A design as an EPANET file."""

from sectora.design.report import DesignReport
from sectora.design.restoring import restore
from sectora.export.mark import marked
from sectora.network import Network


def export_inp(network: Network, design: DesignReport) -> bytes:
    """The user's own text with only the changes patched in: what was proven, but for the numbers in its tags.

    If the design breaks a safeguard, a comment at the top says so.
    """
    baseline, changes = restore(network, design)
    return marked(baseline, changes.export(baseline), design.breaks)
