"""Whether an independent judge of the safeguards passes every design that the three studies give by default.

python -m benchmarks.safeguards NETWORKS --safeguards-referee SCRIPT [--seeds 5] [--only CASE...]

NETWORKS is a folder with modena.inp, ctown.inp, ky8v.inp, bwfl.inp and bwsn2.inp. The others are bundled samples.
"""

from collections.abc import Callable
from functools import partial

from benchmarks.seeded import Measured, Trial, report

_NETWORKS = ("town", "ky4", "ky10", "Net3", "modena", "ctown", "ky8v", "bwfl", "bwsn2")
_LONGER_THAN_A_DAY = ("ctown", "bwsn2")


def judged(study: str, name: str, trial: Trial) -> Measured:
    with trial.network(name) as file:
        outcome = trial.run(file, "--hours 24" if name in _LONGER_THAN_A_DAY else "", safeguards=True, study=study)
    return f"{len(outcome.designs)} designs in {outcome.seconds:.0f} s", outcome.valid


CASES: dict[str, Callable[[Trial], Measured]] = {
    f"{study}-{name}": partial(judged, study, name)
    for study in ("districts", "pressure", "renewal")
    for name in _NETWORKS
}

if __name__ == "__main__":
    report(__doc__, CASES)
