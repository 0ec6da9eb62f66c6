from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectora import DistrictParameters
from sectora.districts import STUDY
from sectora.districts.blocks import Blocks
from sectora.districts.communities import CommunityGraph
from sectora.districts.flow_tree import FlowTree
from sectora.districts.redraw import BoundaryEnergy
from sectora.districts.size_limits import SizeLimits
from sectora.districts.territory import survey
from sectora.graph import components
from tests.grids import grid, sample


def problem(network, count, **more):
    """The blocks, their flows at the peak, and an energy by which a boundary costs what crosses it."""
    parameters = DistrictParameters(districts=count, no_safeguards=True, **more)
    run = STUDY.evaluator(network, parameters).baseline.run
    territory = survey(run, parameters)
    blocks, flow = Blocks(territory, ~territory.cuttable), np.abs(run.peak.flow_lps)
    communities = CommunityGraph(blocks, np.ones(len(flow)), Random(0)).even(count)
    limits = SizeLimits.of(territory, parameters)
    return blocks, flow, BoundaryEnergy(blocks, communities, flow + 1, limits), limits


@pytest.fixture(scope="module")
def net3():
    return problem(sample("Net3"), 5, hours=24)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6), moves=st.integers(1, 30))
def test_its_districts_are_whole_and_as_many_as_asked(net3, seed, moves):
    blocks, flow, energy, _ = net3
    labels = FlowTree(blocks, flow, Random(seed)).divided(energy, moves)
    ends = blocks.ends[blocks.inner_links]
    inside = ends[labels[ends[:, 0]] == labels[ends[:, 1]]]
    assert components(blocks.count, inside).max() + 1 == len(set(labels)) == 5


@pytest.mark.parametrize("seed", range(5))
def test_one_move_finds_the_light_boundary_that_trying_every_split_does(seed):
    blocks, flow, energy, _ = problem(grid(8).done(), 2)
    energy.typical *= 1e-9  # so that the draw has no noise
    drawn = FlowTree(blocks, flow, Random(seed)).divided(energy, 1)
    energy.typical *= 1e18  # and now nothing else, on the same tree
    tree = FlowTree(blocks, flow, Random(seed))
    splits = [energy.of(blocks.layout(tree.divided(energy, 1))) for _ in range(300)]
    assert len(set(splits)) > 5
    assert energy.of(blocks.layout(drawn)) == pytest.approx(min(splits))


@pytest.mark.parametrize("seed", range(5))
def test_it_keeps_a_range_of_sizes(seed):
    blocks, flow, energy, limits = problem(grid(12).done(), 4, size_range=(0.5, 1.6))
    assert not limits.excess(blocks, FlowTree(blocks, flow, Random(seed)).divided(energy, 40))
