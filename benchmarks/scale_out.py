"""How much faster two workers finish a study than one, on real Postgres and Redis.

python -m benchmarks.scale_out FILE [--hours 24] [--effort standard]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from tests.service.installation import distributed, running_postgres
from tests.service.processes import Postgres

LONGEST_S = 3 * 3600


def time_study(postgres: Postgres, data: bytes, workers: int, parameters: dict[str, object]) -> tuple[float, Any]:
    """Seconds from the request to the end of the study, and its result, with one chain at a time on each worker."""
    with tempfile.TemporaryDirectory() as folder, distributed(Path(folder), postgres, workers, concurrency=1) as site:
        site.start()
        network = site.api.upload(data)
        site.api.inspected(network)
        started = time.perf_counter()
        study = site.api.start(network, **parameters)
        while time.perf_counter() - started < LONGEST_S and not site.api.read(f"/studies/{study}")["finished_at"]:
            time.sleep(0.5)  # As often as the page asks.
        seconds = time.perf_counter() - started
        return seconds, site.api.result(study)


def main() -> None:
    """Print both times and their ratio. Exit with 1 if the two results differ."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--effort", default="standard")
    arguments = parser.parse_args()
    parameters = {"hours": arguments.hours, "effort": arguments.effort}
    with running_postgres() as postgres:
        (one, first), (two, second) = (time_study(postgres, arguments.file.read_bytes(), n, parameters) for n in (1, 2))
    print(f"{arguments.file.name}, {arguments.effort} effort, {len(first['designs'])} designs")
    print(f"one worker   {one:8.1f} s\ntwo workers  {two:8.1f} s\nspeed-up     {one / two:8.2f}")
    print(f"same result  {'yes' if first == second else 'NO':>8}")
    sys.exit(first != second)


if __name__ == "__main__":
    main()
