"""Whether the API keeps answering 50 readers, who never pause, while two studies run.

python -m benchmarks.readers FILE [--seconds 30] [--readers 50] [--embedded]
"""

import argparse
import itertools
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import httpx
import numpy as np

from sectora.districts import STUDY
from sectora.network import Network
from tests.service.installation import Client, Installation, distributed, embedded, running_postgres
from tests.service.processes import until

MOST_REQUESTS = 20_000  # For each reader.


@dataclass(frozen=True)
class Reading:
    """One request."""

    kind: str
    seconds: float
    failed: bool


def read(client: Client, paths: list[tuple[str, str]], start: int, deadline: float) -> list[Reading]:
    """Go round the paths until the deadline."""
    readings = []
    for kind, path in itertools.islice(itertools.cycle(paths), start, start + MOST_REQUESTS):
        began = time.perf_counter()
        if began > deadline:
            break
        try:
            failed = client.get(path).status_code != 200
        except httpx.HTTPError:
            failed = True
        readings.append(Reading(kind, time.perf_counter() - began, failed))
    return readings


def measure(site: Installation, data: bytes, hours: float, readers: int, seconds: float) -> tuple[list[Reading], bool]:
    """The requests made, and whether both studies were still running after the last."""
    api = site.api
    network = api.upload(data)
    api.inspected(network)
    finished = api.start(network, hours=hours, effort="quick")
    api.result(finished, 3600)
    studies = [api.start(network, hours=hours, effort="thorough", seed=seed) for seed in (1, 2)]

    def both_run() -> bool:
        return all(api.read(f"/studies/{study}")["status"] == "running" for study in studies)

    until(both_run, "both studies to run")
    paths = [
        ("networks", "/networks"),
        ("map", f"/networks/{network}/map"),
        ("inspection", f"/networks/{network}/inspection"),
        ("studies", f"/networks/{network}/studies"),
        ("design", f"/studies/{finished}/designs/d1"),
        ("health", "/health"),
        *(("study", f"/studies/{study}") for study in studies),
        *(("front", f"/studies/{study}/front") for study in [finished, *studies]),
    ]
    clients = [site.client() for _ in range(readers)]
    deadline = time.perf_counter() + seconds
    with ThreadPoolExecutor(readers) as pool:
        batches = list(pool.map(lambda n: read(clients[n], paths, n, deadline), range(readers)))
    return [reading for batch in batches for reading in batch], both_run()


def main() -> None:
    """Print latencies by kind of request. Exit with 1 if any failed, or if a study ended too soon."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--readers", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--embedded", action="store_true", help="on SQLite, without Celery")
    arguments = parser.parse_args()
    data = arguments.file.read_bytes()

    # Chains run in order, so the second study runs beside the first only if there is a place for every chain.
    chains = STUDY.count_chains(len(Network.from_bytes(data).link_ids), STUDY.parameters(effort="thorough"))
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        site = stack.enter_context(
            embedded(folder, concurrency=2 * chains)
            if arguments.embedded
            else distributed(folder, stack.enter_context(running_postgres()), workers=2, concurrency=chains)
        )
        site.start()
        readings, still_running = measure(site, data, arguments.hours, arguments.readers, arguments.seconds)

    kinds = defaultdict(list)
    for reading in readings:
        kinds[reading.kind].append(reading)
    print(
        f"{arguments.file.name}, {arguments.readers} readers for {arguments.seconds:g} s, {2 * chains} chains running"
    )
    print(f"{'':12}{'requests':>9}{'failed':>8}{'median ms':>11}{'95% ms':>9}")
    for kind, group in [*sorted(kinds.items()), ("all", readings)]:
        median, high = np.percentile([1000 * reading.seconds for reading in group], [50, 95])
        print(f"{kind:12}{len(group):9}{sum(reading.failed for reading in group):8}{median:11.0f}{high:9.0f}")
    if not still_running:
        print("A study ended before the readers did. Use a larger network or fewer seconds.")
    sys.exit(any(reading.failed for reading in readings) or not still_running)


if __name__ == "__main__":
    main()
