"""The pressure study against its peers: `python -m benchmarks.pressure NETWORKS [--referee SCRIPT]`.

Modena, net25, Pescara and the sample town: sets of valves against the best known and against trying every set.
MLN with raised sources: savings at the sources, and the direct method against the published optimisers. BWSN-2: the
whole command against single-instant runs of WNTR's EpanetSimulator.
"""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.command import Outcome, run_command
from benchmarks.peers import wntr_instant_seconds
from benchmarks.targets import Row, report
from benchmarks.valve_sets import Enumeration
from sectora import Network, PressureParameters, plan_pressure
from sectora.samples import load_sample

_EVALUATIONS = 2000
_PESCARA_IN_0_1 = (38.62, 29.40, 24.96, 19.00, 18.17)  # m with 1 to 5 valves, by release 0.1
_AS_IN_0_1 = "--leak-exponent 1 --leak-share 0.001"  # how those were measured: the leaks lower them by a few mm


def _zone_pressure(
    file: Path, minimum: int, valves: int, referee: Path | None, aim: str = "--objective zone-pressure"
) -> tuple[float, str, Outcome]:
    """The least with so many valves, of which a closed pipe counts as one."""
    flags = f"--no-safeguards {aim} --min-pressure {minimum} --max-valves {valves}"
    outcome = run_command("pressure", file, flags, referee)
    least = min((design.average_zone_pressure_m or math.inf for design in outcome.designs), default=math.inf)
    return least, f"{least:.2f} m in {outcome.seconds:.0f} s", outcome


def _enumeration(file: Path, minimum: int) -> Enumeration:
    parameters = PressureParameters(no_safeguards=True, objective="zone-pressure", min_pressure=minimum)
    return Enumeration(Network.read(file), parameters)


def _modena(folder: Path, referee: Path | None) -> Iterator[Row]:
    for valves, best in ((3, 20.94), (4, 17.66)):
        least, measured, outcome = _zone_pressure(folder / "modena-24h.inp", 15, valves, referee)
        met = outcome.valid and least <= 1.01 * best and outcome.seconds < 60
        yield f"Modena, {valves} valves", f"Within 1% of {best} m, in under a minute", measured, met


def _net25(folder: Path, referee: Path | None) -> Iterator[Row]:
    every_set = _enumeration(folder / "net25.inp", 30)
    for valves in (1, 2, 3):
        best = every_set.least_score(valves)
        least, measured, outcome = _zone_pressure(folder / "net25.inp", 30, valves, referee)
        target = f"Within 0.1% of {best:.2f} m, the best of {len(every_set.sets(valves)):,} sets"
        yield f"net25, {valves} valves", target, measured, outcome.valid and least <= 1.001 * best


def _pescara(folder: Path, referee: Path | None) -> Iterator[Row]:
    every_set = _enumeration(folder / "pescara-24h.inp", 15)
    for valves, released in enumerate(_PESCARA_IN_0_1, 1):
        least, measured, outcome = _zone_pressure(folder / "pescara-24h.inp", 15, valves, referee, _AS_IN_0_1)
        target, met = f"{released:.2f} m", outcome.valid and round(least, 2) <= released
        if valves <= 2:
            best = every_set.least_score(valves)
            target += f", and within 0.5% of {best:.2f} m, the best of {len(every_set.sets(valves)):,} sets"
            met &= least <= 1.005 * best
        yield f"Pescara, {valves} valves", target, measured, met


def _town(_: Path, referee: Path | None) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "town.inp")
        file.write_bytes(load_sample("town"))
        outcome = run_command("pressure", file, "--no-safeguards --max-valves 8", referee)
    saved = max((design.leakage_saved or 0 for design in outcome.designs), default=0)
    yield (
        "Sample town, 8 valves",
        "22% saved",
        f"{saved:.1%} in {outcome.seconds:.0f} s",
        outcome.valid and saved >= 0.22,
    )


def _sources(folder: Path, referee: Path | None) -> Iterator[Row]:
    flags = "--no-safeguards --min-pressure 20 --leak-share 0.25 --leak-exponent 1.18 --sites sources --schedule"
    for schedule, least in (("hourly", 0.33), ("fixed", 0.165)):
        outcome = run_command("pressure", folder / "mln-high.inp", f"{flags} {schedule}", referee)
        saved = max((design.leakage_saved or 0 for design in outcome.designs), default=0)
        measured = f"{saved:.1%} in {outcome.seconds:.0f} s"
        yield f"MLN, sources, {schedule}", f"{least:.1%} saved", measured, outcome.valid and saved >= least


def _optimizers(folder: Path, _: Path | None) -> Iterator[Row]:
    network = Network.read(folder / "mln-high.inp")
    for schedule in ("hourly", "fixed"):
        parameters = PressureParameters(
            no_safeguards=True,
            min_pressure=20,
            leak_share=0.25,
            sites="sources",
            schedule=schedule,
            compare=("genetic", "swarm", "ants", "ppo"),
            evaluations=_EVALUATIONS,
        )
        details = plan_pressure(network, parameters).pressure
        direct, *published = details.optimizers if details else []
        ours = direct.leakage_saved or 0
        for run in published:
            theirs = run.leakage_saved or 0
            measured = f"{ours:.2%} in {direct.evaluations}, against {theirs:.2%} in {run.evaluations:,}"
            met = ours >= theirs and 10 * direct.evaluations <= run.evaluations
            yield f"MLN, {schedule}, {run.optimizer}", "As much in a tenth of the evaluations", measured, met


def _bwsn(folder: Path, referee: Path | None) -> Iterator[Row]:
    file = folder / "bwsn2.inp"
    outcome = run_command("pressure", file, "--no-safeguards --min-pressure 20 --hours 24 --leak-share 0.2", referee)
    runs = outcome.seconds / wntr_instant_seconds(file)
    saved = max((design.leakage_saved or 0 for design in outcome.designs), default=0)
    measured = (
        f"{len(outcome.designs)} designs, up to {saved:.1%} saved, in {outcome.seconds:.0f} s, or {runs:.0f}; "
        f"{outcome.megabytes:.0f} MB"
    )
    met = outcome.valid and runs <= 200 and outcome.megabytes < 1000
    yield "BWSN-2, 24 h", "The time of 200 WNTR instants, under 1 GB", measured, met


if __name__ == "__main__":
    raise SystemExit(report(__doc__, _modena, _net25, _pescara, _town, _sources, _optimizers, _bwsn))
