"""Imports in studies, from the command line; and a design's own outlines, imported again."""

import json
import subprocess
import sys

import numpy as np
import pytest

import sectora
from sectora.export.formats import export_design
from sectora.records import RecordFile, Upload, existing_districts
from sectora.records.tracing import junctions_with_demand
from sectora.samples.town import generate_town
from tests.records.files import CRS, layer, point, street

CHEAP = {"effort": "quick", "fire_flow": 0, "min_pressure": 20}


def test_counted_connections_decide_sizes_average_pressure_and_unavoidable_losses():
    network = street().done()
    customers = RecordFile.of("billing", {"A": 300, "B": 100, "C": 50, "D": 50, "E": 50, "F": 50})
    parameters = sectora.DistrictParameters(
        districts=2, size_by="connections", size_range=(0.95, 1.05), customers=customers, **CHEAP
    )
    design = sectora.design_districts(network, parameters).designs[0]
    assert design.meters == ["A-B"]
    figures = max(design.by_district, key=lambda district: district.junctions).measurement
    pressure = np.average(design.pressures.lowest_m[1:6], weights=[100, 50, 50, 50, 50])
    assert figures.estimated_connections == 300
    assert figures.average_zone_pressure_m == pytest.approx(pressure, abs=0.002)
    assert figures.unavoidable_losses_m3_per_day == pytest.approx((18 * 0.45 + 0.8 * 300) * pressure / 1000, abs=0.002)


@pytest.mark.slow
def test_flags_take_layers_and_the_result_exports_without_them(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "sectora", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    (tmp_path / "street.inp").write_text(street().text())
    homes = [point(100 * at, 10) for at in range(1, 7)] + [point(300, -150)]
    (tmp_path / "homes.gpkg").write_bytes(layer("gpkg", homes, crs="EPSG:4326").data)
    (tmp_path / "valves.zip").write_bytes(layer("shp", [point(350, 14)]).data)
    (tmp_path / "hydrants.csv").write_text(f"id,x,y\nH1,{point(210, 3).x},{point(210, 3).y}\n")
    flags = f"--crs {CRS} --customers homes.gpkg --valves valves.zip::within=15 --hydrants hydrants.csv --districts 2"
    said = run("districts", "street.inp", "--out", "out", "--effort", "quick", "--workers", "1", *flags.split()).stderr
    assert "6 of 7 points" in said and "#7 (150.1 m)" in said
    result = json.loads((tmp_path / "out" / "result.json").read_text())
    assert (result["parameters"]["valves"], result["parameters"]["hydrants"]) == (["C-D"], ["B"])
    assert result["records"] == {"customers": dict.fromkeys("ABCDEF", 1)}
    (tmp_path / "homes.gpkg").unlink()
    run("export", "street.inp", "out", "d1", "d1.html")
    assert "homes.gpkg" in (tmp_path / "d1.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["town", "ctown"])
def test_a_designs_own_outlines_give_its_districts_back(name, request):
    if name == "town":
        network = sectora.Network.from_bytes(generate_town(pipes=300, seed=2))
    else:
        network = sectora.Network.read(request.getfixturevalue("shared") / "networks" / f"{name}.inp")
    parameters = sectora.DistrictParameters(districts=6, fixed_boundaries=True, no_safeguards=True, effort="quick")
    result = sectora.design_districts(network, parameters)
    design = result.designs[0]
    served = junctions_with_demand(network)
    for format in ("gpkg", "geojson"):
        found = existing_districts(network, Upload("design", export_design(network, result, design, format)))
        assert found.numbers(network)[served].tolist() == np.array(design.districts)[served].tolist()
