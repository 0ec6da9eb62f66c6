import re

import pytest
from epanet import toolkit as en

from benchmarks.fuzz_reader import load_samples, mutated, outcome_of
from sectora.network import Network
from tests.network.oracle import BASE, changed, opened


@pytest.mark.parametrize(
    "lines",
    [
        "[OPTIONS]\nHYDRAULICS SAVE target",
        "[OPTIONS]\nhydr use target",
        '[OPTIONS]\n"Hydraulics" "Save" "target"',
        "[OPTIONS]\nMap target",
        "[REPORT]\nFile target\nNodes All",
        '"[OPTIONS]"\nHYDRAULICS SAVE target',
        "[OPTIONS]\n;" + "x" * 1022 + "HYDRAULICS SAVE target",
        "[OPTIONS]\nTrials 40" + " " * 1014 + "HYDRAULICS SAVE target",
        "[OPTIONS]\nTrials 40\rHYDRAULICS SAVE target",
        "[BACKDROP]\nFILE target",
    ],
    ids=range(10),
)
def test_the_solver_is_never_told_of_a_file(lines, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    network = Network.from_bytes(changed(BASE, ("[END]", lines + "\n[END]")).encode())
    assert b"target" not in network.solver_text
    with opened(network.solver_text) as project:
        en.solveH(project)
    assert list(tmp_path.iterdir()) == []
    assert b"target" in network.repaired


def test_the_solver_gets_no_map_and_no_comments():
    network = Network.from_bytes(changed(BASE, ("J2 50 3.5 DAY", "J2 50.000001234 3.5 DAY ;school")).encode())
    assert not re.search(rb";|COORDINATES|TITLE", network.solver_text)
    assert b"50.000001234" in network.solver_text


def test_a_damaged_file_is_refused_clearly_or_opens_in_epanet():
    samples = load_samples()
    assert {outcome_of(mutated(seed, samples)) for seed in range(150)} == {"read", "repaired", "refused"}
