from typing import get_args

import leidenalg
import networkx as nx
import pytest

from sectora import ComparisonParameters, InputError, Network, compare_communities
from sectora.districts.parameters import Algorithm, Weight
from tests.builder import build
from tests.grids import grid


def compare(network, **parameters):
    return compare_communities(network, ComparisonParameters(**parameters))


@pytest.mark.parametrize("count", [2, 5, 11])
def test_every_algorithm_hits_the_count_with_connected_communities_and_true_modularity(count):
    network = grid().done()
    graph = nx.Graph(network.ends.tolist())
    rows = compare(network, districts=count).rows
    assert [row.algorithm for row in rows] == list(get_args(Algorithm))
    for row in rows:
        groups = [{node for node in graph if row.districts[node] == number} for number in range(1, count + 1)]
        assert row.count == count
        assert all(nx.is_connected(graph.subgraph(group)) for group in groups)
        assert row.modularity == pytest.approx(nx.community.modularity(graph, groups))


def test_every_algorithm_parts_two_villages_at_the_road_between_them():
    builder = build().reservoir("R").chain("R", "A", "B", "C", "R", "B").chain("X", "Y", "Z", "W", "X", "Z")
    rows = compare(builder.pipe("C", "X", diameter=200).done()).rows
    assert {(tuple(row.cut), row.cost) for row in rows} == {(("C-X",), 7908)}


def test_leidens_communities_are_those_that_leidenalg_finds(monkeypatch):
    found, find = [], leidenalg.find_partition
    monkeypatch.setattr(leidenalg, "find_partition", lambda *a, **k: found.append(find(*a, **k)) or found[-1])
    (row,) = compare(grid().done(), algorithms=["leiden"]).rows
    assert (row.count, row.modularity) == (len(found[0]), pytest.approx(found[0].modularity))


def test_every_weight_works_where_pipes_carry_nothing():
    network = grid(4).junction("idle", demand=0).pipe("J3_3", "idle").done()
    rows = compare(network, algorithms=["leiden"], weights=get_args(Weight), districts=3).rows
    assert [row.count for row in rows] == [3] * 9
    assert len({row.modularity for row in rows}) > 5


def test_betweenness_refuses_a_large_network_with_the_reason():
    network = grid(30, demand=lambda *_: 0.05).done()
    with pytest.raises(InputError, match="cube"):
        compare(network, algorithms=["betweenness"])
    both = compare(network, algorithms=["betweenness", "louvain"])
    assert (len(both.rows), len(both.warnings)) == (1, 1)


@pytest.mark.parametrize(
    ("algorithm", "weight", "count", "modularity"),
    [("fastgreedy", "flow", 6, 0.415), ("louvain", "flow", 5, 0.428), ("fastgreedy", "energy", 7, 0.635)],
)
def test_fossolo_has_its_published_communities(shared, algorithm, weight, count, modularity):
    (row,) = compare(Network.read(shared / "networks/fossolo.inp"), algorithms=[algorithm], weights=[weight]).rows
    assert (row.count, row.modularity) == (count, pytest.approx(modularity, abs=1e-3))
