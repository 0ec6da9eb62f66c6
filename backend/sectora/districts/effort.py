"""How long a chain searches, counted in work done so that a seed repeats on any machine."""

from sectora.districts.parameters import DistrictParameters

_SCALE = {"quick": 0.2, "standard": 1.0, "thorough": 3.0}
_FEWEST_SOLVES, _MOST_SOLVES, _LINK_SOLVES = 800, 12_000, 3e7
_MOST_DESIGNS = {"quick": 12, "standard": 40, "thorough": 60}
_TINY_LINKS = 30


def count_chains(links: int, parameters: DistrictParameters) -> int:
    if links < _TINY_LINKS or parameters.effort == "quick":
        return 1
    return 4 if parameters.effort == "thorough" else 2


class Effort:
    """Work is in nominal seconds: what a solve, a move or a whole run takes on a typical core."""

    def __init__(self, links: int, steps: int, level: str) -> None:
        self.solve = 1e-4 + 7e-7 * links
        self.move = 5e-5 + 1e-8 * links
        self.run = 0.6 * steps * self.solve
        self.proof = self.run + 30 * self.solve + 2e-5 * links + 5e-3
        scale = _SCALE[level]
        standard = self.solve * min(max(_LINK_SOLVES / links, _FEWEST_SOLVES), _MOST_SOLVES)
        self.for_search = scale * standard
        self.for_proofs = max(scale * max(1.2 * standard, 8), (12 + 12 * scale) * self.proof)
        self.designs = min(int(0.55 * self.for_proofs / self.proof), _MOST_DESIGNS[level])
        self.searched = self.proved = 0.0

    def left(self) -> float:
        return max(self.for_search - self.searched, 0)

    def moves_in(self, share: float) -> int:
        """How many moves without hydraulics this share of the search pays for."""
        return int(share * self.for_search / self.move)
