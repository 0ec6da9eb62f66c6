"""The power that enters a network at one instant, and how much of it reaches the consumers."""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats
from sectora.hydraulics.engine import State
from sectora.network import LinkKind, Network, NodeKind

# NumPy compares with a plain number several times as fast as with an enum, and these run for every solve.
_JUNCTION, _PUMP = NodeKind.JUNCTION.value, LinkKind.PUMP.value


def drawn_lps(network: Network, state: State) -> Floats:
    """What leaves at each junction, leaks included."""
    return np.where((network.node_kind == _JUNCTION) & (state.outflow_lps > 0), state.outflow_lps, 0)


def supplied_power(network: Network, state: State, drawn: Floats) -> float:
    """The power of sources and pumps, in L/s times m, given `drawn_lps`.

    Tanks and inflow junctions count, a filling tank negatively.
    """
    head = state.head_m
    pumps = np.flatnonzero(network.link_kind == _PUMP)
    lifted = state.flow_lps[pumps] @ (head[network.ends[pumps, 1]] - head[network.ends[pumps, 0]])
    return float(((drawn - state.outflow_lps) * head).sum() + lifted)


@dataclass(frozen=True)
class Power:
    """Enough of an instant to give Todini's index for any required pressure. Heads count from the ground."""

    delivered: float
    supplied: float
    drawn_lps: float

    @classmethod
    def of(cls, network: Network, state: State, elevation_m: Floats) -> "Power":
        drawn = drawn_lps(network, state)
        ground = float((drawn * elevation_m).sum())
        delivered = float((drawn * state.head_m).sum()) - ground
        return cls(delivered, supplied_power(network, state, drawn) - ground, float(drawn.sum()))

    def resilience(self, required_m: float) -> float:
        required = self.drawn_lps * required_m
        return (self.delivered - required) / (self.supplied - required) if self.supplied != required else 0.0
