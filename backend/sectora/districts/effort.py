"""How long a chain searches, counted in work done so that a seed repeats on any machine."""

from sectora.districts.parameters import DistrictParameters

_SCALE = {"quick": 0.2, "standard": 1.0, "thorough": 3.0}
_FEWEST_SOLVES, _MOST_SOLVES = 500, 10_000
_MOST_DESIGNS = {"quick": 12, "standard": 30, "thorough": 60}
_TINY_LINKS = 30


def count_chains(links: int, parameters: DistrictParameters) -> int:
    if links < _TINY_LINKS or parameters.effort == "quick":
        return 1
    return 4 if parameters.effort == "thorough" else 2


class Effort:
    """Work is in nominal seconds: what a solve, a move or a whole run takes on a typical core."""

    def __init__(self, links: int, steps: int, level: str) -> None:
        self.solve = 1.2e-4 + 9e-7 * links
        self.move = 9e-5 + 1.2e-8 * links
        self.run = 0.6 * steps * self.solve
        self.proof = self.run + 20 * self.solve + 2e-5 * links + 1e-2
        scale = _SCALE[level]
        patience = 8 * max(links / 1500, 1) ** 0.22
        self.for_search = scale * min(max(patience, _FEWEST_SOLVES * self.solve), _MOST_SOLVES * self.solve)
        self.for_proofs = max(scale * 1.2 * patience * max(links / 1500, 1) ** 0.2, (7 + 9 * scale) * self.proof)
        self.designs = min(int(0.55 * self.for_proofs / self.proof), _MOST_DESIGNS[level])
        self.searched = self.proved = 0.0

    def left(self) -> float:
        return max(self.for_search - self.searched, 0)

    def moves_in(self, share: float) -> int:
        """How many moves without hydraulics this share of the search pays for."""
        return int(share * self.for_search / self.move)
