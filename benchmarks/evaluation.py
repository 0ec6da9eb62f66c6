"""One evaluation of a design against one run of WNTR's EpanetSimulator: `python -m benchmarks.evaluation FILE...`.

Both solve the model's first instant. Ours closes a pipe, reopens the last, solves as the search does, and computes the
resilience index.
"""

import argparse
import statistics
import time
from pathlib import Path

import numpy as np

from benchmarks.peers import wntr_instant_seconds
from sectora import Network
from sectora.design.baseline import Baseline
from sectora.design.indicators import todini_index
from sectora.design.rules import Criteria
from sectora.districts.instant_solver import LARGE_LINKS
from sectora.graph import to_igraph
from sectora.hydraulics.engine import Engine
from sectora.network import LinkKind


def evaluation_seconds(file: Path, runs: int = 200) -> float:
    network = Network.read(file)
    baseline = Baseline(network, Criteria(hours=0, no_safeguards=True))
    in_a_loop = (network.link_kind == LinkKind.PIPE) & ~network.controlled
    in_a_loop[to_igraph(len(network.node_ids), network.ends).bridges()] = False
    times = []
    with Engine(network) as engine:
        engine.freeze(baseline.run.instants[0])
        solve = engine.solve_from_last if len(network.link_ids) > LARGE_LINKS else engine.solve
        for link in np.random.default_rng(0).choice(np.flatnonzero(in_a_loop), runs).tolist():
            start = time.perf_counter()
            engine.set_closed(frozenset([link]))
            if state := solve():
                todini_index(network, state, baseline.required_head_m)
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    print("| Network | Sectora, ms | WNTR, ms | Ratio |\n|---|---|---|---|")
    for file in parser.parse_args().files:
        ours, theirs = evaluation_seconds(file), wntr_instant_seconds(file)
        print(f"| {file.name} | {1000 * ours:.2f} | {1000 * theirs:.0f} | {theirs / ours:.0f} |", flush=True)


if __name__ == "__main__":
    main()
