"""Population searches over real numbers between bounds. The caller keeps what it wants of the points that it values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sectora.arrays import Floats

Value = Callable[[Floats], tuple[float, float]]
"""Gives a point's objective, and how far it breaks the constraints. Any feasible point beats any other."""

_POPULATION = 20  # small, since each point costs a hydraulic run
_CROSSOVER = 0.9  # the chance for each pair of parents
_MUTATION = 0.1  # the chance for each variable
_ANTS = 5  # new points in each round
_LOCALITY = 0.1  # lower makes ants follow the best points more
_EVAPORATION = 0.85  # lower narrows the sampling sooner


@dataclass(frozen=True, eq=False)
class Task:
    """A function to minimise between bounds. The first population is scattered along the diagonal from `high`."""

    value: Value
    low: Floats
    high: Floats
    evaluations: int
    seed: int

    def first(self, rng: np.random.Generator) -> Floats:
        depth = np.linspace(0, 1, _POPULATION)[:, None] * rng.uniform(0.5, 1, (_POPULATION, len(self.low)))
        return self.high - depth * (self.high - self.low)


def by_pymoo(task: Task, algorithm: object) -> None:
    from pymoo.core.problem import ElementwiseProblem  # slow to import, and few studies need it
    from pymoo.optimize import minimize

    class Points(ElementwiseProblem):  # type: ignore[misc]
        def _evaluate(self, x: Floats, out: dict[str, Any], *_: object, **__: object) -> None:
            out["F"], out["G"] = task.value(x)

    problem = Points(n_var=len(task.low), n_obj=1, n_ieq_constr=1, xl=task.low, xu=task.high)
    minimize(problem, algorithm, ("n_eval", task.evaluations), seed=task.seed)


def genetic(task: Task) -> None:
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM

    first = task.first(np.random.default_rng(task.seed))
    mutation = PM(prob=1.0, prob_var=_MUTATION)
    by_pymoo(task, GA(pop_size=_POPULATION, sampling=first, crossover=SBX(prob=_CROSSOVER), mutation=mutation))


def particles(task: Task) -> None:
    from pymoo.algorithms.soo.nonconvex.pso import PSO

    by_pymoo(task, PSO(pop_size=_POPULATION, sampling=task.first(np.random.default_rng(task.seed))))


def ants(task: Task) -> None:
    """Socha and Dorigo's ant colony for continuous domains: each ant samples around a point of a ranked archive."""
    rng = np.random.default_rng(task.seed)
    archive = [(task.value(point)[::-1], point) for point in task.first(rng)]
    weights = np.exp(-((np.arange(_POPULATION) / (_LOCALITY * _POPULATION)) ** 2) / 2)
    for _ in range((task.evaluations - _POPULATION) // _ANTS):
        archive = sorted(archive, key=lambda entry: entry[0])[:_POPULATION]
        points = np.array([point for _, point in archive])
        for guide in points[rng.choice(_POPULATION, _ANTS, p=weights / weights.sum())]:
            spread = _EVAPORATION * np.abs(points - guide).sum(axis=0) / (_POPULATION - 1)
            point = rng.normal(guide, spread).clip(task.low, task.high)
            archive.append((task.value(point)[::-1], point))
