"""The pressure study against its peers: `python -m benchmarks.pressure NETWORKS [--referee SCRIPT]`.

MLN with raised sources: savings at the sources, and the direct method against the published optimisers. BWSN-2: the
whole command against single-instant runs of WNTR's EpanetSimulator.
"""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.command import run_command
from benchmarks.peers import wntr_instant_seconds
from benchmarks.targets import Row, report
from sectora import Network, PressureParameters, plan_pressure

_EVALUATIONS = 2000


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
    raise SystemExit(report(__doc__, _sources, _optimizers, _bwsn))
