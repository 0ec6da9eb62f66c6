import csv
import re

import numpy as np
import pytest

from sectora.hydraulics.engine import Engine
from sectora.network import Network, NodeKind, Patch, UnreadableFileError
from tests.network.oracle import FIXTURES, assert_described_as_by_epanet, pressures

with (FIXTURES / "expected.tsv").open(encoding="utf-8") as file:
    EXPECTED = {row["file"]: row["right result"] for row in csv.DictReader(file, delimiter="\t")}

REFUSED = {
    "binary_net.inp": "File > Export > Network",
    "cv_closed_in_status.inp": "Line 34: P5 is a CV .* replace CV by Closed",
    "id_too_long.inp": "NORTH_TRUNK_UPSTREAM.NORTH_TRUNK_END.1 has 38 characters, and EPANET allows 31",
    "truncated_pipe_row.inp": "Line 20: The row for P3 is incomplete",
}
REPORTED = {
    "cp1252_ids.inp": "cp1252",
    "decimal_comma_options.inp": "Decimal comma: 15,0 was read as 15.0",
    "default_pattern_missing.inp": "no pattern weekday",
    "emitters_kpa.inp": "2.2 reads them per kPa",
    "no_coordinates.inp": "schematic",
    "no_units.inp": "GPM",
    "pressure_psi_with_lps.inp": "2.2 reads METERS",
    "stale_map_rows.inp": "no node J99",
    "tank_curve_zero_diameter.inp": "T1 has diameter 0, so EPANET treats it as a reservoir",
    "unicode_minus.inp": "(U+2212) was read as -2.5",
    "unknown_section.inp": "[ZONES]",
}
SOLVED = sorted(EXPECTED.keys() - REFUSED.keys() - {"unicode_minus.inp", "tank_curve_zero_diameter.inp"})


def expected_pressures(name):
    twin = re.search(r"same pressures as (\w+\.inp)", EXPECTED[name])
    return [float(value) for value in re.findall(r"\d+\.\d\d", EXPECTED[twin[1] if twin else name].split("): ")[1])]


@pytest.mark.parametrize("name", SOLVED)
def test_a_sample_gives_its_expected_pressures(name):
    network = Network.read(FIXTURES / name)
    with Engine(network) as engine:
        engine.start(network.duration_s)
        while engine.solve_step()[0] < 8 * 3600:
            assert engine.advance()
        pressure = engine.state().head_m - network.elevation_m
    shown = (network.node_kind == NodeKind.JUNCTION) & ~np.isin(network.node_ids, ["J0", "J9", "J10"])
    assert pressure[shown] == pytest.approx(expected_pressures(name), abs=0.011)


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - REFUSED.keys() - {"island.inp"}))
def test_a_sample_is_repaired_into_a_file_that_epanet_solves_alike(name):
    network = Network.read(FIXTURES / name)
    assert_described_as_by_epanet(network, network.repaired)
    assert np.array_equal(pressures(network.repaired), pressures(network.solver_text))
    assert network.patched(Patch()) == (FIXTURES / name).read_bytes()
    assert (network.repaired != network.source) == any(finding.severity == "repair" for finding in network.findings)


@pytest.mark.parametrize(("name", "words"), REFUSED.items())
def test_a_doubtful_sample_is_refused_with_its_cause(name, words):
    with pytest.raises(UnreadableFileError, match=words):
        Network.read(FIXTURES / name)


@pytest.mark.parametrize(("name", "words"), REPORTED.items())
def test_the_report_says_what_was_assumed(name, words):
    assert any(words in finding.message for finding in Network.read(FIXTURES / name).findings)


@pytest.mark.parametrize("name", ["base.inp", "every_section.inp", "backdrop_labels.inp", "comments.inp"])
def test_a_clean_file_has_nothing_to_report(name):
    assert Network.read(FIXTURES / name).findings == ()


def test_every_public_network_is_described_as_epanet_describes_it(shared):
    paths = sorted((shared / "networks").glob("*.inp"))
    assert paths
    for path in paths:
        network = Network.read(path)
        assert_described_as_by_epanet(network, network.solver_text)
        assert np.array_equal(pressures(network.repaired, 0), pressures(network.solver_text, 0)), path.name
