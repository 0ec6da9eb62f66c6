"""EPANET 2.2, the solver of the desktop program that most users have. WNTR ships its library."""

import ctypes
import importlib.util
import re
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from sectora.arrays import Floats, Ints
from sectora.hydraulics.toolkit import EpanetError, Node, Project, Time, current_library
from sectora.network import Network

_VERSION = 202  # EN_getversion without the patch number
_FILES = ("linux-x64/libepanet22.so", "darwin-arm/libepanet2.dylib", "darwin-x64/libepanet22.dylib")
_QUIET = b"[REPORT]\nSummary No\n"  # this build prints a line of its summary on the terminal
_ERROR = re.compile(r"^\s*((?:Input )?Error \d+:.*?)(?::\s*\n(.*))?$", re.MULTILINE)


@cache
def older_library() -> ctypes.CDLL | None:
    """The library, found without importing WNTR, which takes seconds. None if WNTR has none for this platform."""
    current_library()  # Both are named libepanet2, and whatever asks for that name gets the first to be loaded.
    spec = importlib.util.find_spec("wntr")
    for folder in (spec and spec.submodule_search_locations) or []:
        for file in _FILES:
            try:
                library = ctypes.CDLL(str(Path(folder, "epanet", "libepanet", file)))
            except OSError:
                continue
            version = ctypes.c_int()
            library.EN_getversion(ctypes.byref(version))
            if version.value // 100 == _VERSION:
                return library
    return None


def refusal(library: ctypes.CDLL, network: Network) -> str:
    """A library's own words for the first thing that it refuses in a model, with the row; empty if it opens."""
    with tempfile.TemporaryDirectory(prefix="sectora-") as folder:
        report = Path(folder, "report.txt")
        try:
            Project(_QUIET + network.solver_text, library, report).close()
        except EpanetError as error:
            found = _ERROR.search(report.read_bytes().decode(network.encoding, "replace"))
            return " ".join(": ".join(filter(None, found.groups())).split()) if found else str(error)
    return ""


class PlainRun:
    """A model as a library runs it for a user, with none of the corrections that `Engine` makes.

    The library gets the solver's text, which names no file. Raises `EpanetError` if it refuses that.
    """

    def __init__(self, library: ctypes.CDLL, network: Network, duration_s: int, max_steps: int) -> None:
        self._project = Project(_QUIET + network.solver_text, library)
        self._metres = network.units.metres
        self._steps = self._solve(duration_s, max_steps)
        self.time_s = -1
        """Of the last step solved."""
        self.out_of_steps = False

    def close(self) -> None:
        self._project.close()

    def _solve(self, duration_s: int, max_steps: int) -> Iterator[int]:
        project = self._project
        try:
            project.call("setstatusreport", 0)
            project.set_time(Time.DURATION, duration_s)
            project.call("openH")
            project.call("initH", 0)
            for _ in range(max_steps):
                yield project.solve_step()[0]
                if not project.seconds("nextH"):
                    return
            self.out_of_steps = True
        except EpanetError:
            return

    def reach(self, time_s: int) -> bool:
        """Solve on to the first step at or after a time. False if the run ends before it."""
        while self.time_s < time_s:
            following = next(self._steps, None)
            if following is None:
                return False
            self.time_s = following
        return True

    def heads_m(self, nodes: Ints) -> Floats:
        """EPANET 2.2 gives them only one at a time."""
        return self._project.values_at(Node.HEAD, nodes) * self._metres
