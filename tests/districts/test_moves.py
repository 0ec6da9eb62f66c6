from random import Random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sectora import DistrictParameters
from sectora.districts import STUDY, redraw
from sectora.districts.blocks import Blocks
from sectora.districts.communities import CommunityGraph
from sectora.districts.territory import survey
from sectora.graph import components
from tests.grids import sample


def drawn(seed):
    network, parameters, rng = sample("Net3"), DistrictParameters(districts=5, hours=24), Random(seed)
    territory = survey(STUDY.evaluator(network, parameters).baseline.run, parameters)
    blocks = Blocks(territory, ~territory.cuttable)
    return blocks, blocks.layout(CommunityGraph(blocks, np.ones(len(network.link_ids)), rng).even(5)), rng


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_any_moves_keep_the_districts_whole_and_their_boundary_known(seed):
    blocks, layout, rng = drawn(seed)
    for _ in range(100):
        layout = rng.choice((redraw.shifted, redraw.regrouped))(blocks, layout, rng) or layout
        ends = blocks.ends[blocks.inner_links]
        inside = ends[layout.labels[ends[:, 0]] == layout.labels[ends[:, 1]]]
        assert components(blocks.count, inside).max() + 1 == len(set(layout.labels)) == 5
        assert layout.cut == blocks.layout(layout.labels).cut


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_the_quick_check_of_supply_agrees_with_a_search_of_the_whole_graph(seed):
    blocks, layout, rng = drawn(seed)
    territory = blocks.territory
    for _ in range(20):
        trial = layout.closing(frozenset(link for link in sorted(layout.cut) if rng.random() < 0.7))
        is_open = territory.joins.copy()
        is_open[list(trial.closed)] = False
        piece = components(len(territory.free), territory.network.ends[is_open])
        assert blocks.all_supplied(trial) == np.isin(piece, piece[territory.has_storage]).all()
