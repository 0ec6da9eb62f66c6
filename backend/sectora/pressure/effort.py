"""How long a pressure study searches, in nominal seconds on a typical core, so that a seed repeats on any machine."""

from typing import NamedTuple

from sectora.study.parameters import EffortLevel

_SCALE = {"quick": 0.3, "standard": 1.0, "thorough": 3.0}  # multiplies the budgets below
_TRIES = {"quick": (1, 1), "standard": (1, 3), "thorough": (2, 6)}  # the least and the most for each valve added
_SOLVE_S, _SOLVE_S_A_LINK = 1.5e-4, 8e-7  # one step of EPANET
_SLOPES_S, _SLOPES_S_A_LINK = 1.5e-3, 1.2e-6  # linearising one hour
_PROGRAMME_S = 0.01  # one linear programme
_SKETCH_S, _SKETCH_S_A_LINK = 3e-3, 5e-6  # one round on the sketch of the network
_LEAST_SKETCH_ROUNDS = 200  # fewer would not get beyond what single additions find
_MOST_SKETCH_LINKS = 5000  # beyond it a band is no way to solve a network
_SMALL_LINKS = 400  # under it a round's time goes on the linear programme, so more hours cost little
_FIRE_ROUND = 5  # how much dearer it is to refine a design with fires, counting its last descent
_FIRE_HOUR_SOLVES = 12  # what one hour's bound and its critical fires take


class FireEffort(NamedTuple):
    hours: int  # in which fires are tried, beside the peak and the night
    fires: int  # that may turn out harmless in each hour and zone, before the rest are left untried


def _affordable(budget_s: float, each_s: float, least: float, most: float) -> int:
    return int(min(max(budget_s / each_s, least), most))


class PressureEffort:
    """Each count is what its budget in seconds affords on this network, between a useful least and most."""

    def __init__(self, links: int, steps: int, level: EffortLevel, *, fires: bool = False) -> None:
        self._scale = scale = _SCALE[level]
        solve_s = _SOLVE_S + _SOLVE_S_A_LINK * links
        self._run_s = steps * solve_s
        round_s = self._run_s + min(steps, 24) * (_SLOPES_S + _SLOPES_S_A_LINK * links) + _PROGRAMME_S
        self.tries = _affordable(scale * 0.4, round_s, *_TRIES[level])  # candidates run for each valve added
        self.rounds = _affordable(scale * 5, round_s, least=4, most=30)  # of linear programming, to refine a design
        self.refines = round_s * (_FIRE_ROUND if fires else 1) < scale
        self.shortlist = max(min(int(scale * 40), 80), 15)  # bridges whose savings are estimated
        self.instants = _affordable(scale * 0.004, solve_s, least=1 if level == "quick" else 2, most=6)  # of influence
        self.influence_sites = _affordable(scale * 0.1, solve_s, least=12, most=40)
        self.is_small = links < _SMALL_LINKS
        self.sketch_hours = 6 if self.is_small else 4
        sketch_rounds = _affordable(scale * 10, _SKETCH_S + _SKETCH_S_A_LINK * links, least=0, most=scale * 1500)
        self.sketch_rounds = (
            sketch_rounds if sketch_rounds >= _LEAST_SKETCH_ROUNDS and links <= _MOST_SKETCH_LINKS else 0
        )
        """Of linear programming in the search among whole sets; none where it could not get far."""
        self.finalists = _affordable(scale * 0.2, round_s, least=2, most=4)  # sets of each size that are run
        self.closures = 3 if self.sketch_rounds else 0  # tried for each design, at a descent and a verification each
        self.finalist_rounds = min(self.rounds, 10)
        if fires and not self.is_small and level != "thorough":  # such trials are dear, and the sketch sees no fire
            self.finalists, self.finalist_rounds, self.closures = 1, 4, min(self.closures, 1)
        self._fire_hour_s = _FIRE_HOUR_SOLVES * solve_s
        self.rough_fires = FireEffort(hours=2, fires=_affordable(scale * 0.03, solve_s, least=4, most=20))
        self.last_fires = FireEffort(
            hours=_affordable(scale * 0.5, self._fire_hour_s, least=4, most=24),
            fires=_affordable(scale * 0.1, solve_s, least=12, most=60),
        )
        self.last_rounds = min(self.rounds, 4)  # from the planner's settings, which are near

    def evaluations(self, designs: int, fire_hours: int) -> int:
        """The whole-period runs that a published optimiser gets for each of so many designs."""
        run_s = self._run_s + fire_hours * self._fire_hour_s
        return _affordable(self._scale * 60 / run_s, designs, least=100, most=self._scale * 3000)
