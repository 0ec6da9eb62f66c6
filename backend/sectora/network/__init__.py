"""Read and repair .inp text, patch it, and describe the network that it holds."""

from sectora.network.model import LinkKind, Network, NodeKind

__all__ = ["LinkKind", "Network", "NodeKind"]
