"""The network: the user's file, and what the rest of the product needs to know of it."""

from dataclasses import dataclass
from enum import IntEnum

from sectora.arrays import Floats, Ints, Mask


class NodeKind(IntEnum):
    """Numbered as in the EPANET toolkit."""

    JUNCTION = 0
    RESERVOIR = 1
    TANK = 2


class LinkKind(IntEnum):
    """Numbered as in the EPANET toolkit."""

    CHECK_VALVE_PIPE = 0
    PIPE = 1
    PUMP = 2
    PRV = 3
    PSV = 4
    PBV = 5
    FCV = 6
    TCV = 7
    GPV = 8
    PCV = 9


@dataclass(frozen=True, eq=False)
class Network:
    """An EPANET model, never altered. Elements stand in the order that EPANET gives them in `solver_text`."""

    name: str
    source: bytes
    solver_text: bytes
    node_ids: tuple[str, ...]
    node_kind: Ints
    elevation_m: Floats
    link_ids: tuple[str, ...]
    link_kind: Ints
    ends: Ints
    length_m: Floats
    diameter_mm: Floats
    starts_closed: Mask
    controlled: Mask
    duration_s: int
