from random import Random

import numpy as np

from sectora.districts.blocks import Layout
from sectora.districts.move_screen import MoveScreen
from sectora.hydraulics.engine import State

TRICKLE, MAIN = 0, 1
STATE = State(np.zeros(2), np.zeros(2), np.array([0.1, 50.0]))
OPEN = Layout(np.arange(2), frozenset([TRICKLE, MAIN]))


def share_solved(screen, link, *, taken):
    rng, solved = Random(1), 0
    for _ in range(1000):
        if screen.passes(OPEN, OPEN.closing(frozenset([link])), STATE, rng):
            screen.record(taken=taken)
            solved += 1
    return solved / 1000


def test_closures_that_are_never_taken_are_seldom_solved_and_others_still_are():
    screen = MoveScreen()
    assert 0 < share_solved(screen, MAIN, taken=False) < 0.15
    assert share_solved(screen, TRICKLE, taken=True) == 1


def test_closures_that_begin_to_pay_are_noticed():
    screen = MoveScreen()
    share_solved(screen, MAIN, taken=False)
    assert share_solved(screen, MAIN, taken=True) > 0.8
