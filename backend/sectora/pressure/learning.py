"""Settings by reinforcement learning: a Gymnasium environment, and stable-baselines3's PPO on it."""

from typing import Any

import gymnasium
import numpy as np
import torch
from numpy.typing import NDArray
from stable_baselines3 import PPO

from sectora.arrays import Floats
from sectora.pressure.bench import Trial
from sectora.pressure.direct import Record

Vector = NDArray[np.float32]

_STEPS_A_BATCH = 96
_REWARD = 100
_GENTLENESS = 3  # most actions throttle little, or an untrained agent would never be paid


class ValveDay(gymnasium.Env[Vector, Vector]):
    """An episode is one run. Each step sets the valves for the next slot, from -1 for `low` to 1 for `high`.

    The reward is 100 times the mean relative fall in pressure, paid only if every junction keeps its minimum. The
    agent sees the time of day, the coming demand, and the least spare pressure of the step before.
    """

    def __init__(self, record: Record, untouched: Trial, low: Floats, high: Floats) -> None:
        self._record, self._bench, self._untouched, self._low, self._high = record, record.bench, untouched, low, high
        self._timetable, self._customers = self._bench.timetable, self._bench.limits.baseline.run.customers
        self.action_space = gymnasium.spaces.Box(-1, 1, (high.shape[1],), np.float32)
        self.observation_space = gymnasium.spaces.Box(-1, 1, (4,), np.float32)
        demand = {hour: moment.state.outflow_lps[self._customers].sum() for hour, moment in untouched.moments.items()}
        self._demand = {hour: value / max(*demand.values(), 1e-9) for hour, value in demand.items()}
        self._settings, self._slot, self._spare = high.copy(), 0, 0.0
        self._trial: Trial | None = None
        self.best_m, self._best_rewards = high.copy(), np.zeros(len(high))
        """For each slot, the settings that were paid most."""

    def _observation(self) -> Vector:
        hour = self._timetable.hour_at(self._trial.time_s if self._trial else 0)
        angle = 2 * np.pi * hour / 24
        seen = np.sin(angle), np.cos(angle), self._demand.get(hour, 0), np.tanh(self._spare / 10)
        return np.array(seen, np.float32).clip(-1, 1)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)
        self._settings, self._slot, self._spare, self._trial = self._high.copy(), 0, 0.0, None
        return self._observation(), {}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        slot, timetable = self._slot, self._timetable
        depth = ((1 - action.clip(-1, 1)) / 2) ** _GENTLENESS
        self._settings[slot] = self._high[slot] - depth * (self._high[slot] - self._low[slot])
        self._bench.set(self._settings)
        self._trial = trial = self._trial or self._bench.begin(self._settings)
        while not trial.ended and timetable.slot_of[timetable.hour_at(trial.time_s)] <= slot:
            trial.step()
        hours = [hour for hour in trial.moments if timetable.slot_of[hour] == slot and hour in self._demand]
        self._slot, reward = slot + 1, 0.0
        if hours and not trial.broken:
            self._spare = float(trial.spare_m[hours].min())
            before, after = (each.lowest_m[hours][:, self._customers] for each in (self._untouched, trial))
            reward = _REWARD * float(((before - after) / before.clip(1)).mean()) * (self._spare > 0)
        if reward > self._best_rewards[slot]:
            self.best_m[slot], self._best_rewards[slot] = self._settings[slot], reward
        return self._observation(), reward, trial.ended, False, {}


def learn(record: Record, untouched: Trial, low: Floats, high: Floats, evaluations: int, seed: int) -> None:
    """Train in batches of episodes; after each, run the best-paid settings of every slot together."""
    torch.set_num_threads(1)
    day = ValveDay(record, untouched, low, high)
    steps = max(min(_STEPS_A_BATCH, evaluations * len(high) // 4), 2)
    agent = PPO(
        "MlpPolicy", day, n_steps=steps, batch_size=steps, gamma=0.1, learning_rate=3e-3, seed=seed, device="cpu"
    )
    record.run(high)
    while record.bench.evaluations < evaluations:
        agent.learn(steps)
        record.run(day.best_m)
