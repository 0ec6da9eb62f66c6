"""Real models, judged by a referee that shares no code with the product."""

import re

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
        ("bwsn2", {"hours": 24, "no_safeguards": True}),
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
def test_the_default_count_suits_the_samples(shared, tmp_path, name):
    (tmp_path / "sample.inp").write_bytes(load_sample(name))
    for design in refereed(shared, tmp_path / "sample.inp", tmp_path, **DEFAULTS, no_safeguards=True).designs:
        assert min(district.demand_share for district in design.by_district) * design.metrics.districts > 0.39


@pytest.mark.parametrize("name", ["Net3", "ky4"])
def test_one_click_gives_safe_districts_that_read_what_the_judge_finds(shared, tmp_path, name):
    (tmp_path / "sample.inp").write_bytes(load_sample(name))
    result = study(Network.read(tmp_path / "sample.inp"), **DEFAULTS)
    verdicts = assert_refereed(shared, tmp_path / "sample.inp", result, tmp_path / "out", judge="safeguards")
    shares = [float(share) for share in re.findall(r"readable_share=(\S+)", verdicts)]
    assert shares == pytest.approx([design.metrics.readable_share for design in result.designs], abs=1e-3)
    for design in result.designs:
        demands = [district.demand_lps for district in design.by_district]
        assert min(demands) > 0.2 * sum(demands) / len(demands)
