"""The kinds of node and link."""

from enum import IntEnum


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
