"""Settings by reinforcement learning: a Gymnasium environment, and stable-baselines3's PPO on it."""

from typing import Any

import gymnasium
import numpy as np
import torch
from numpy.typing import NDArray
from stable_baselines3 import PPO

from sectora.arrays import Floats
from sectora.pressure.direct import TrialLog
from sectora.pressure.trial import PrvTrial

Vector = NDArray[np.float32]

_STEPS_A_BATCH = 96  # four days of hourly settings
_LEAST_BATCHES = 4  # so that a small budget still trains the agent more than once
_DISCOUNT = 0.1  # low, since a setting does little to later hours
_LEARNING_RATE = 3e-3  # ten times the library's, since the agent gets few steps
_GENTLENESS = 3  # a power: most actions throttle little, or an untrained agent would never be paid
_RETREATS = (0.25, 0.5, 0.75, 0.9)  # shares of the way back to doing nothing, tried in turn while a fire fails
_MARGIN_SCALE_M = 10  # the agent tells margins apart up to about this


class ValveDay(gymnasium.Env[Vector, Vector]):
    """An episode is one run. Each step sets the valves for the next slot, from -1 for `low` to 1 for `high`.

    The reward is the mean fall in pressure in per cent, paid only if every limit is kept. The agent sees the time of
    day, the coming demand, and the least margin of the step before.
    """

    def __init__(self, log: TrialLog, untouched: PrvTrial, low: Floats, high: Floats) -> None:
        self._simulator = log.simulator
        self._untouched = untouched
        self._low, self._high = low, high
        self.action_space = gymnasium.spaces.Box(-1, 1, (high.shape[1],), np.float32)
        self.observation_space = gymnasium.spaces.Box(-1, 1, (4,), np.float32)
        peak = max(1e-9, *(step.demand_lps for step in untouched.hardest.values()))
        self._demand = {hour: step.demand_lps / peak for hour, step in untouched.hardest.items()}
        self.best_m = high.copy()  # for each slot, the settings that were paid most
        self._best_rewards = np.zeros(len(high))

    def _observation(self) -> Vector:
        hour = self._simulator.timetable.hour_at(self._trial.time_s if self._trial else 0)
        angle = 2 * np.pi * hour / 24
        seen = np.sin(angle), np.cos(angle), self._demand.get(hour, 0), np.tanh(self._margin_m / _MARGIN_SCALE_M)
        return np.array(seen, np.float32).clip(-1, 1)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)
        self._settings = self._high.copy()
        self._slot = 0
        self._margin_m = 0.0
        self._trial: PrvTrial | None = None
        return self._observation(), {}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        slot = self._slot
        timetable = self._simulator.timetable
        depth = ((1 - action.clip(-1, 1)) / 2) ** _GENTLENESS
        self._settings[slot] = self._high[slot] - depth * (self._high[slot] - self._low[slot])
        self._simulator.set(self._settings)
        self._trial = trial = self._trial or self._simulator.begin(self._settings)
        while not trial.ended and timetable.slot_of[timetable.hour_at(trial.time_s)] <= slot:
            trial.step()
        hours = [hour for hour in trial.hardest if timetable.slot_of[hour] == slot and hour in self._demand]
        reward = 0.0
        if hours and not trial.broken:
            self._margin_m = float(trial.margins_m[hours].min())
            customers = self._simulator.baseline.run.customers
            before, after = (each.lowest_m[hours][:, customers] for each in (self._untouched, trial))
            if self._margin_m > 0:
                reward = 100 * float(((before - after) / before.clip(1)).mean())
        if reward > self._best_rewards[slot]:
            self.best_m[slot] = self._settings[slot]
            self._best_rewards[slot] = reward
        self._slot += 1
        return self._observation(), reward, trial.ended, False, {}


def learn(log: TrialLog, untouched: PrvTrial, low: Floats, high: Floats, evaluations: int, seed: int) -> None:
    """Train in batches of episodes; after each, run the best-paid settings of every slot together."""
    torch.set_num_threads(1)
    day = ValveDay(log, untouched, low, high)
    steps = max(min(_STEPS_A_BATCH, evaluations * len(high) // _LEAST_BATCHES), 2)
    agent = PPO(
        "MlpPolicy", day, _LEARNING_RATE, n_steps=steps, batch_size=steps, gamma=_DISCOUNT, seed=seed, device="cpu"
    )
    log.run(high)
    while log.simulator.evaluations < evaluations:
        agent.learn(steps)
        trial = log.run(day.best_m)
        for share in _RETREATS:  # the reward does not see fires
            if any(limit.room_m < 0 for limit in trial.fires):
                trial = log.run(day.best_m + share * (high - day.best_m))
