"""The time of the districts study: against release 0.1, and with the safeguards.

python -m benchmarks.speed NETWORKS [--referee SCRIPT] [--safeguards-referee SCRIPT] [--seeds 5] [--only CASE...]

NETWORKS is a folder with mln.inp, bwfl.inp and bwsn2.inp. The checkout must have its git history.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.command import Outcome, first_design_seconds, run_command
from benchmarks.districts import BWSN2, bwsn2, city
from benchmarks.release import FIRST_RELEASE, released
from benchmarks.seeded import Measured, Trial, front_of, hypervolume_ratio, report

_FIRST_DESIGN_S = 3
_ONE_CLICK_TIMES = 1.5  # what the first release takes on the sample town


def _first_release(file: Path, flags: str, trial: Trial) -> Outcome:
    with released(FIRST_RELEASE) as environment:
        return run_command("districts", file, f"{flags} --seed {trial.seed}", None, environment)


def against_first_release(file: str, flags: str, trial: Trial) -> Measured:
    earlier = _first_release(trial.networks / file, flags, trial)
    outcome = trial.run(file, flags)
    time, volume = outcome.seconds / earlier.seconds, hypervolume_ratio(front_of(outcome), front_of(earlier))
    text = (
        f"{outcome.seconds:.1f} s against {earlier.seconds:.1f} s = {time:.2f}; {volume:.3f} times the hypervolume; "
        f"{len(outcome.designs)} designs against {len(earlier.designs)}"
    )
    return text, outcome.valid and time <= 0.5 and volume >= 1


def one_click(sample: str, trial: Trial) -> Measured:
    with trial.network("town") as town, trial.network(sample) as file:
        earlier = _first_release(town, "", trial)
        first_s = first_design_seconds("districts", file, f"--seed {trial.seed}")
        outcome = trial.run(file, "", safeguards=True)
    time = outcome.seconds / earlier.seconds
    text = (
        f"a design at {first_s:.1f} s; {len(outcome.designs)} in {outcome.seconds:.1f} s, "
        f"against {earlier.seconds:.1f} s on the town = {time:.2f}"
    )
    return text, outcome.valid and first_s <= _FIRST_DESIGN_S and time <= _ONE_CLICK_TIMES


CASES: dict[str, Callable[[Trial], Measured]] = {
    "mln": partial(against_first_release, "mln.inp", "--districts 10 --min-pressure 7 --resilience-pressure 0"),
    "bwfl": partial(against_first_release, "bwfl.inp", ""),
    "bwsn2": partial(against_first_release, "bwsn2.inp", BWSN2),
    "bwsn2-safeguards": partial(bwsn2, safeguards=True),
    "town": partial(one_click, "town"),
    "ky4": partial(one_click, "ky4"),
    "city-safeguards": partial(city, safeguards=True),
}

if __name__ == "__main__":
    report(__doc__, CASES)
