"""EPANET's C library through ctypes, in the file's own units and with indices from 1.

The package's own binding is passed over: it hides warning codes, holds the GIL, and cannot be imported once WNTR
has loaded its older library under the same name.
"""

import ctypes
import importlib.util
import os
import tempfile
import threading
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.errors import InputError
from sectora.messages import Message


class Node(IntEnum):
    ELEVATION = 0
    BASEDEMAND = 1
    PATTERN = 2
    EMITTER = 3
    INITQUAL = 4
    TANKLEVEL = 8
    DEMAND = 9
    HEAD = 10
    QUALITY = 12
    MINVOLUME = 18
    MINLEVEL = 20
    MAXLEVEL = 21
    MAXVOLUME = 25
    EMITTERFLOW = 29
    LEAKAGEFLOW = 30
    DEMANDFLOW = 31
    FULLDEMAND = 32


class Link(IntEnum):
    DIAMETER = 0
    ROUGHNESS = 2
    MINORLOSS = 3
    INITSTATUS = 4
    INITSETTING = 5
    FLOW = 8
    STATUS = 11
    SETTING = 12
    PATTERN = 15
    PUMP_STATE = 16
    PUMP_POWER = 18
    LEAK_AREA = 26
    LEAK_EXPANSION = 27


class Time(IntEnum):
    DURATION = 0
    HYDSTEP = 1
    QUALSTEP = 2
    PATTERNSTART = 4


class Option(IntEnum):
    TRIALS = 0
    ACCURACY = 1
    TOLERANCE = 2
    DEMANDMULT = 4
    SP_VISCOS = 13
    UNBALANCED = 14
    EMITBACKFLOW = 24
    PRESS_UNITS = 25
    STATUS_REPORT = 26


class Count(IntEnum):
    NODECOUNT = 0
    LINKCOUNT = 2
    CONTROLCOUNT = 5
    RULECOUNT = 6


class Control(NamedTuple):
    """A simple control. `node` is the one whose level or pressure it watches; 0 if it goes by time."""

    kind: int
    link: int
    setting: float
    node: int
    level: float


_PREMISE_ON_NODE = 6  # EPANET's code for the object of a rule's premise
UNBALANCED = 1
FIRST_ERROR = 100

_OPENING = threading.Lock()  # EPANET's parser uses strtok


class EpanetError(InputError):
    """EPANET refused a call."""


@cache
def current_library() -> ctypes.CDLL:
    """EPANET 2.3.5."""
    spec = importlib.util.find_spec("epanet")
    folders = (spec and spec.submodule_search_locations) or []
    for folder in folders:
        for path in sorted(Path(folder).glob("*epanet2.*")):
            return ctypes.CDLL(str(path))
    raise ImportError("The EPANET library was not found. Install the package owa-epanet.")


def references(*values: ctypes.c_int | ctypes.c_double) -> list[object]:
    """Arguments for EPANET to write to."""
    return [ctypes.byref(value) for value in values]


def describe(code: int) -> str:
    """EPANET's own words for an error code."""
    text = ctypes.create_string_buffer(256)
    current_library().EN_geterror(code, text, 255)
    return text.value.decode(errors="replace").replace("%s", "").strip()


class Project:
    """One open EPANET project, in 2.3.5 unless another library is given."""

    def __init__(self, text: bytes, library: ctypes.CDLL | None = None, report: str | Path = os.devnull) -> None:
        self._library = library or current_library()
        self._handle = ctypes.c_void_p()
        with _OPENING, tempfile.TemporaryDirectory(prefix="sectora-") as folder:
            path = Path(folder, "network.inp")
            path.write_bytes(text)
            self._library.EN_createproject(ctypes.byref(self._handle))
            try:
                self.call("open", os.fsencode(path), os.fsencode(report), b"")
            except EpanetError:
                self._library.EN_close(self._handle)  # or the files of a refused project stay open
                self.close()
                raise

    def close(self) -> None:
        if self._handle:
            self._library.EN_closeH(self._handle)
            self._library.EN_deleteproject(self._handle)
            self._handle = ctypes.c_void_p()

    def call(self, name: str, *arguments: object) -> int:
        """Call `EN_<name>`, passing floats as doubles. Returns the warning code, or 0."""
        if not self._handle:
            raise ValueError("The EPANET project is closed.")
        converted = [ctypes.c_double(value) if isinstance(value, float) else value for value in arguments]
        code: int = getattr(self._library, f"EN_{name}")(self._handle, *converted)
        if code > FIRST_ERROR:
            raise EpanetError(Message("service.epanet_error", reason=describe(code)))
        return code

    def integer(self, name: str, *arguments: object) -> int:
        value = ctypes.c_int()
        self.call(name, *arguments, ctypes.byref(value))
        return value.value

    def seconds(self, name: str, *arguments: object) -> int:
        value = ctypes.c_long()
        self.call(name, *arguments, ctypes.byref(value))
        return value.value

    def number(self, name: str, *arguments: object) -> float:
        value = ctypes.c_double()
        self.call(name, *arguments, ctypes.byref(value))
        return value.value

    def demand_model(self) -> tuple[int, float, float, float]:
        """Whether demand depends on pressure; the pressures that deliver nothing and all; and the exponent."""
        kind, numbers = ctypes.c_int(), [ctypes.c_double() for _ in range(3)]
        self.call("getdemandmodel", ctypes.byref(kind), *map(ctypes.byref, numbers))
        return kind.value, numbers[0].value, numbers[1].value, numbers[2].value

    def controls(self) -> list[Control]:
        """All of them, in order. A city has a thousand, so the loop is kept bare."""
        kind, link, node = ctypes.c_int(), ctypes.c_int(), ctypes.c_int()
        setting, level = ctypes.c_double(), ctypes.c_double()
        answers = references(kind, link, setting, node, level)
        controls = []
        for index in range(1, self.integer("getcount", Count.CONTROLCOUNT) + 1):
            self._library.EN_getcontrol(self._handle, index, *answers)
            controls.append(Control(kind.value, link.value, setting.value, node.value, level.value))
        return controls

    def watched_nodes(self) -> list[int]:
        """The nodes that any control or rule watches."""
        nodes = [control.node for control in self.controls()]
        whole, real = [ctypes.c_int() for _ in range(6)], ctypes.c_double()
        for rule in range(1, self.integer("getcount", Count.RULECOUNT) + 1):
            self.call("getrule", rule, *references(*whole[:3], real))
            for premise in range(1, whole[0].value + 1):
                self.call("getpremise", rule, premise, *references(*whole, real))
                nodes += [whole[2].value] if whole[1].value == _PREMISE_ON_NODE else []
        return [node for node in nodes if node]

    def set_time(self, code: Time, seconds: int) -> None:
        self.call("settimeparam", code, ctypes.c_long(seconds))

    def retype(self, index: int, kind: int) -> None:
        self.call("setlinktype", ctypes.byref(ctypes.c_int(index)), kind, 0)

    def solve_step(self) -> tuple[int, int]:
        """Solve the current hydraulic step. Returns its time and the warning code."""
        time = ctypes.c_long()
        warning = self.call("runH", ctypes.byref(time))
        return time.value, warning

    def values_at(self, code: Node | Link, positions: Ints) -> Floats:
        """One property of a few nodes or links. It is also the only way in EPANET 2.2, so the loop is kept bare."""
        if not self._handle:
            raise ValueError("The EPANET project is closed.")
        get = self._library.EN_getnodevalue if isinstance(code, Node) else self._library.EN_getlinkvalue
        handle, number, value = self._handle, int(code), ctypes.c_double()
        reference, values = ctypes.byref(value), []
        for index in (positions + 1).tolist():
            if (error := get(handle, index, number, reference)) > FIRST_ERROR:
                raise EpanetError(Message("service.epanet_error", reason=describe(error)))
            values.append(value.value)
        return np.array(values)

    def values(self, code: Node | Link, count: int) -> Floats:
        """One property of every node or every link; `count` must be how many there are."""
        values = np.empty(count)
        name = "getnodevalues" if isinstance(code, Node) else "getlinkvalues"
        self.call(name, code, ctypes.c_void_p(values.ctypes.data))
        return values
