"""Timing the whole command of a study, and having its output judged."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from sectora.design.report import Metrics
from sectora.export import ResultFile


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


def run_command(study: str, file: Path, flags: str, referee: Path | None) -> Outcome:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "sectora", study, str(file), "--out", out, *flags.split()]
        start, peak = time.perf_counter(), 0
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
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
    suggested = next(design.metrics for design in result.designs if design.id == result.suggested)
    return Outcome([design.metrics for design in result.designs], seconds, peak / 1e6, valid, suggested)


def _judged(referee: Path, file: Path, out: str, result: ResultFile) -> bool:
    terms = {name: result.parameters[name] for name in ("min_pressure", "resilience_pressure", "hours")}
    terms["demand_factor"] = result.demand_factor
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in terms.items() if value is not None]
    return not subprocess.run([sys.executable, referee, file, out, *flags], capture_output=True, check=False).returncode
