import subprocess
import sys
from contextlib import contextmanager

import networkx as nx
import pytest
from epanet import toolkit as en

from sectora.errors import InputError
from sectora.samples import SAMPLES, load_sample
from sectora.samples.town import generate_town


@contextmanager
def opened(text, folder):
    (folder / "model.inp").write_bytes(text)
    project = en.createproject()
    try:
        en.open(project, str(folder / "model.inp"), str(folder / "model.rpt"), "")
        yield project
    finally:
        en.deleteproject(project)


def count_pipes(project):
    links = range(1, en.getcount(project, en.LINKCOUNT) + 1)
    return sum(en.getlinktype(project, link) in (en.PIPE, en.CVPIPE) for link in links)


def pressures_by_step(project):
    """Of every junction and, last, of the tank."""
    nodes = range(1, en.getcount(project, en.NODECOUNT) + 1)
    wanted = [node for node in nodes if en.getnodetype(project, node) != en.RESERVOIR]
    en.openH(project)
    en.initH(project, en.NOSAVE)
    while True:
        en.runH(project)
        yield [en.getnodevalue(project, node, en.PRESSURE) for node in wanted]
        if not en.nextH(project):
            return


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.id)
def test_a_sample_opens_in_epanet_with_the_pipes_that_it_advertises(sample, tmp_path):
    with opened(load_sample(sample.id), tmp_path) as project:
        assert sample.description.startswith(f"{count_pipes(project):,} pipes")


@pytest.mark.parametrize("name", ["Net4", "../Net1", ""])
def test_only_listed_samples_load(name):
    with pytest.raises(InputError, match="The samples are town, Net1"):
        load_sample(name)


def test_loading_a_sample_does_not_import_wntr():
    script = "import sys; from sectora.samples import load_sample; load_sample('Net1'); print('wntr' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("pipes", "seed"), [(50, 0), (51, 1), (200, 2), (900, 1), (900, 3), (3500, 4), (8000, 5)])
def test_a_town_has_the_pipes_asked_for_and_healthy_pressures_all_day(pipes, seed, tmp_path):
    with opened(generate_town(pipes=pipes, seed=seed), tmp_path) as project:
        assert count_pipes(project) == pipes
        steps = list(pressures_by_step(project))
    assert len(steps) >= 25
    for *junctions, tank_level in steps:
        assert min(junctions) > 25
        assert max(junctions) < 70
        assert tank_level > 0.5


@pytest.mark.parametrize("seed", range(8))
def test_a_town_is_one_network_with_loops_and_dead_ends(seed, tmp_path):
    with opened(generate_town(pipes=900, seed=seed), tmp_path) as project:
        graph = nx.Graph(en.getlinknodes(project, link) for link in range(1, 901))
    assert nx.is_connected(graph)
    assert len(nx.cycle_basis(graph)) > 100
    assert sum(degree == 1 for _, degree in graph.degree) > 50


def test_a_seed_repeats_a_town():
    assert generate_town(pipes=300, seed=7) == generate_town(pipes=300, seed=7) != generate_town(pipes=300, seed=8)


def test_too_small_a_town_is_refused():
    with pytest.raises(InputError, match="at least 50 pipes"):
        generate_town(pipes=49, seed=0)
