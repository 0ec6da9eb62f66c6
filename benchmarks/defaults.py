"""What one click gives: `python -m benchmarks.defaults NETWORKS [--referee SCRIPT] [--only CASE...]`.

NETWORKS is a folder with ctown.inp, ltown.inp, bwfl.inp, ky8v.inp and pacificcity.inp. The others are bundled samples.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.command import Outcome, run_command
from benchmarks.targets import Row, report
from sectora.samples import SAMPLES, load_sample

_READABLE = {"town": 0, "ky4": 0.55, "ky10": 0, "Net6": 0.8, "ctown": 0.8, "ltown": 0, "bwfl": 0, "ky8v": 0}
"""By network: the share of demand that the suggested design must be able to read."""


def _districts(folder: Path, name: str, flags: str, referee: Path | None) -> Outcome:
    if name not in {sample.id for sample in SAMPLES}:
        return run_command("districts", folder / f"{name}.inp", flags, referee)
    with tempfile.TemporaryDirectory() as samples:
        file = Path(samples, f"{name}.inp")
        file.write_bytes(load_sample(name))
        return run_command("districts", file, flags, referee)


def _fronts(folder: Path, referee: Path | None) -> Iterator[Row]:
    for name, least in _READABLE.items():
        outcome = _districts(folder, name, "", referee)
        count, share = (outcome.suggested.districts, outcome.suggested.readable_share) if outcome.suggested else (0, 0)
        target = "6 designs" + (f", {least:.0%} readable" if least else "")
        measured = f"{len(outcome.designs)} designs; {count} districts read {share:.0%}; {outcome.seconds:.0f} s"
        yield name, target, measured, outcome.valid and len(outcome.designs) >= 6 and (share or 0) >= least


def _fewest_meters(case: str, outcome: Outcome, most: int) -> Row:
    meters = min((design.meters for design in outcome.designs), default=sys.maxsize)
    return case, f"{most} meters", f"{meters} in {outcome.seconds:.0f} s", outcome.valid and meters <= most


def _ky4(folder: Path, referee: Path | None) -> Iterator[Row]:
    yield _fewest_meters("ky4, 8 districts", _districts(folder, "ky4", "--districts 8", referee), 12)


def _pacific_city(folder: Path, _: Path | None) -> Iterator[Row]:
    """It keeps no safeguards, so a judge of those would fail it."""
    outcome = _districts(folder, "pacificcity", "--districts 25 --no-safeguards", None)
    yield _fewest_meters("Pacific City, 25 districts, no safeguards", outcome, 45)


if __name__ == "__main__":
    sys.exit(report(__doc__, _fronts, _ky4, _pacific_city))
