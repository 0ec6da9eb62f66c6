"""Running cases of a study on several seeds, and printing them as a table."""

import argparse
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pymoo.indicators.hv import HV

from benchmarks.command import Outcome, run_command
from sectora.arrays import Floats
from sectora.samples import SAMPLES, load_sample

Measured = tuple[str, bool]
"""The figures in words, and whether they reach the target."""


@dataclass(frozen=True)
class Trial:
    """One seed of one case."""

    networks: Path
    referee: Path | None
    safeguards_referee: Path | None
    seed: int

    @contextmanager
    def network(self, name: str) -> Iterator[Path]:
        """The file of a bundled sample, or else of a network in the folder."""
        if name not in {sample.id for sample in SAMPLES}:
            yield self.networks / f"{name}.inp"
            return
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, f"{name}.inp")
            file.write_bytes(load_sample(name))
            yield file

    def run(self, file: str | Path, flags: str, *, safeguards: bool = False, study: str = "districts") -> Outcome:
        """Without `safeguards`, by the published rules, as the designs that it is compared with were."""
        flags += f" --seed {self.seed}" + ("" if safeguards else " --no-safeguards")
        referee = self.safeguards_referee if safeguards else self.referee
        return run_command(study, self.networks / file, flags, referee)


def front_of(outcome: Outcome) -> Floats:
    """A row for each design: its meters, and its resilience loss."""
    return np.array([(each.meters, each.resilience_loss) for each in outcome.designs]).reshape(-1, 2)


def hypervolume_ratio(ours: Floats, theirs: Floats) -> float:
    """The reference point lies a tenth of the two fronts' joint range beyond their worst values."""
    both = np.vstack([ours, theirs])
    volume = HV(ref_point=both.max(axis=0) + 0.1 * np.ptp(both, axis=0))
    return float(volume(ours) / volume(theirs))


def report(description: str | None, cases: Mapping[str, Callable[[Trial], Measured]]) -> None:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("networks", type=Path)
    parser.add_argument("--referee", type=Path, help="An independent judge of a result folder; exit status 0 is valid")
    parser.add_argument("--safeguards-referee", type=Path, help="The same, for the cases that keep the safeguards")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", nargs="+", choices=cases, default=list(cases))
    asked = parser.parse_args()
    print("| Case | Seed | Measured | Target reached |\n|---|---|---|---|")
    for name in asked.only:
        for seed in range(asked.seeds):
            text, reached = cases[name](Trial(asked.networks.resolve(), asked.referee, asked.safeguards_referee, seed))
            print(f"| {name} | {seed} | {text} | {'yes' if reached else 'NO'} |", flush=True)
