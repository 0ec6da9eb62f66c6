"""Real models, judged by the referee and against published figures."""

import pytest

from sectora import Network, RenewalParameters, plan_renewal
from sectora.samples import load_sample
from tests.referee import assert_refereed

TORRES = {"strategy": "gain", "lower_sources": True, "leak_share": 0.1}


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("fossolo", {**TORRES, "min_pressure": 30}),
        ("fossolo", {"strategy": "repair", "min_pressure": 45}),
        ("modena", {"budget": 100_000, "leak_share": 0.1, "min_pressure": 15}),
        ("balerma", {}),
        ("balerma", {"strategy": "velocity"}),
        ("ctown", {"hours": 24}),
        ("ky4", {}),
    ],
)
def test_every_step_passes_the_referee(shared, tmp_path, name, parameters):
    file = tmp_path / "network.inp"
    file.write_bytes(load_sample(name) if name == "ky4" else (shared / f"networks/{name}.inp").read_bytes())
    result = plan_renewal(Network.read(file), RenewalParameters(steps=5, **parameters))
    assert_refereed(shared, file, result, tmp_path / "out")


def test_on_modena_value_reaches_the_resilience_of_gain_for_seven_tenths_of_its_cost(shared):
    network, terms = Network.read(shared / "networks/modena.inp"), {"min_pressure": 20, "resilience_weight": 1}
    by_gain = plan_renewal(network, RenewalParameters(strategy="gain", **terms)).designs[-1].metrics
    assert (by_gain.cost, by_gain.resilience) == (pytest.approx(756_392, abs=1), pytest.approx(0.633, abs=5e-4))
    by_value = plan_renewal(network, RenewalParameters(**terms)).designs
    assert min(each.metrics.cost for each in by_value if each.metrics.resilience >= 0.633) <= 0.7 * by_gain.cost
