"""Lowering the reservoirs until the worst junction has just the minimum pressure."""

import math

from sectora.renewal.bench import Bench
from sectora.renewal.catalogue import Catalogue, Works

_MARGIN_M = 0.002
_CLOSE_ENOUGH_M = 0.005
_NEXT_TO_NOTHING_M = 0.05
_MOST_RUNS = 12


def greatest_drop(bench: Bench, catalogue: Catalogue, works: Works, guess_m: float) -> float:
    """To the millimetre, over the whole period. It stops short where another rule, such as a tank's, binds first.

    A junction that is under the minimum anyway may lose next to nothing.
    """
    baseline, undropped = bench.baseline, bench.run(works)
    if undropped is None:
        return 0.0
    served = baseline.run.customers & (undropped.lowest_m >= baseline.min_pressure_m)
    under = baseline.run.customers & ~served
    if not served.any():
        return 0.0

    def spare_at(drop: float) -> tuple[float, bool]:
        """What the worst junction has over the minimum, and whether every rule holds."""
        run = bench.run(works, drop) if drop else undropped
        if run is None:
            return -1.0, False
        spare = float(run.lowest_m[served].min()) - baseline.min_pressure_m
        unharmed = (run.lowest_m >= undropped.lowest_m - _NEXT_TO_NOTHING_M)[under].all()
        return spare, bool(spare >= 0 and unharmed) and not baseline.faults(catalogue.changes(works, drop), run)

    good, bad, drop = 0.0, math.inf, guess_m
    last: tuple[float, float] | None = None
    for _ in range(_MOST_RUNS):
        spare, holds = spare_at(drop)
        good, bad = (drop, bad) if holds else (good, drop)
        if (holds and spare < _CLOSE_ENOUGH_M) or bad - good < _CLOSE_ENOUGH_M:
            break
        slope = min(max((last[1] - spare) / (drop - last[0]), 0.25), 2) if last and drop != last[0] else 1.0
        last, drop = (drop, spare), max(drop + (spare - _MARGIN_M) / slope, 0)
        if not good < drop < bad:
            drop = (good + bad) / 2
        drop = math.floor(drop * 1000) / 1000
    return 0.0 if under.any() and good < 2 * _NEXT_TO_NOTHING_M else good
