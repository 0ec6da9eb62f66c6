"""Timing the whole command of a study, and having its output judged."""

import math
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from sectora.design.report import Metrics
from sectora.export import ResultFile

_FOUND = re.compile(rb"[1-9]\d* designs?")  # on the progress bar
_Child = subprocess.Popen[bytes]


@dataclass(frozen=True)
class Outcome:
    """`valid` is the referee's word on every design; without a referee, the command's own."""

    designs: list[Metrics]
    seconds: float
    megabytes: float
    valid: bool
    suggested: Metrics | None = None


def _resident(process: psutil.Process) -> int:
    """Of the process and its children together; pages that they share count once for each."""
    with suppress(psutil.Error):
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    return 0


def _start(study: str, file: Path, flags: str, out: str, environment: Mapping[str, str], stderr: int) -> _Child:
    command = [sys.executable, "-m", "sectora", study, str(file), "--out", out, *flags.split()]
    return subprocess.Popen(command, env={**os.environ, **environment}, stdout=subprocess.DEVNULL, stderr=stderr)


def first_design_seconds(study: str, file: Path, flags: str) -> float:
    """From the start of the command, imports included, until its progress bar shows a design."""
    as_on_a_terminal = {"TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1", "TERM": "xterm", "COLUMNS": "160"}
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        with _start(study, file, flags, out, as_on_a_terminal, subprocess.PIPE) as child:
            assert child.stderr
            while shown := os.read(child.stderr.fileno(), 2**16):
                if _FOUND.search(shown):
                    child.terminate()
                    return time.perf_counter() - start
    return math.inf


def run_command(
    study: str, file: Path, flags: str, referee: Path | None, environment: Mapping[str, str] | None = None
) -> Outcome:
    with tempfile.TemporaryDirectory() as out:
        start, peak = time.perf_counter(), 0
        with _start(study, file, flags, out, environment or {}, subprocess.DEVNULL) as child:
            watched = psutil.Process(child.pid)
            while child.poll() is None:
                peak = max(peak, _resident(watched))
                with suppress(subprocess.TimeoutExpired):
                    child.wait(0.25)
        seconds = time.perf_counter() - start
        if child.returncode:
            return Outcome([], seconds, peak / 1e6, valid=False)
        result = ResultFile.model_validate_json(Path(out, "result.json").read_bytes())
        valid = referee is None or _judged(referee, file, out, result)
    suggested = next((design.metrics for design in result.designs if design.id == result.suggested), None)
    return Outcome([design.metrics for design in result.designs], seconds, peak / 1e6, valid, suggested)


def _judged(referee: Path, file: Path, out: str, result: ResultFile) -> bool:
    terms = {name: result.parameters[name] for name in ("min_pressure", "resilience_pressure", "hours")}
    terms["demand_factor"] = result.demand_factor
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in terms.items() if value is not None]
    return not subprocess.run([sys.executable, referee, file, out, *flags], capture_output=True, check=False).returncode
