"""Real models, judged by a referee that shares no code with the product."""

import pytest

from sectora import Network, export_inp
from tests import grids
from tests.pressure.networks import study
from tests.referee import assert_refereed


def refereed(shared, file, folder, **parameters):
    result = study(Network.read(file), **parameters)
    assert_refereed(shared, file, result, folder)
    return result


@pytest.mark.parametrize(("schedule", "least"), [("hourly", 0.33), ("fixed", 0.165)])
def test_valves_at_mlns_sources_save_their_share(shared, tmp_path, schedule, least):
    asked = {"leak_share": 0.25, "leak_exponent": 1.18, "sites": "sources", "max_valves": None, "schedule": schedule}
    result = refereed(shared, shared / "networks/mln-high.inp", tmp_path, **asked)
    assert result.designs[-1].metrics.leakage_saved >= least


@pytest.mark.parametrize("name", ["modena", "ctown", "ltown"])
def test_every_design_passes_the_referee(shared, tmp_path, name):
    assert refereed(shared, shared / f"networks/{name}.inp", tmp_path, hours=24).designs


def test_valves_at_balermas_inlets_after_districts(shared, tmp_path):
    network = Network.read(shared / "networks/balerma.inp")
    divided = grids.study(network, districts=5, min_pressure=10, fixed_boundaries=True).designs[0]
    (tmp_path / "divided.inp").write_bytes(export_inp(network, divided))
    result = refereed(shared, tmp_path / "divided.inp", tmp_path, min_pressure=10, leak_share=0.1, sites="inlets")
    assert result.designs[-1].metrics.districts == 5
