"""What crews do to a network at a frozen instant: draw from a hydrant, and open a pipe that the file has closed."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.toolkit import EpanetError, Link, Option

_STEADY = b"~sectora-fire"  # the id of a pattern that never varies
_SETTLED_M = 0.1  # Newton's next change would be far smaller
_MOST_REPEATS = 5
_DEMAND_DRIVEN = (0, 0.0, 0.1, 0.5)  # EPANET's code, then its defaults for three values that this model ignores


class Hydrants:
    """Draws a flow that no pattern, multiplier or lack of pressure changes.

    Leaves the engine driven by demand, and without backflow.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        project = engine.project
        with suppress(EpanetError):  # an earlier fire on this engine has added it
            project.call("addpattern", _STEADY)
        project.call("setdemandmodel", *_DEMAND_DRIVEN)
        engine.stop_backflow()
        self._per_lps = 1 / (engine.network.units.litres_per_second * project.number("getoption", Option.DEMANDMULT))

    def draw(self, junction: int, flow_lps: float, *, warm: bool = False) -> State | None:
        """The network while one junction gives this much more. A `warm` solve starts from the last, and is quicker."""
        return self.draw_at_all([junction], flow_lps, warm=warm)

    def draw_at_all(self, junctions: list[int], flow_lps: float, *, warm: bool) -> State | None:
        """The network while each of these gives this much more."""
        with self.drawing(junctions, flow_lps):
            return self._solve_warm(junctions) if warm and self._engine.can_solve_again else self._engine.solve()

    @contextmanager
    def drawing(self, junctions: list[int], flow_lps: float) -> Iterator[None]:
        """For a while, each of these gives this much more in every solve."""
        project = self._engine.project
        indexes = (self._engine.positions.nodes[junctions] + 1).tolist()
        for index in indexes:
            project.call("adddemand", index, flow_lps * self._per_lps, _STEADY, b"")
        try:
            yield
        finally:
            for index in indexes:
                project.call("deletedemand", index, project.integer("getnumdemands", index))

    def _solve_warm(self, junctions: list[int]) -> State | None:
        """EPANET stops when the flows of the whole network settle, which in a city is before a fire's heads do."""
        state = self._engine.solve_again()
        for _ in range(_MOST_REPEATS):
            last, state = state, state and self._engine.solve_again()
            if not (last and state) or abs(state.head_m[junctions] - last.head_m[junctions]).max() < _SETTLED_M:
                break
        return state


@contextmanager
def temporarily_open(engine: Engine, pipes: frozenset[int]) -> Iterator[None]:
    """For a while, open plain pipes that the file has closed."""

    def set_status(status: float) -> None:
        for pipe in pipes:
            engine.project.call("setlinkvalue", int(engine.positions.links[pipe]) + 1, Link.INITSTATUS, status)
        engine.mark_changed()

    set_status(1.0)
    try:
        yield
    finally:
        set_status(0.0)
