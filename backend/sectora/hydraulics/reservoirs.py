"""Raising and lowering the reservoirs of an open project."""

from functools import cached_property

import numpy as np

from sectora.arrays import Floats
from sectora.hydraulics.toolkit import Node, Project
from sectora.network import Network, NodeKind


class Reservoirs:
    """A reservoir's head is its base head times its pattern, so one with a pattern is moved by a new pattern."""

    def __init__(self, project: Project, model: Network) -> None:
        self._project = project
        self._metres = model.units.metres
        self._indices: list[int] = (np.flatnonzero(model.node_kind == NodeKind.RESERVOIR) + 1).tolist()

    def lift(self, metres: float) -> None:
        """Stand every reservoir this much higher than in the file, at all times."""
        lift = metres / self._metres
        for index, (base, pattern, factors) in self._own.items():
            if pattern:
                self._project.call("setpattern", pattern, (factors + lift / base).ctypes, len(factors))
            else:
                self._project.call("setnodevalue", index, Node.ELEVATION, base + lift)

    @cached_property
    def _own(self) -> dict[int, tuple[float, int, Floats]]:
        return {index: self._detach(index) for index in self._indices}

    def _detach(self, index: int) -> tuple[float, int, Floats]:
        """Give a reservoir its own copy of its pattern. Returns its base head, the copy and its factors."""
        project = self._project
        base = project.number("getnodevalue", index, Node.ELEVATION)
        shared = int(project.number("getnodevalue", index, Node.PATTERN))
        if not (shared and base):
            project.call("setnodevalue", index, Node.PATTERN, 0.0)
            return base, 0, np.zeros(0)
        periods = range(1, project.integer("getpatternlen", shared) + 1)
        factors = np.array([project.number("getpatternvalue", shared, period) for period in periods])
        name = b"~sectora-head-%d" % index
        project.call("addpattern", name)
        copy = project.integer("getpatternindex", name)
        project.call("setpattern", copy, factors.ctypes, len(factors))
        project.call("setnodevalue", index, Node.PATTERN, float(copy))
        return base, copy, factors
