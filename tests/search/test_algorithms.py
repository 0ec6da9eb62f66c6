from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectora.search.annealing import Smosa, minimise
from sectora.search.archive import Archive
from sectora.search.swarm import swarm

WEIGHTS = (3, 1, 4, 1, 5, 9, 2, 6)


def non_dominated(points):
    points = set(points)
    return sorted(
        p for p in points if not any(q != p and all(a <= b for a, b in zip(q, p, strict=True)) for q in points)
    )


def flipped(bits, rng):
    at = rng.randrange(len(bits))
    return (*bits[:at], 1 - bits[at], *bits[at + 1 :])


class Knapsack:
    """Most items for least weight; the first two may not go together."""

    spent = 0

    def neighbour(self, bits, rng):
        self.spent += 1
        return flipped(bits, rng)

    def is_promising(self, bits, moved, rng):
        return True

    def record(self, taken):
        pass

    def score(self, bits):
        return -sum(bits), sum(weight * bit for weight, bit in zip(WEIGHTS, bits, strict=True))

    def holds(self, bits, surely=True):
        return not (bits[0] and bits[1])


@settings(derandomize=True)
@given(st.lists(st.tuples(*[st.integers(0, 6)] * 3), max_size=30))
def test_the_archive_keeps_exactly_the_non_dominated(points):
    archive = Archive()
    for point in points:
        archive.add(point, point)
    assert [scores for scores, _ in archive] == non_dominated(points)
    assert len(set(archive.spread(4))) == min(4, len(archive))


def test_a_state_that_gains_next_to_nothing_on_the_last_one_kept_is_a_twin():
    archive = Archive()
    for point in enumerate((100, 40, 39.5, 38.8, 0.5, 0)):
        archive.add(point, point[0])
    assert [state for _, state in archive.without_twins(0.01)] == [0, 1, 3, 4]


def test_smosa_finds_the_whole_front_and_nothing_infeasible():
    problem, archive = Knapsack(), Archive()
    archive.add((0, 0), (0,) * 8)
    Smosa(problem, archive, Random(1), 4000).run(4000)
    expected = non_dominated(problem.score(bits) for bits in product((0, 1), repeat=8) if problem.holds(bits))
    assert [scores for scores, _ in archive] == expected


def test_annealing_leaves_a_local_minimum():
    def energy(bits):
        return 0 if all(bits) else 1 + sum(bits) / 4

    assert minimise((0,) * 4, flipped, energy, Random(1), moves=2000, temperature=2) == (1,) * 4


@pytest.mark.slow
def test_the_swarm_reaches_the_constrained_optimum():
    seen = []

    def value(bits):
        seen.append((float(bits @ WEIGHTS), max(3 - int(bits.sum()), 0)))
        return seen[-1]

    swarm(8, value, evaluations=600, seed=1)
    assert min(weight for weight, broken in seen if not broken) == 4
