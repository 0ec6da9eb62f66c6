"""The default way to find settings: a few rounds of linear programming, each checked by a whole-period run."""

from collections.abc import Callable

import numpy as np

from sectora.arrays import Floats
from sectora.pressure.bench import Bench, Trial
from sectora.pressure.programme import Programme
from sectora.pressure.slopes import SlopeFinder

_FIRST_REACH_M = 100.0
_SETTLED_M = 0.015
_PATIENCE = 5
_MENDING_ROUNDS = 4
_NO_GAIN = 2e-5


class Record:
    """The best valid trial so far, and when each improvement came."""

    def __init__(self, bench: Bench, on_run: Callable[[], None] = lambda: None) -> None:
        self.bench, self._on_run = bench, on_run
        self.best: Trial | None = None
        self.curve: list[tuple[int, float]] = []

    def run(self, settings_m: Floats) -> Trial:
        trial = self.bench.run(settings_m)
        if not trial.violation and (not self.best or trial.leakage_m3_per_day < self.best.leakage_m3_per_day):
            self.best = trial
            self.curve.append((self.bench.evaluations, trial.leakage_m3_per_day))
        self._on_run()
        return trial


def descend(record: Record, start_m: Floats, rounds: int) -> None:
    """A setting's reach is halved each time that it turns back. The last rounds only mend what is still broken."""
    trial = record.run(start_m)
    reach, last = np.full(start_m.shape, _FIRST_REACH_M), np.zeros(start_m.shape)
    finder = SlopeFinder(record.bench)
    leakages: list[float] = []
    for done in range(rounds + _MENDING_ROUNDS):
        leakages.append(trial.leakage_m3_per_day)
        if done >= _PATIENCE and np.ptp(leakages[-_PATIENCE:]) < 10 * _NO_GAIN * leakages[-1]:
            rounds = min(rounds, done)
        if trial.broken or done >= rounds + _MENDING_ROUNDS or (done >= rounds and not trial.violation):
            return
        slopes = {hour: finder.at(moment) for hour, moment in trial.moments.items()}
        step = Programme(trial, slopes, reach).solve(mend_only=done >= rounds)
        if step is None or (np.abs(step).max() < _SETTLED_M and not trial.violation and step.min() > -0.01):
            return
        reach = np.where(step * last < 0, np.maximum(np.minimum(reach, np.abs(last)) / 2, 0.1), reach)
        following = record.run(trial.settings_m + step)
        for _ in range(3):
            if not following.broken:
                break
            step = step / 2
            reach = np.minimum(reach, np.abs(step).max())
            following = record.run(trial.settings_m + step)
        gain = trial.leakage_m3_per_day - following.leakage_m3_per_day
        if np.array_equal(following.settings_m, trial.settings_m) or (
            not (trial.violation or following.violation) and gain < _NO_GAIN * trial.leakage_m3_per_day
        ):
            return
        trial, last = following, step
