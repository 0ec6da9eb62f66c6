"""How fast files are read and patched: `python -m benchmarks.reading [BWSN-2.inp]`.

A given file is also read by WNTR. Times are the best of a few runs; memory is what Python and NumPy allocate.
"""

import argparse
import gc
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

from sectora.network import Network, Patch
from sectora.samples.town import generate_town

PIPES = (15_000, 50_000, 150_000)


def best_seconds(work: Callable[[], object], runs: int = 5) -> float:
    times = []
    for _ in range(runs):
        gc.collect()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(data: bytes) -> tuple[float, float]:
    """What a network keeps besides the uploaded bytes, and the peak while it is read."""
    tracemalloc.start()
    network = Network.from_bytes(data)
    gc.collect()
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del network
    return kept / 1e6, peak / 1e6


def measure(name: str, data: bytes) -> float:
    network = Network.from_bytes(data)
    tags = {node: f"DMA-{node % 20 + 1}" for node in range(len(network.node_ids))}
    patch = Patch(close=frozenset(range(0, len(network.link_ids), 200)), node_tags=tags)
    export = network.patched(patch)
    read = best_seconds(lambda: Network.from_bytes(data))
    patching, rereading = best_seconds(lambda: network.patched(patch)), best_seconds(lambda: Network.from_bytes(export))
    unmapped = Network.from_bytes(data.replace(b"[COORDINATES]", b"[LABELS]"))
    layout = best_seconds(lambda: unmapped.geometry, runs=1)
    kept, peak = megabytes(data)
    figures = f"{read:.3f} | {patching:.3f} | {rereading:.3f} | {layout:.1f} | {peak:.0f} | {kept:.0f}"
    print(f"| {name} | {len(network.link_ids):,} | {len(data) / 1e6:.1f} | {figures} |", flush=True)
    return read


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    path = parser.parse_args().file
    print("| Network | Links | File MB | Read s | Patch s | Read export s | Layout s | Peak MB | Kept MB |")
    print("|---" * 9 + "|")
    for pipes in PIPES:
        measure("Generated", generate_town(pipes=pipes, seed=1))
    if path:
        ours = measure(path.name, path.read_bytes())
        import wntr

        theirs = best_seconds(lambda: wntr.network.WaterNetworkModel(str(path)), runs=3)
        print(f"\nWNTR {wntr.__version__} reads {path.name} in {theirs:.2f} s, {theirs / ours:.1f} times as long.")


if __name__ == "__main__":
    main()
