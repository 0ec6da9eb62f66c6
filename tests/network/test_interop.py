import pickle

import numpy as np
import pytest

from sectora.errors import InputError
from sectora.network import Network
from tests.network.oracle import BASE, EVERY, FIXTURES, changed, pressures


@pytest.mark.parametrize(
    "name",
    ["twin_prv", "no_units", "units_si", "utf16", "cp1252_ids", "quoted_id_space", "stale_map_rows", "rule_and_or",
     "clock_controls", "default_pattern_missing", "disabled_control_23", "tank_curve_zero_diameter"],
)  # fmt: skip
def test_a_network_goes_through_wntr_and_back_with_its_pressures(name):
    network = Network.read(FIXTURES / f"{name}.inp")
    back = Network.from_wntr(network.to_wntr())
    np.testing.assert_allclose(pressures(back.solver_text, 12), pressures(network.solver_text, 12), atol=0.01)
    np.testing.assert_allclose(back.geometry.xy[:8], network.geometry.xy[:8])


def test_what_wntr_lacks_is_named():
    with pytest.raises(InputError, match=r"(?s)WNTR cannot represent leakage_23\.inp.*LEAKAGE"):
        Network.read(FIXTURES / "leakage_23.inp").to_wntr()


def test_the_graph_has_every_element_by_id():
    network = Network.from_bytes(EVERY.encode())
    graph = network.to_networkx()
    assert (len(graph), graph.number_of_edges()) == (13, 16)
    assert graph.nodes["T1"] == {"kind": "tank", "elevation_m": 88, "pos": (900, 300)}
    assert graph.edges["J5", "J6", "P8"] == {"kind": "pipe", "length_m": 440, "diameter_mm": 100, "starts_closed": True}


def test_a_network_knows_its_title_counts_and_controlled_links_in_another_process():
    network = pickle.loads(pickle.dumps(Network.from_bytes(EVERY.encode())))
    assert network.title == "Invented model with a row of every kind"
    assert list(network.counts.model_dump().values()) == [10, 2, 1, 12, 1, 3, 4760]
    assert np.array(network.link_ids)[network.controlled].tolist() == ["P5", "U1", "V1", "V3"]


def test_wntr_checks_rules_as_often_as_epanet_would():
    text = changed(BASE, ("Hydraulic Timestep 1:00", "Hydraulic Timestep 5 min"))
    assert Network.from_bytes(text.encode()).to_wntr().options.time.rule_timestep == 30
