"""Particle swarm over yes-or-no decisions, by pymoo."""

from collections.abc import Callable

import numpy as np

from sectora.arrays import Mask
from sectora.search.continuous import Task, by_pymoo

_PARTICLES = 25  # pymoo's default


def swarm(count: int, value: Callable[[Mask], tuple[float, float]], *, evaluations: int, seed: int) -> None:
    """Minimise `value(decisions)`, which gives the objective and how far the constraints are broken.

    A particle's coordinate above one half means yes; one particle starts at all no. The caller keeps what it
    wants of the points that it is asked to value.
    """
    from pymoo.algorithms.soo.nonconvex.pso import PSO  # slow to import, and few studies need it

    first = np.random.default_rng(seed).random((_PARTICLES, count)) * np.linspace(0.5, 1, _PARTICLES)[:, None]
    task = Task(lambda point: value(point > 0.5), np.zeros(count), np.ones(count), evaluations, seed)
    by_pymoo(task, PSO(pop_size=_PARTICLES, sampling=first))
