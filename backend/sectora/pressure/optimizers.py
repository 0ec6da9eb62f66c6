"""Finding the settings of given valves by the direct method, or by a published one."""

from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from sectora.arrays import Floats
from sectora.design.pressure_report import Optimizer
from sectora.errors import InputError
from sectora.messages import Message
from sectora.pressure.direct import TrialLog, descend
from sectora.pressure.trial import PrvTrial, SiteGroup
from sectora.search import continuous

_POPULATIONS = {"genetic": continuous.genetic, "swarm": continuous.particles, "ants": continuous.ants}
_DIRECT_ROUNDS = 30  # at most: it stops as soon as it has settled


def check_installed(*optimizers: Optimizer) -> None:
    if "ppo" in optimizers and not all(find_spec(name) for name in ("gymnasium", "stable_baselines3")):
        raise InputError(Message("pressure.ppo_missing"))


def optimise(
    optimizer: Optimizer, untouched: PrvTrial, sites: SiteGroup, evaluations: int, seed: int, tick: Callable[[], None]
) -> TrialLog:
    """Every optimiser starts from valves that do nothing, and learns nothing from another."""
    with untouched.simulator.with_valves(sites) as simulator:
        log = TrialLog(simulator, tick)
        neutral = untouched.neutral_settings_m(sites)
        low = np.broadcast_to(simulator.constraints.bounds[[site.outlet for site in sites]].clip(0), neutral.shape)
        high = np.maximum(neutral, low + 0.01)

        def value(point: Floats) -> tuple[float, float]:
            trial = log.run(point.reshape(high.shape))
            return np.inf if trial.broken else trial.score, trial.violation

        if optimizer == "direct":
            descend(log, high, _DIRECT_ROUNDS)
        elif optimizer == "ppo":
            from sectora.pressure.ppo import learn  # needs the extra

            learn(log, untouched, low, high, evaluations, seed)
        else:
            _POPULATIONS[optimizer](continuous.Task(value, low.ravel(), high.ravel(), evaluations, seed))
    return log
