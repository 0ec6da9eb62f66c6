"""Read and repair .inp text, patch it, and describe the network that it holds."""

from sectora.network.findings import Finding, UnreadableFileError
from sectora.network.geometry import Geometry
from sectora.network.kinds import LinkKind, NodeKind
from sectora.network.limits import MAX_BYTES, MAX_LINKS
from sectora.network.model import Counts, Network
from sectora.network.patching.leaks import NewEmitters
from sectora.network.patching.patch import Patch
from sectora.network.patching.valves import Prv

__all__ = [
    "MAX_BYTES",
    "MAX_LINKS",
    "Counts",
    "Finding",
    "Geometry",
    "LinkKind",
    "Network",
    "NewEmitters",
    "NodeKind",
    "Patch",
    "Prv",
    "UnreadableFileError",
]
