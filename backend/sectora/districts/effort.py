"""How long a chain searches, counted in work done so that a seed repeats on any machine.

Work is in nominal seconds: what each operation takes on one typical core. Only the ratios matter to the result.
"""

from sectora.districts.parameters import DistrictParameters
from sectora.study import EffortLevel

# What operations take: a fixed part in seconds, and a part in seconds for each link of the network.
_SOLVE_S, _SOLVE_PER_LINK_S = 1.2e-4, 9e-7
_MOVE_S, _MOVE_PER_LINK_S = 9e-5, 1.2e-8
_EXPORT_S, _EXPORT_PER_LINK_S = 1e-2, 2e-5  # to patch the text, and read it back
_STEP_SOLVES = 0.6  # a step of a run starts from the last, so it takes less than a solve from fresh flows
_FIGURE_SOLVES = 20  # for a valid design's capacity and setpoint curve

_SCALE = {"quick": 0.2, "standard": 1.0, "thorough": 3.0}
_TOWN_LINKS = 1500
_TOWN_SEARCH_S = 8  # what a user will wait at standard effort, for any network up to a town's size
_SEARCH_GROWTH = 0.22  # the power of size by which that grows: ten times the links get 1.7 times the search
_PROOF_GROWTH = 0.2  # proofs grow by this power on top, since each one is dearer in a city
_PROOFS_OVER_SEARCH = 1.2
_FEWEST_SOLVES = 500  # however large the network: fewer cannot try each boundary pipe
_MOST_SOLVES = 10_000  # however small: more find nothing new
_FEWEST_PROOFS, _PROOFS_PER_SCALE = 7, 9  # however long the period: 16 at standard effort
_PASSING_SHARE = 0.55  # of the proofs: the others are kept for designs that fail, and for finding out why
_MOST_DESIGNS = {"quick": 12, "standard": 30, "thorough": 60}

# Of that search, for metered districts and resilience. Flows tell which of its moves to solve, so it needs less.
_SCREENED_SHARE = 0.45
_GUARDED_SHARE = 0.6  # for a range with safeguards, whose probes take part of it
_ISOLATED_SHARE = 1.4  # the most districts are feasible in few layouts, which a shorter search often misses

CITY_LINKS = 5000
"""Above this, a range gets fewer trials, and fires are tried once the valves are chosen rather than for each valve."""
LAST_LOOK_S = 5.0
"""For trying every metered link of the boldest design. A town needs less, and a city would take minutes."""

_CHAINS = {"quick": 1, "standard": 2, "thorough": 4}
_TRIALS = {"quick": 3, "standard": 16, "thorough": 32}  # of a range of counts, by all chains together
_TRIALS_DECLINE = 0.4  # the power of a city's size by which they fall: 10 at 15,000 links, and 4 at 150,000
_FEWEST_TRIALS = 3  # the two ends of a range, and its middle
_RANGE_SCALE = 1.25  # a range gets this much more search than one count, since every count starts afresh
_FEWEST_PROOFS_A_TRIAL = 4  # enough to find the one closure in sixteen that breaks a run
_TINY_LINKS = 30  # one chain all but exhausts such a network


def count_chains(links: int, level: EffortLevel) -> int:
    return 1 if links < _TINY_LINKS else _CHAINS[level]


def count_trials(links: int, level: EffortLevel) -> int:
    chains = _CHAINS[level]
    trials = _TRIALS[level] * min(CITY_LINKS / links, 1) ** _TRIALS_DECLINE
    return int(max(chains * round(trials / chains), _FEWEST_TRIALS))  # so that no chain waits for another


def search_share(parameters: DistrictParameters) -> float:
    """How much of a budget's search this kind of front needs."""
    if parameters.mode == "isolated":
        return _ISOLATED_SHARE
    if not parameters.trades_meters_for_resilience:
        return 1.0
    if parameters.no_safeguards:
        return _SCREENED_SHARE
    if parameters.seeks_readable:
        return _GUARDED_SHARE
    return 1.0  # one count can afford it, and with less often ends a meter short of the fewest


class Budget:
    """What one chain may spend on searching and on proofs, and what it has spent."""

    def __init__(self, links: int, steps: int, level: EffortLevel) -> None:
        self.solve = _SOLVE_S + _SOLVE_PER_LINK_S * links
        self.move = _MOVE_S + _MOVE_PER_LINK_S * links
        self.run = _STEP_SOLVES * steps * self.solve
        self.proof = self.run + _FIGURE_SOLVES * self.solve + _EXPORT_PER_LINK_S * links + _EXPORT_S

        scale = _SCALE[level]
        towns = max(links / _TOWN_LINKS, 1)
        wait_s = _TOWN_SEARCH_S * towns**_SEARCH_GROWTH
        self.for_search = scale * min(max(wait_s, _FEWEST_SOLVES * self.solve), _MOST_SOLVES * self.solve)
        fewest_proofs = _FEWEST_PROOFS + _PROOFS_PER_SCALE * scale
        self.for_proofs = max(scale * _PROOFS_OVER_SEARCH * wait_s * towns**_PROOF_GROWTH, fewest_proofs * self.proof)
        self.designs = min(int(_PASSING_SHARE * self.for_proofs / self.proof), _MOST_DESIGNS[level])
        self.searched = 0.0
        self.proved = 0.0

    def divide(self, trials: int) -> None:
        """From now on, this is the budget of each of so many trials."""
        self.for_search *= _RANGE_SCALE / trials
        self.for_proofs = max(self.for_proofs / trials, _FEWEST_PROOFS_A_TRIAL * self.proof)
        self.designs = max(self.designs // trials, 1)

    def left(self) -> float:
        return max(self.for_search - self.searched, 0)

    def moves_in(self, share: float) -> int:
        """How many moves without hydraulics this share of the search pays for."""
        return int(share * self.for_search / self.move)

    def share_spent(self) -> float:
        """For the progress bar, which expects a few more proofs than designs."""
        proofs = min(self.for_proofs, 1.3 * self.designs * self.proof)
        return (min(self.searched, self.for_search) + min(self.proved, proofs)) / (self.for_search + proofs)
