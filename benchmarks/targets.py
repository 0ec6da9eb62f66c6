"""Running cases against their targets, and printing them as a table."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

Row = tuple[str, str, str, bool]
"""The case, its target, what was measured, and whether that meets it."""
Case = Callable[[Path, Path | None], Iterator[Row]]


def report(description: str | None, *cases: Case) -> int:
    """Each case is given the folder of networks and the referee. Returns the exit status."""
    by_name = {case.__name__.lstrip("_"): case for case in cases}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("networks", type=Path)
    parser.add_argument("--referee", type=Path)
    parser.add_argument("--only", nargs="+", choices=by_name, default=by_name)
    asked = parser.parse_args()
    print("| Case | Target | Measured | Met |\n|---|---|---|---|")
    missed = False
    for name in asked.only:
        for *cells, met in by_name[name](asked.networks, asked.referee):
            print(f"| {' | '.join(map(str, cells))} | {'yes' if met else 'NO'} |", flush=True)
            missed |= not met
    return int(missed)
