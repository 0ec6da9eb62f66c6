"""The referee that lies beside the public networks, and shares no code with the product."""

import subprocess
import sys

from sectora import Network, write_result


def assert_refereed(shared, file, result, folder, judge="referee"):
    """Write the result of a study of `file` into a folder, and have every design judged. Returns the verdicts."""
    write_result(Network.read(file), result, folder)
    terms = {**result.parameters, "demand_factor": result.demand_factor}
    names = "min_pressure", "resilience_pressure", "hours", "demand_factor"
    flags = [f"--{name.replace('_', '-')}={terms[name]}" for name in names if terms[name] is not None]
    command = [sys.executable, shared / f"tools/{judge}.py", file, folder, *flags]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    assert verdict.returncode == 0, verdict.stdout + verdict.stderr
    return verdict.stdout
