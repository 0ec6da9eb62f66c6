"""Lowering the reservoirs until the worst junction has just the minimum pressure."""

import math

import numpy as np

from sectora.renewal.pipe_catalogue import PipeCatalogue, Renewals
from sectora.renewal.simulator import RenewalSimulator

_MARGIN_M = 0.002  # aimed for over the floor, so that the exported file keeps it too
_TOLERANCE_M = 0.005  # less spare pressure is not worth another run
_NEGLIGIBLE_M = 0.05  # all that a junction may lose which is under the minimum anyway
_MAX_RUNS = 12  # enough to halve 20 m down to the tolerance
_SLOPES = 0.25, 2  # plausible metres of pressure lost for a metre of drop; controls can make any other appear


def max_drop_m(simulator: RenewalSimulator, catalogue: PipeCatalogue, renewals: Renewals, guess_m: float) -> float:
    """The largest drop, to the millimetre, that breaks no rule and takes no customer under the minimum pressure.

    Secant steps aim at the rules' floors. Where another rule, such as a tank's, binds first, halving finds the drop.
    """
    baseline = catalogue.baseline
    if (undropped := simulator.run(renewals)) is None:
        return 0.0
    floor_m = np.maximum(baseline.limits(throttled=True).min_pressure_m, baseline.min_pressure_m)
    served = baseline.run.customers & (undropped.lowest_m >= floor_m)
    unserved = baseline.run.customers & ~served
    if not served.any():
        return 0.0

    def try_drop(drop: float) -> tuple[float, bool]:
        """What the worst junction has to spare, and whether the drop is allowed."""
        run = simulator.run(renewals, drop) if drop else undropped
        if run is None:
            return -1.0, False
        spare = float((run.lowest_m - floor_m)[served].min())
        unharmed = (run.lowest_m >= undropped.lowest_m - _NEGLIGIBLE_M)[unserved].all()
        return spare, bool(spare >= 0 and unharmed) and not baseline.faults(catalogue.changes(renewals, drop), run)

    good, bad = 0.0, math.inf
    drop = last_drop = guess_m
    last_spare = 0.0
    for _ in range(_MAX_RUNS):
        spare, allowed = try_drop(drop)
        good, bad = (drop, bad) if allowed else (good, drop)
        if (allowed and spare < _TOLERANCE_M) or bad - good < _TOLERANCE_M:
            break
        slope = float(np.clip((last_spare - spare) / (drop - last_drop), *_SLOPES)) if drop != last_drop else 1.0
        last_drop, last_spare = drop, spare
        drop = max(drop + (spare - _MARGIN_M) / slope, 0)
        if not good < drop < bad:
            drop = (good + bad) / 2
        drop = math.floor(drop * 1000) / 1000
    return 0.0 if unserved.any() and good < 2 * _NEGLIGIBLE_M else good
