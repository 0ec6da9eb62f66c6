"""District designs against the published ones, and against peers in the same run.

python -m benchmarks.districts NETWORKS [--referee SCRIPT] [--seeds 5] [--only CASE...]

NETWORKS is a folder with trn.inp, mln.inp, fossolo.inp, balerma.inp, modena.inp and bwsn2.inp.
"""

import math
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.command import Outcome
from benchmarks.peers import nsga2_front, wntr_instant_seconds
from benchmarks.seeded import Measured, Trial, front_of, hypervolume_ratio, report
from sectora import DistrictParameters
from sectora.samples.town import generate_town

BWSN2 = "--districts 30 --min-pressure 20 --hours 24"
_BIANCHOTTI = "--mode isolated --min-pressure 7 --resilience-pressure 0"
_AT_CAPACITY = "--objective cost --capacity 0.9 --size-range 0.33 2.5"


def _least_loss(outcome: Outcome, districts: int, valves: int) -> float:
    fitting = (each for each in outcome.designs if each.districts == districts and each.valves <= valves)
    return min((each.resilience_loss for each in fitting), default=math.inf)


def trn(trial: Trial) -> Measured:
    outcome = trial.run("trn.inp", f"{_BIANCHOTTI} --districts 3")
    few, many = _least_loss(outcome, 3, 13), _least_loss(outcome, 3, 16)
    text = f"loss {few:.4f} at 13 valves, {many:.4f} at 16; {outcome.seconds:.1f} s"
    return text, outcome.valid and few <= 0.5 and many <= 0.475


def mln(trial: Trial) -> Measured:
    outcome = trial.run("mln.inp", _BIANCHOTTI)
    loss = _least_loss(outcome, 5, 19)
    return f"5 districts, 19 valves: loss {loss:.4f}; {outcome.seconds:.1f} s", outcome.valid and loss <= 0.565


def cheapest(file: str, flags: str, published: float, trial: Trial) -> Measured:
    outcome = trial.run(file, f"{_AT_CAPACITY} {flags}")
    cost = min((each.cost for each in outcome.designs), default=math.inf)
    text = f"cost {cost:,.0f}, {1 - cost / published:.1%} less; {outcome.seconds:.1f} s"
    return text, outcome.valid and cost <= 0.8 * published


def against_nsga2(file: str, districts: int, minimum: float, resilience: float, trial: Trial) -> Measured:
    outcome = trial.run(file, f"--districts {districts} --min-pressure {minimum} --resilience-pressure {resilience}")
    terms = DistrictParameters(
        districts=districts, min_pressure=minimum, resilience_pressure=resilience, seed=trial.seed, no_safeguards=True
    )
    theirs, seconds = nsga2_front(trial.networks / file, terms)
    ratio = hypervolume_ratio(front_of(outcome), theirs)
    text = f"{ratio:.3f} times the hypervolume, in {outcome.seconds:.1f} s against {seconds:.1f} s"
    return text, outcome.valid and ratio >= 1.05 and outcome.seconds < seconds


def bwsn2(trial: Trial, *, safeguards: bool = False) -> Measured:
    outcome = trial.run("bwsn2.inp", BWSN2, safeguards=safeguards)
    runs = outcome.seconds / wntr_instant_seconds(trial.networks / "bwsn2.inp")
    text = (
        f"{len(outcome.designs)} designs in {outcome.seconds:.0f} s = {runs:.0f} WNTR runs; {outcome.megabytes:.0f} MB"
    )
    return text, outcome.valid and len(outcome.designs) >= 15 and runs <= 60 and outcome.megabytes < 1000


def city(trial: Trial, *, safeguards: bool = False) -> Measured:
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "city.inp")
        for pipes in (15_000, 150_000):
            file.write_bytes(generate_town(pipes=pipes, seed=1))
            outcomes.append(trial.run(file, "--min-pressure 20", safeguards=safeguards))
    small, large = outcomes
    ratio = large.seconds / small.seconds
    text = (
        f"{large.seconds:.0f} s against {small.seconds:.0f} s = {ratio:.1f} times; {large.megabytes:,.0f} MB; "
        f"{len(large.designs)} and {len(small.designs)} designs"
    )
    return text, small.valid and large.valid and ratio <= 15 and large.megabytes < 4000


CASES: dict[str, Callable[[Trial], Measured]] = {
    "trn": trn,
    "mln": mln,
    "fossolo": partial(cheapest, "fossolo.inp", "--districts 4 --min-pressure 40", 14_223),
    "balerma": partial(cheapest, "balerma.inp", "--districts 10 --min-pressure 20", 90_231),
    "mln-metered": partial(against_nsga2, "mln.inp", 10, 7, 0),
    "modena-metered": partial(against_nsga2, "modena.inp", 8, 20, 20),
    "bwsn2": bwsn2,
    "city": city,
}


if __name__ == "__main__":
    report(__doc__, CASES)
