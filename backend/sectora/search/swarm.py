"""Particle swarm over yes-or-no decisions, by pymoo."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sectora.arrays import Floats, Mask

_PARTICLES = 25


def swarm(count: int, value: Callable[[Mask], tuple[float, float]], *, evaluations: int, seed: int) -> None:
    """Minimise `value(decisions)`, which gives the objective and how far the constraints are broken.

    A particle's coordinate above one half means yes; one particle starts at all no. The caller keeps what it
    wants of the points that it is asked to value.
    """
    from pymoo.algorithms.soo.nonconvex.pso import PSO  # slow to import, and few studies need it
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.optimize import minimize

    class Decisions(ElementwiseProblem):  # type: ignore[misc]
        def _evaluate(self, x: Floats, out: dict[str, Any], *_: object, **__: object) -> None:
            out["F"], out["G"] = value(x > 0.5)

    first = np.random.default_rng(seed).random((_PARTICLES, count)) * np.linspace(0.5, 1, _PARTICLES)[:, None]
    problem = Decisions(n_var=count, n_obj=1, n_ieq_constr=1, xl=0.0, xu=1.0)
    minimize(problem, PSO(pop_size=_PARTICLES, sampling=first), ("n_eval", evaluations), seed=seed)
