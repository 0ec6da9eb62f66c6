"""How fast the API answers 50 readers, who never pause, while two studies run: here and in an earlier release.

python -m benchmarks.readers FILE [--against COMMIT] [--seconds 20] [--readers 50] [--accounts] [--embedded]
"""

import argparse
import asyncio
import itertools
import os
import re
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from benchmarks.release import FIRST_RELEASE, released
from sectora.districts import STUDY
from sectora.network import Network
from tests.service.installation import PASSWORD, Client, Installation, distributed, embedded, running_postgres
from tests.service.processes import PATIENCE_S, until

MOST_REQUESTS = 20_000  # For each reader.
TARGET = 1 / 5  # Of the earlier release's median latency.
_USER = "reader"
_LENGTH = re.compile(rb"(?i)\r\ncontent-length: *(\d+)")

Paths = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Reading:
    """One request."""

    kind: str
    seconds: float
    failed: bool


@dataclass(frozen=True)
class Side:
    """What one release's readers saw."""

    readings: list[Reading]
    readers_load: float
    """The share of one core that the readers themselves used."""
    server_s: float
    """The CPU time that the server used."""
    studies_lasted: bool

    def latencies_ms(self, kind: str | None = None) -> list[float]:
        return [1000 * reading.seconds for reading in self.readings if kind in (None, reading.kind)]


async def read(port: int, cookie: str, paths: Paths, start: int, deadline: float) -> list[Reading]:
    """Go round the paths on one connection. Each body is received in full, but not unpacked, which would take CPU."""
    readings = []
    incoming, outgoing = await asyncio.open_connection("127.0.0.1", port, limit=2**22)
    headers = f"Host: 127.0.0.1:{port}\r\nAccept-Encoding: gzip\r\nCookie: {cookie}\r\n"
    with closing(outgoing):
        for kind, path in itertools.islice(itertools.cycle(paths), start, start + MOST_REQUESTS):
            began = time.perf_counter()
            if began > deadline:
                break
            outgoing.write(f"GET /api{path} HTTP/1.1\r\n{headers}\r\n".encode())
            head = await incoming.readuntil(b"\r\n\r\n")
            (length,) = _LENGTH.findall(head)
            await incoming.readexactly(int(length))
            readings.append(Reading(kind, time.perf_counter() - began, not head.startswith(b"HTTP/1.1 200")))
    return readings


async def read_together(port: int, cookies: Sequence[str], paths: Paths, seconds: float) -> list[Reading]:
    """One reader for each cookie, each starting at another path."""
    deadline = time.perf_counter() + seconds
    async with asyncio.timeout(seconds + PATIENCE_S):
        batches = await asyncio.gather(*(read(port, cookie, paths, n, deadline) for n, cookie in enumerate(cookies)))
    return [reading for batch in batches for reading in batch]


def _cookie(client: Client) -> str:
    return "; ".join(f"{name}={value}" for name, value in client.cookies.items())


def _cpu_s(process: psutil.Process) -> float:
    times = process.cpu_times()
    return float(times.user + times.system)


def measure(site: Installation, options: argparse.Namespace) -> Side:
    """Finish one study, start two more, and let the readers in."""
    user = _USER if options.accounts else None
    if user:
        site.run("users", "add", user, stdin=PASSWORD.encode()).check_returncode()
    cookies = [_cookie(site.client(user)) if user else "" for _ in range(options.readers)]
    api = site.client(user)
    network = api.upload(options.file.read_bytes())
    finished = api.start(network, hours=options.hours, effort="quick")
    api.inspected(network)
    if (state := api.ended(finished, 3600))["status"] != "done":
        sys.exit(f"The first study gave no design: {state['error']}")
    studies = [api.start(network, hours=options.hours, effort="thorough", seed=seed) for seed in (1, 2)]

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
    assert site.server.popen
    server = psutil.Process(site.server.popen.pid)
    server_before = _cpu_s(server)
    own_before = time.process_time()
    readings = asyncio.run(read_together(int(site.environment["SECTORA_PORT"]), cookies, paths, options.seconds))
    readers_load = (time.process_time() - own_before) / options.seconds
    return Side(readings, readers_load, _cpu_s(server) - server_before, both_run())


def run_side(environment: Mapping[str, str], chains: int, options: argparse.Namespace) -> Side:
    """Measure the release that the environment names, in an installation of its own."""
    with ExitStack() as stack:
        stack.enter_context(patch.dict(os.environ, environment))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        site = stack.enter_context(
            embedded(folder, concurrency=2 * chains)
            if options.embedded
            else distributed(folder, stack.enter_context(running_postgres()), workers=2, concurrency=chains)
        )
        site.start()
        return measure(site, options)


def show(name: str, side: Side) -> None:
    """Print latencies by kind of request."""
    print(f"\n{name:12}{'requests':>9}{'failed':>8}{'median ms':>11}{'95% ms':>9}")
    for kind in [*sorted({reading.kind for reading in side.readings}), None]:
        latencies = side.latencies_ms(kind)
        failed = sum(reading.failed for reading in side.readings if kind in (None, reading.kind))
        median, high = np.percentile(latencies, [50, 95])
        print(f"{kind or 'all':12}{len(latencies):9}{failed:8}{median:11.0f}{high:9.0f}")
    print(f"The server used {1000 * side.server_s / len(side.readings):.1f} ms of CPU for each request.")
    print(f"The readers themselves used {side.readers_load:.0%} of a core.", flush=True)
    if not side.studies_lasted:
        print("A study ended before the readers did. Use a larger network or fewer seconds.")


def main() -> None:
    """Exit with 1 if a request failed, a study ended too soon, or the target is missed."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--against", default=FIRST_RELEASE, metavar="COMMIT")
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--readers", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--accounts", action="store_true", help="each reader logs in, with a session of their own")
    parser.add_argument("--embedded", action="store_true", help="on SQLite, without Celery")
    options = parser.parse_args()

    # Chains run in order, so the second study runs beside the first only if there is a place for every chain.
    links = len(Network.from_bytes(options.file.read_bytes()).link_ids)
    chains = STUDY.count_chains(links, STUDY.parameters(effort="thorough"))
    print(f"{options.file.name}, {options.readers} readers for {options.seconds:g} s, {2 * chains} chains running")
    with released(options.against) as environment:
        earlier = run_side(environment, chains, options)
    show(options.against, earlier)
    present = run_side({}, chains, options)
    show("checkout", present)

    ratio = np.median(present.latencies_ms()) / np.median(earlier.latencies_ms())
    print(f"\nThe median latency is {ratio:.2f} of that of {options.against}; the target is {TARGET:.2f} or less.")
    is_sound = all(side.studies_lasted and not any(r.failed for r in side.readings) for side in (earlier, present))
    sys.exit(not is_sound or bool(ratio > TARGET))


if __name__ == "__main__":
    main()
