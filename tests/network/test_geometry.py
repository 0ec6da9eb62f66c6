import re

import numpy as np
import pytest
from scipy.spatial import KDTree, procrustes

from sectora.network import Network
from sectora.samples.town import generate_town
from tests.builder import build
from tests.network.oracle import BASE, EVERY, FIXTURES, changed


def test_coordinates_and_bends_are_the_files_own():
    network = Network.from_bytes(EVERY.encode())
    geometry = network.geometry
    assert geometry.xy[network.node_index["T1"]].tolist() == [900, 300]
    assert {link: bends.tolist() for link, bends in geometry.vertices.items()} == {2: [[500, 650], [600, 650]]}
    assert not geometry.schematic
    assert not geometry.geographic


def test_a_town_without_coordinates_is_laid_out_in_much_its_true_shape():
    text = generate_town(pipes=900, seed=1)
    true, laid_out = (Network.from_bytes(data).geometry for data in (text, text.replace(b"[COORDINATES]", b"[LABELS]")))
    assert laid_out.schematic
    assert laid_out.vertices == {}
    assert procrustes(true.xy, laid_out.xy)[2] < 0.1


def test_the_branches_of_a_tree_and_separate_pieces_lie_apart():
    network = build().reservoir("R").chain("R", "hub").chain("x", "y", "z").junction("alone")
    for branch in "abcde":
        network.chain("hub", f"{branch}1", f"{branch}2")
    xy = network.done().geometry.xy
    assert KDTree(xy).query(xy, 2)[0][:, 1].min() > 30  # pipes are 100 m long


@pytest.mark.parametrize("row", ["", " J5 unknown 300\n"])
def test_a_node_without_coordinates_goes_among_its_neighbours_and_the_rest_stay(row):
    whole = Network.from_bytes(BASE.encode()).geometry.xy
    partial = Network.from_bytes(changed(BASE, (" J5 350 300\n", row)).encode()).geometry
    assert partial.schematic
    assert np.array_equal(np.delete(partial.xy, 4, axis=0), np.delete(whole, 4, axis=0))
    assert np.linalg.norm(partial.xy[4] - whole[4]) < 100


def with_coordinates(place):
    head, rows = BASE.split("[COORDINATES]")
    rows = re.sub(r"(-?\d+) (\d+)\n", lambda xy: "{} {}\n".format(*place(int(xy[1]), int(xy[2]))), rows)
    return Network.from_bytes(f"{head}[COORDINATES]{rows}".encode()).geometry


def test_zeros_that_stand_for_no_place_are_not_drawn():
    assert np.ptp(with_coordinates(lambda x, y: (0, 0)).xy, axis=0).min() > 100
    assert with_coordinates(lambda x, y: (x + 5e5, y + 4e6) if x or y else (0, 0)).xy.min() > 4e5


def test_degrees_are_told_from_small_local_coordinates():
    assert with_coordinates(lambda x, y: (4.9 + x / 7e4, 52.3 + y / 1.1e5)).geographic
    assert not with_coordinates(lambda x, y: (x / 10, y / 10)).geographic
    assert not with_coordinates(lambda x, y: (x / 1000, y / 1000)).geographic


def test_an_island_without_coordinates_is_drawn_beside_the_town():
    xy = Network.read(FIXTURES / "island.inp").geometry.xy
    assert (xy[8:10, 0] > 750).all()
    assert (xy[8:10, 0] < 2500).all()
