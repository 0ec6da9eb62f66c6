"""The default way to find settings: a few rounds of linear programming, each checked by a whole-period run."""

from collections.abc import Callable, Iterable

import numpy as np

from sectora.arrays import Floats
from sectora.pressure.linear_programme import SettingsProgramme
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.slopes import SlopeFinder, Slopes
from sectora.pressure.trial import PrvTrial

_FIRST_REACH_M = 100.0  # how far a setting may move in one round: at first, as far as it likes
_LEAST_REACH_M = 0.1  # so that a setting which has swung to and fro can still mend a limit
_SETTLED_RISE_M = 0.015  # smaller moves than these two are lost when settings are rounded up to the centimetre
_SETTLED_FALL_M = 0.01
_LEAST_GAIN = 2e-5  # of the score: a round that saves less is not worth another run
_STALL_ROUNDS = 5  # the descent has stalled if so many rounds in a row
_STALL_SPREAD = 2e-4  # differ by less than this share of the score
_MENDING_ROUNDS = 4  # further rounds that only raise settings, until they are valid
_AT_WORK_M = 1.0  # a valve that takes less head has hardly begun, and would be useless if it were held there
_BISECTIONS = 2  # of the way from valid settings to some that fail; each costs one more run
_HALVINGS = 3  # of a move that breaks the run; each costs one more run


class TrialLog:
    """Runs settings, and keeps the best valid trial and when each improvement came."""

    def __init__(self, simulator: PrvSimulator, tick: Callable[[], None]) -> None:
        self.simulator = simulator
        self._tick = tick
        self.best: PrvTrial | None = None
        self.curve: list[tuple[int, float]] = []

    def run(self, settings_m: Floats) -> PrvTrial:
        trial = self.simulator.run(settings_m)
        if not trial.violation and (not self.best or trial.score < self.best.score):
            self.best = trial
            self.curve.append((self.simulator.evaluations, trial.leakage_m3_per_day))
        self._tick()
        return trial


def descend(log: TrialLog, start_m: Floats, rounds: int) -> None:
    """Improve the settings round by round. A setting's reach is halved each time that it turns back."""
    trial = log.run(start_m)
    finder = SlopeFinder(log.simulator)
    reach = np.full(start_m.shape, _FIRST_REACH_M)
    last_move = np.zeros(start_m.shape)
    scores: list[float] = []
    for done in range(rounds + _MENDING_ROUNDS):
        scores.append(trial.score)
        if done >= _STALL_ROUNDS and np.ptp(scores[-_STALL_ROUNDS:]) < _STALL_SPREAD * scores[-1]:
            rounds = min(rounds, done)
        valid = not trial.violation
        if trial.is_beyond_mending or done >= rounds + (0 if valid else _MENDING_ROUNDS):
            return
        slopes = {hour: finder.at(step) for hour, step in trial.hardest.items()}
        move = SettingsProgramme(trial, slopes, reach).solve(mend_only=done >= rounds)
        if move is None or (valid and move.min() > -_SETTLED_FALL_M and move.max() < _SETTLED_RISE_M):
            return
        halved = np.minimum(reach, np.abs(last_move)) / 2
        reach = np.where(move * last_move < 0, halved.clip(_LEAST_REACH_M), reach)
        following = log.run(trial.settings_m + move)
        for _ in range(_HALVINGS):
            if following.broken:
                move = move / 2
                reach = np.minimum(reach, np.abs(move).max())
                following = log.run(trial.settings_m + move)
        if following.is_beyond_mending and not following.broken:
            spared = _without_culprit(log, following.settings_m, slopes.values())
            if spared is None:
                _bisect(log, following.settings_m)
                return
            following = spared
        gains_little = trial.score - following.score < _LEAST_GAIN * trial.score
        if np.array_equal(following.settings_m, trial.settings_m) or (
            valid and not following.violation and gains_little
        ):
            return
        trial = following
        last_move = move


def _without_culprit(log: TrialLog, failing_m: Floats, slopes: Iterable[Slopes]) -> PrvTrial | None:
    """These settings fail a fire that no valve reaches, as when the tanks drift and a pump starts later.

    Put back the valve that moved the tanks most. If that helps, the valve goes no lower in this or any later design.
    """
    best = log.best
    if best is None or len(best.sites) == 1:
        return None
    stirring = np.sum([np.abs(each.tanks).sum(axis=0) for each in slopes], axis=0)
    culprit = int((stirring * np.abs(failing_m - best.settings_m).sum(axis=0)).argmax())
    if best.throttling_m[culprit] < _AT_WORK_M:
        return None
    trial = log.run(np.where(np.arange(len(stirring)) == culprit, best.settings_m, failing_m))
    if trial.is_beyond_mending:
        return None
    log.simulator.keep_at_least(culprit, best.settings_m[:, culprit])
    return trial


def _bisect(log: TrialLog, failing_m: Floats) -> None:
    """Go from the best valid settings towards some that fail."""
    for _ in range(_BISECTIONS):
        if log.best:
            halfway = log.run((log.best.settings_m + failing_m) / 2)
            failing_m = halfway.settings_m if halfway.violation else failing_m


def best_settings(simulator: PrvSimulator, start_m: Floats, rounds: int, tick: Callable[[], None]) -> PrvTrial | None:
    """The valid trial with the least score, if a descent finds any."""
    log = TrialLog(simulator, tick)
    descend(log, start_m, rounds)
    return log.best
