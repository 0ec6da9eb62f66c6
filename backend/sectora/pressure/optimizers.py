"""Finding the settings of given valves by the direct method, or by a published one."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from sectora.arrays import Floats
from sectora.design.pressure_report import Optimizer
from sectora.errors import InputError
from sectora.pressure.bench import Bench, Trial
from sectora.pressure.direct import Record, descend
from sectora.pressure.sites import Group
from sectora.search import continuous

_POPULATIONS = {"genetic": continuous.genetic, "swarm": continuous.particles, "ants": continuous.ants}
_DIRECT_ROUNDS = 30


def check_installed(optimizer: Optimizer) -> None:
    if optimizer == "ppo" and not all(find_spec(name) for name in ("gymnasium", "stable_baselines3")):
        raise InputError(
            'PPO needs the extra rl, which brings PyTorch. In a checkout of Sectora, run: pip install ".[rl]". '
            "The other optimizers need nothing more."
        )


def optimise(
    optimizer: Optimizer, untouched: Trial, places: Group, evaluations: int, seed: int, tick: Callable[[], None]
) -> Record:
    """Each starts from valves that do nothing, and learns nothing from another."""
    limits, timetable = untouched.bench.limits, untouched.bench.timetable
    with Bench(limits, timetable, places) as bench:
        record = Record(bench, tick)
        high = untouched.as_they_are_m(places)
        low = np.broadcast_to(limits.floor_m[[place.outlet for place in places]].clip(0), high.shape)
        high = np.maximum(high, low + 0.01)

        def value(point: Floats) -> tuple[float, float]:
            trial = record.run(point.reshape(high.shape))
            return trial.leakage_m3_per_day if not trial.broken else np.inf, trial.violation

        if optimizer == "direct":
            descend(record, high, _DIRECT_ROUNDS)
        elif optimizer == "ppo":
            from sectora.pressure.learning import learn  # needs the extra

            learn(record, untouched, low, high, evaluations, seed)
        else:
            _POPULATIONS[optimizer](continuous.Task(value, low.ravel(), high.ravel(), evaluations, seed))
    return record
