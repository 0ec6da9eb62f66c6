"""What one click gives.

python -m benchmarks.defaults NETWORKS [--referee SCRIPT] [--safeguards-referee SCRIPT] [--seeds 5] [--only CASE...]

NETWORKS is a folder with ctown.inp, ltown.inp, bwfl.inp, ky8v.inp and pacificcity.inp. The others are bundled samples.
"""

import math
from collections.abc import Callable
from functools import partial

from benchmarks.command import Outcome
from benchmarks.seeded import Measured, Trial, report

_FEWEST_DESIGNS = 6
_READABLE = {"town": 0, "ky4": 0.55, "ky10": 0, "Net6": 0.8, "ctown": 0.8, "ltown": 0, "bwfl": 0, "ky8v": 0}
"""By network: the share of demand that the suggested design must be able to read."""


def _districts(name: str, flags: str, trial: Trial, *, safeguards: bool = True) -> Outcome:
    with trial.network(name) as file:
        return trial.run(file, flags, safeguards=safeguards)


def front(name: str, trial: Trial) -> Measured:
    outcome = _districts(name, "", trial)
    if outcome.suggested is None:
        return "no design", False
    count, share = outcome.suggested.districts, outcome.suggested.readable_share or 0
    text = f"{len(outcome.designs)} designs; {count} districts read {share:.0%}; {outcome.seconds:.0f} s"
    return text, outcome.valid and len(outcome.designs) >= _FEWEST_DESIGNS and share >= _READABLE[name]


def fewest_meters(name: str, districts: int, most: int, trial: Trial, *, safeguards: bool) -> Measured:
    outcome = _districts(name, f"--districts {districts}", trial, safeguards=safeguards)
    meters = min((design.meters for design in outcome.designs), default=math.inf)
    return f"{meters} meters in {outcome.seconds:.0f} s", outcome.valid and meters <= most


CASES: dict[str, Callable[[Trial], Measured]] = {
    **{name: partial(front, name) for name in _READABLE},
    "ky4-in-8": partial(fewest_meters, "ky4", 8, 12, safeguards=True),
    "pacificcity-in-25": partial(fewest_meters, "pacificcity", 25, 45, safeguards=False),
}

if __name__ == "__main__":
    report(__doc__, CASES)
