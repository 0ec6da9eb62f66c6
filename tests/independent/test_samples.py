"""Designs of all three studies on the bundled samples hold in EPANET 2.2, with the figures that they claim."""

import pytest

import sectora
from sectora.samples import load_sample
from tests.independent.judge import judge

STUDIES = {
    "districts": (sectora.design_districts, sectora.DistrictParameters),
    "pressure": (sectora.plan_pressure, sectora.PressureParameters),
    "renewal": (sectora.plan_renewal, sectora.RenewalParameters),
}
LIMITS = {"max_pressure": 90, "max_velocity": 1.5}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def write_study(kind, file, folder, **parameters):
    """Write the two ends of the front and the design in its middle. Judging all would take several times as long."""
    run, model = STUDIES[kind]
    network = sectora.Network.read(file)
    result = run(network, model(effort="quick", **parameters))
    count = len(result.designs)
    result.designs = [result.designs[place] for place in sorted({0, count // 2, count - 1})]
    sectora.write_result(network, result, folder)


@pytest.fixture
def file(tmp_path, sample):
    (tmp_path / "sample.inp").write_bytes(load_sample(sample))
    return tmp_path / "sample.inp"


@pytest.mark.parametrize(
    ("kind", "sample", "parameters"),
    [
        slow("districts", "town", {"hours": 8, "districts": 4, "fixed_boundaries": True}),
        ("districts", "Net1", {"districts": 2}),
        ("districts", "Net2", {"capacity": 0.5}),
        ("districts", "Net3", {"hours": 24, **LIMITS}),
        slow("districts", "town", {"hours": 2, "mode": "isolated", "fixed_boundaries": True}),
        slow("districts", "ky4", {"districts": 4, "fixed_boundaries": True}),
        slow("pressure", "town", {"hours": 3, "max_valves": 3, "sites": "sources"}),
        ("pressure", "Net3", {"hours": 6, "max_valves": 1, **LIMITS}),
        slow("pressure", "ky4", {"max_valves": 1, "hours": 3}),
        slow("renewal", "town", {"hours": 8, "steps": 2, "lower_sources": True, "leak_share": 0.1}),
        ("renewal", "Net1", {"steps": 3, "strategy": "gain"}),
        ("renewal", "Net3", {"steps": 3, "hours": 24, **LIMITS}),
        slow("renewal", "ky4", {"steps": 2}),
    ],
)
def test_the_designs_hold_in_epanet_2_2(kind, file, parameters, tmp_path):
    write_study(kind, file, tmp_path / "result", **parameters)
    assert judge(file, tmp_path / "result") == {}


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["Net3"])
def test_valves_in_the_districts_of_an_earlier_design_hold_too(file, tmp_path):
    write_study("districts", file, tmp_path / "first", districts=3, hours=6)
    divided = tmp_path / "first/designs/d1.inp"
    write_study("pressure", divided, tmp_path / "second", max_valves=1, hours=6)
    assert judge(divided, tmp_path / "second") == {}
