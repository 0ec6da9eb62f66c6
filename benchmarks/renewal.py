"""The renewal study against its peers: `python -m benchmarks.renewal NETWORKS [--referee SCRIPT]`.

Modena: by value against by gain. MLN: hydraulic solves against trying every pipe at every step. BWSN-2: the whole
command against single-instant runs of WNTR's EpanetSimulator.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

from benchmarks.command import run_command
from benchmarks.peers import wntr_instant_seconds
from benchmarks.targets import Row, report
from sectora import Network, RenewalParameters, plan_renewal
from sectora.hydraulics.toolkit import Project

_RESILIENCE = 0.633


def _modena(folder: Path, referee: Path | None) -> Iterator[Row]:
    file, flags = folder / "modena.inp", "--no-safeguards --min-pressure 20 --resilience-weight 1"
    gain, value = (run_command("renewal", file, flags + more, referee) for more in (" --strategy gain", ""))
    peer = gain.designs[-1]
    cost = min((each.cost for each in value.designs if each.resilience >= _RESILIENCE), default=float("inf"))
    measured = f"{cost:,.0f} against {peer.cost:,.0f} for {peer.resilience:.3f}: {cost / peer.cost:.1%}"
    met = cost <= 0.7 * peer.cost and gain.valid and value.valid
    yield f"Modena, resilience {_RESILIENCE}", "70% of the cost of 25 steps by gain", measured, met


def _solves(network: Network, parameters: RenewalParameters) -> tuple[int, int]:
    """Those of the search, and every one that EPANET made, proofs included."""
    with patch.object(Project, "solve_step", autospec=True, side_effect=Project.solve_step) as solve:
        programme = plan_renewal(network, parameters).renewal
    return programme.solves if programme else 0, solve.call_count


def _mln(folder: Path, _: Path | None) -> Iterator[Row]:
    network = Network.read(folder / "mln.inp")
    ours, our_total = _solves(network, RenewalParameters(steps=25, no_safeguards=True))
    theirs, their_total = _solves(network, RenewalParameters(steps=25, strategy="gain", no_safeguards=True))
    measured = (
        f"{ours:,} against {theirs:,}: {theirs / ours:.0f} times fewer; with the proofs that both make, "
        f"{our_total:,} against {their_total:,}: {their_total / our_total:.1f} times"
    )
    yield "MLN, 25 steps", "20 times fewer solves than every pipe at every step", measured, theirs >= 20 * ours


def _bwsn(folder: Path, referee: Path | None) -> Iterator[Row]:
    file = folder / "bwsn2.inp"
    outcome = run_command("renewal", file, "--no-safeguards --min-pressure 20 --hours 24 --steps 50", referee)
    runs = outcome.seconds / wntr_instant_seconds(file)
    measured = f"{len(outcome.designs)} steps in {outcome.seconds:.0f} s, or {runs:.0f}; {outcome.megabytes:.0f} MB"
    met = outcome.valid and len(outcome.designs) == 50 and runs <= 60 and outcome.megabytes < 1000
    yield "BWSN-2, 24 h", "50 steps in the time of 60 WNTR instants, under 1 GB", measured, met


if __name__ == "__main__":
    sys.exit(report(__doc__, _modena, _mln, _bwsn))
