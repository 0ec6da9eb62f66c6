"""Lowering the reservoirs until the worst junction has just the minimum pressure, or a rule stops them."""

import math

import numpy as np

from sectora.design.baseline import Baseline
from sectora.design.rules import Fault
from sectora.hydraulics.period import Run
from sectora.renewal.pipe_catalogue import PipeCatalogue, Renewals
from sectora.renewal.simulator import RenewalSimulator

_MARGIN_M = 0.002  # aimed for over the floor, so that the exported file keeps it too
_TOLERANCE_M = 0.005  # less spare pressure is not worth another run
_NEGLIGIBLE_M = 0.05  # all that a junction may lose which is under the minimum anyway
_MAX_RUNS = 12  # enough to halve 20 m down to the tolerance
_SLOPES = 0.25, 2  # plausible metres of pressure lost for a metre of drop; controls can make any other appear
_PROBE_TOLERANCE_M = 0.02  # probes keep a margin of about this much themselves


def max_drop_m(simulator: RenewalSimulator, catalogue: PipeCatalogue, renewals: Renewals, guess_m: float) -> float:
    """The largest drop that seems to break no rule, and takes no customer under the minimum pressure."""
    by_runs = drop_by_runs_m(simulator, catalogue, catalogue.baseline, renewals, guess_m)
    return _drop_by_probes_m(simulator, catalogue, renewals, by_runs)


def retreat_m(
    simulator: RenewalSimulator, catalogue: PipeCatalogue, renewals: Renewals, refused_m: float, lack_m: float
) -> float:
    """The drop to try once a safeguard has found a lack at another, and its probe has learned of that."""
    by_probes = _drop_by_probes_m(simulator, catalogue, renewals, refused_m)
    by_lack = max(refused_m - lack_m - _PROBE_TOLERANCE_M, refused_m / 2)  # a lack can be a cliff, and far too large
    return round(min(by_probes, by_lack), 3)


def _drop_by_probes_m(
    simulator: RenewalSimulator, catalogue: PipeCatalogue, renewals: Renewals, most_m: float
) -> float:
    """The largest drop, up to the one given, that the probes pass. Halving finds it, with no whole run."""

    def passes(drop: float) -> bool:
        changes = catalogue.changes(renewals, drop)
        return not any(probe.shortfall(changes, sweep=False) for probe in simulator.probes.values())

    if not most_m or passes(most_m):
        return most_m
    good, bad = 0.0, most_m
    while bad - good > _PROBE_TOLERANCE_M:
        middle = round((good + bad) / 2, 3)
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    return good


def drop_by_runs_m(
    simulator: RenewalSimulator, catalogue: PipeCatalogue, baseline: Baseline, renewals: Renewals, guess_m: float
) -> float:
    """The largest drop, to the millimetre, that keeps those of this baseline's rules which have no probe.

    Secant steps aim at the rules' floors. Where another rule, such as a tank's, binds first, halving finds the drop.
    """
    if (undropped := simulator.run(renewals)) is None:
        return 0.0
    limit_m = baseline.limits(throttled=True).min_pressure_m
    safeguarded = limit_m > baseline.without_safeguards().limits(throttled=True).min_pressure_m
    floor_m = np.where(baseline.run.customers, np.maximum(limit_m, baseline.min_pressure_m), limit_m)
    served = (baseline.run.customers | safeguarded) & (undropped.lowest_m >= floor_m)
    unserved = baseline.run.customers & ~served
    if not served.any():
        return 0.0

    def breaks_a_rule(drop: float, run: Run) -> bool:
        changes = catalogue.changes(renewals, drop)
        rules = (rule for rule in baseline.rules(throttled=changes.throttles) if rule.name not in simulator.probes)
        return any(isinstance(finding, Fault) for rule in rules for finding in rule.check(changes, run))

    def try_drop(drop: float) -> tuple[float, bool]:
        """What the worst junction has to spare, and whether the drop is allowed."""
        run = simulator.run(renewals, drop) if drop else undropped
        if run is None:
            return -1.0, False
        spare = float((run.lowest_m - floor_m)[served].min())
        unharmed = (run.lowest_m >= undropped.lowest_m - _NEGLIGIBLE_M)[unserved].all()
        return spare, bool(spare >= 0 and unharmed) and not breaks_a_rule(drop, run)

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
