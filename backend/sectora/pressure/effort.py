"""How long a study searches, counted in work done so that a seed repeats on any machine."""

_SCALE = {"quick": 0.3, "standard": 1.0, "thorough": 3.0}
_TRIES = {"quick": 1, "standard": 3, "thorough": 6}


def _within(value: float, least: float, most: float) -> int:
    return int(min(max(value, least), most))


class Effort:
    """Work is in nominal seconds: what a solve or a whole run takes on a typical core."""

    def __init__(self, links: int, steps: int, level: str) -> None:
        scale = _SCALE[level]
        solve = 1.5e-4 + 8e-7 * links
        self.run = steps * solve
        round_ = self.run + min(steps, 24) * (1.5e-3 + 1.2e-6 * links) + 0.01
        self.tries = _within(scale * 0.4 / round_, 1 if level != "thorough" else 2, _TRIES[level])
        """Candidates that are set and run for each valve added."""
        self.rough_rounds = 3
        self.rounds = _within(scale * 5 / round_, 4, 30)
        self.polishes = round_ < scale
        self.shortlist = _within(scale * 40, 15, 80)
        self.instants = _within(scale * 0.004 / solve, 1 if level == "quick" else 2, 6)
        self.influence_sites = _within(scale * 0.1 / solve, 12, 40)
        self._scale = scale

    def evaluations(self, designs: int) -> int:
        """For a published optimiser on each of so many designs."""
        return _within(self._scale * 60 / self.run / designs, 100, self._scale * 3000)
