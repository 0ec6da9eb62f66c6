"""The renewal study against its peers.

python -m benchmarks.renewal NETWORKS [--referee SCRIPT] [--seeds 5] [--only CASE...]

Modena: by value against by gain. MLN: hydraulic solves against trying every pipe at every step. BWSN-2: the whole
command against single-instant runs of WNTR's EpanetSimulator.
"""

import math
from unittest.mock import patch

from benchmarks.peers import wntr_instant_seconds
from benchmarks.seeded import Measured, Trial, report
from sectora import Network, RenewalParameters, plan_renewal
from sectora.hydraulics.toolkit import Project

_RESILIENCE = 0.633


def modena(trial: Trial) -> Measured:
    flags = "--min-pressure 20 --resilience-weight 1"
    gain = trial.run("modena.inp", f"{flags} --strategy gain", study="renewal")
    value = trial.run("modena.inp", flags, study="renewal")
    peer = gain.designs[-1]
    cost = min((each.cost for each in value.designs if each.resilience >= _RESILIENCE), default=math.inf)
    text = f"{cost:,.0f} against {peer.cost:,.0f} for {peer.resilience:.3f}: {cost / peer.cost:.1%}"
    return text, cost <= 0.7 * peer.cost and gain.valid and value.valid


def _solves(network: Network, parameters: RenewalParameters) -> tuple[int, int]:
    """Those of the search, and every one that EPANET made, proofs included."""
    with patch.object(Project, "solve_step", autospec=True, side_effect=Project.solve_step) as solve:
        programme = plan_renewal(network, parameters).renewal
    return programme.solves if programme else 0, solve.call_count


def mln(trial: Trial) -> Measured:
    network = Network.read(trial.networks / "mln.inp")
    ours, our_total = _solves(network, RenewalParameters(steps=25, seed=trial.seed, no_safeguards=True))
    by_gain = RenewalParameters(steps=25, seed=trial.seed, strategy="gain", no_safeguards=True)
    theirs, their_total = _solves(network, by_gain)
    text = (
        f"{ours:,} against {theirs:,}: {theirs / ours:.0f} times fewer; with the proofs that both make, "
        f"{our_total:,} against {their_total:,}: {their_total / our_total:.1f} times"
    )
    return text, theirs >= 20 * ours


def bwsn2(trial: Trial) -> Measured:
    outcome = trial.run("bwsn2.inp", "--min-pressure 20 --hours 24 --steps 50", study="renewal")
    runs = outcome.seconds / wntr_instant_seconds(trial.networks / "bwsn2.inp")
    text = f"{len(outcome.designs)} steps in {outcome.seconds:.0f} s = {runs:.0f} WNTR runs; {outcome.megabytes:.0f} MB"
    return text, outcome.valid and len(outcome.designs) == 50 and runs <= 60 and outcome.megabytes < 1000


if __name__ == "__main__":
    report(__doc__, {"modena": modena, "mln": mln, "bwsn2": bwsn2})
