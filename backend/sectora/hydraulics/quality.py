"""The age of water, by EPANET's transport of it over a period."""

import re
from collections import deque
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import step_budget
from sectora.hydraulics.toolkit import Count, EpanetError, Node, Option, Time
from sectora.network import Network

_AGE = 2  # EPANET's code for this kind of quality
_STEP_S = 300  # EPANET's usual step for quality; a shorter one is slower and hardly more exact
_EXTRA_TRIALS = 10.0  # before going on unbalanced: ages take days to settle, and one rough step hardly moves them
_TOLERANCE_H = 0.05  # parcels of water closer in age than this are merged, which keeps the transport fast
_TIMER = re.compile(rb"\s(AT|SYSTEM)\s+TIME\s", re.IGNORECASE)


@dataclass(frozen=True)
class Ages:
    """Water age by node, in hours: the mean over the run's last day, and over the day before that if there was one."""

    hours: int
    unbalanced_steps: int
    last_day_h: Floats
    day_before_h: Floats | None


def has_timers(network: Network) -> bool:
    """Whether some control acts at a time since the start, and so would not repeat in a longer run."""
    return _TIMER.search(network.solver_text) is not None


def _start(engine: Engine, duration_s: int) -> None:
    project = engine.project
    project.call("setqualtype", _AGE, b"", b"", b"")
    for index in range(project.integer("getcount", Count.NODECOUNT)):
        project.call("setnodevalue", index + 1, Node.INITQUAL, 0.0)  # the file's may be of a chemical
    project.call("setoption", Option.TOLERANCE, _TOLERANCE_H)
    project.call("setoption", Option.UNBALANCED, _EXTRA_TRIALS)
    engine.start(duration_s)
    project.set_time(Time.QUALSTEP, min(_STEP_S, engine.step_s))
    project.call("openQ")
    project.call("initQ", 0)


def simulate_age(engine: Engine, hours: int) -> Ages:
    """Start with fresh water everywhere. The run ends early if EPANET fails or the controls chatter."""
    project = engine.project
    hour = -1
    unbalanced = 0
    hourly: deque[Floats] = deque(maxlen=48)
    _start(engine, 3600 * hours)
    try:
        for _ in range(step_budget(engine, 3600 * hours)):
            time_s, balanced = engine.solve_step()
            unbalanced += not balanced
            project.seconds("runQ")
            if time_s // 3600 > hour:
                hourly.extend([engine.read(Node.QUALITY)] * (time_s // 3600 - hour))
                hour = time_s // 3600
            if not engine.advance():
                break
            project.seconds("nextQ")
    except EpanetError:
        if not hourly:
            raise
    finally:
        project.call("closeQ")
    kept = np.array(hourly)
    return Ages(hour, unbalanced, kept[-24:].mean(axis=0), kept[:24].mean(axis=0) if len(kept) == 48 else None)
