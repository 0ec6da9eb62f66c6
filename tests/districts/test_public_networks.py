"""Real models, judged by a referee that shares no code with the product."""

import pytest

from sectora import Network
from sectora.samples import load_sample
from tests.grids import study
from tests.referee import assert_refereed

PUBLISHED = {"min_pressure": 7, "resilience_pressure": 0, "no_safeguards": True}
DEFAULTS = {"min_pressure": None}


def refereed(shared, file, folder, **parameters):
    result = study(Network.read(file), **parameters)
    assert_refereed(shared, file, result, folder)
    return result


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("trn", PUBLISHED),
        ("mln", PUBLISHED),
        ("trn", {**PUBLISHED, "mode": "isolated"}),
        ("mln", {**PUBLISHED, "mode": "isolated"}),
        ("modena", {}),
        ("ctown", DEFAULTS),
        ("bwsn2", {"hours": 24}),
        ("ky8v", {"model_valves": True, "only_at_valves": True}),
        ("balerma", {"districts": 10, "objective": "cost", "capacity": 0.9}),
        ("fossolo", {"min_pressure": 40, "objective": "cost", "capacity": 1.2}),
    ],
)
def test_every_design_passes_the_referee(shared, tmp_path, name, parameters):
    assert refereed(shared, shared / f"networks/{name}.inp", tmp_path, **parameters).designs


def test_an_export_can_be_divided_again(shared, tmp_path):
    refereed(shared, shared / "networks/modena.inp", tmp_path / "first")
    assert refereed(shared, tmp_path / "first/designs/d1.inp", tmp_path / "second", districts=3).designs


@pytest.mark.parametrize("name", ["Net2", "Net3", "ky4", "ky10"])
def test_default_settings_suit_the_samples(shared, tmp_path, name):
    (tmp_path / "sample.inp").write_bytes(load_sample(name))
    for design in refereed(shared, tmp_path / "sample.inp", tmp_path, **DEFAULTS).designs:
        assert min(district.demand_share for district in design.by_district) * design.metrics.districts > 0.39
