"""An export that is read back the short way is the network that the whole reader finds."""

from random import Random

import numpy as np
import pytest

from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from sectora.network import LinkKind, Network
from sectora.network.patching.patch import Patch
from sectora.network.rereading import read_back
from tests.grids import grid, node, sample


def with_every_kind_of_closure():
    builder = grid(4).pipe(node(0, 0), node(1, 1), status="CV").pipe(node(1, 1), node(2, 2), status="Closed")
    builder.section("VALVES", f"0123 {node(2, 2)} {node(3, 3)} 100 TCV 5")
    return builder.section("STATUS", f"{node(0, 0)}-{node(0, 1)} OPEN").done()


@pytest.mark.parametrize("make", [with_every_kind_of_closure, lambda: grid(4).done(), lambda: sample("Net3")])
def test_closures_and_diameters_read_back_alike(make):
    network, rng = make(), Random(1)
    closable = np.flatnonzero(np.isin(network.link_kind, (LinkKind.PIPE, LinkKind.CHECK_VALVE_PIPE, LinkKind.TCV)))
    closable = [link for link in closable.tolist()[1:] if not network.controlled[link]]
    pipes = np.flatnonzero(network.link_kind == LinkKind.PIPE).tolist()
    for _ in range(25):
        resized = {link: rng.choice((200.0, 304.8)) for link in rng.sample(pipes, rng.randrange(3))}
        patch = Patch(close=frozenset(rng.sample(closable, 3)), diameters_mm=resized, node_tags={0: "DMA1"})
        short, whole = read_back(network, patch), Network.from_bytes(network.patched(patch))
        assert (short.starts_closed == whole.starts_closed).all()
        assert (short.link_kind == whole.link_kind).all()
        assert short.diameter_mm == pytest.approx(whole.diameter_mm)
        with Engine(short) as one, Engine(whole) as other:
            assert (simulate(one, 1).peak.head_m == simulate(other, 1).peak.head_m).all()


def test_any_other_change_is_read_in_full():
    network = grid(3).done()
    patch = Patch(reservoir_drop_m=5)
    assert read_back(network, patch).solver_text == Network.from_bytes(network.patched(patch)).solver_text
