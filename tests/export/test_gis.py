"""GIS layers, read back by GDAL."""

import io
import json
from itertools import combinations

import numpy as np
import pyogrio
import pytest
import shapely

from sectora import InputError, Network, export_design
from sectora.network.crs import check_crs, search_crs
from tests.grids import grid, node, study

UTM_20_SOUTH = "EPSG:32720"

pytestmark = pytest.mark.filterwarnings("ignore:.*non conformant file extension")  # read from memory, with no name


def read(data, layer=None):
    """The system, and each feature's fields with its shape."""
    meta, _, shapes, columns = pyogrio.raw.read(io.BytesIO(data), layer=layer)
    rows = zip(shapely.from_wkb(shapes), *columns, strict=True)
    return meta["crs"], [dict(zip(["shape", *meta["fields"]], row, strict=True)) for row in rows]


def test_a_geopackage_has_every_link_and_device_in_the_models_own_system(case):
    data, design = case.export("gpkg", crs="32720"), case.design
    crs, pipes = read(data, "pipes")
    assert (crs, [pipe["id"] for pipe in pipes]) == (UTM_20_SOUTH, list(case.network.link_ids))
    assert {pipe["id"] for pipe in pipes if pipe["status"] == "closed"} == set(design.closed)
    lines = {pipe["id"]: pipe["shape"] for pipe in pipes}
    assert lines["=<i>J4_3-J4_4"].coords[1] == (500_350, 6_499_570)
    devices = read(data, "devices")[1]
    assert {(each["type"], each["id"]) for each in devices} == {
        *(("meter", link) for link in design.meters),
        *(("valve", link) for link in design.closed),
        *(("prv", each.pipe) for each in design.prvs),
        *(("new_pipe", each.pipe) for each in design.resized),
    }
    assert max(each["shape"].distance(lines[each["id"]]) for each in devices) < 1e-6
    assert len(read(data, "districts")[1]) == design.metrics.districts


def test_outlines_hold_their_own_nodes_never_overlap_and_name_their_inlets(cases):
    case = cases["districts"]
    features = json.loads(case.export("geojson"))["features"]
    districts = [each for each in features if each["properties"]["layer"] == "districts"]
    shapes = [shapely.geometry.shape(each["geometry"]) for each in districts]
    assert all(shape.is_valid and shape.geoms[0].exterior.is_ccw for shape in shapes)
    assert max(a.intersection(b).area for a, b in combinations(shapes, 2)) < 0.01  # m², from rounding
    meters = [each["properties"] for each in features if each["properties"].get("type") == "meter"]
    for shape, district in zip(shapes, (each["properties"] for each in districts), strict=True):
        inside = shapely.contains_xy(shape, *case.network.geometry.xy.T)
        assert inside.tolist() == [number == district["district"] for number in case.design.districts]
        entering = [meter for meter in meters if meter["to_district"] == district["district"]]
        assert sorted(district["inlets"]) == sorted(meter["id"] for meter in entering)
        assert district["inflow_lps"] == pytest.approx(sum(meter["flow_lps"] for meter in entering))


def test_geojson_is_in_longitude_and_latitude_once_the_system_is_named(cases):
    crs, features = read(cases["pressure"].export("geojson", crs=UTM_20_SOUTH))
    assert crs == "EPSG:4326"
    pipe = next(each for each in features if (each["layer"], each["id"]) == ("pipes", "=1+1"))
    assert pipe["shape"].coords[0] == pytest.approx((-63, -31.635), abs=1e-3)  # on the zone's central meridian
    assert {each["existing"] for each in features if each["type"] in ("meter", "valve")} == {True}


@pytest.mark.parametrize(("step", "geographic"), [(0.001, True), (0, False), (None, False)])
def test_degrees_are_detected_and_any_coordinates_or_none_give_every_file(step, geographic):
    town = grid(3)
    if step is not None:
        places = [f"{node(r, c)} {-60.7 + step * c} {-31.6 + step * r}" for r in range(3) for c in range(3)]
        town.section("COORDINATES", f"R {-60.7 - step} -31.6", *places)
    network = Network.from_bytes(town.text().encode())
    result = study(network, districts=2, fixed_boundaries=True)
    files = {each: export_design(network, result, result.designs[0], each) for each in ("gpkg", "geojson", "html")}
    crs, districts = read(files["gpkg"], "districts")
    assert (crs == "EPSG:4326", len(districts)) == (geographic, 2)
    assert b"nan" not in files["html"].split(b"<body>")[1].lower()


@pytest.mark.parametrize(
    ("code", "complaint"),
    [
        ("+proj=utm", "not a coordinate system's code"),
        ("EPSG:999999", "not a known"),
        ("EPSG:5703", "not a system of map coordinates"),
        ("EPSG:4326", "nowhere on Earth"),
        ("EPSG:27700", "far from where that system is used"),
    ],
)
def test_a_system_that_cannot_be_the_models_is_refused(code, complaint):
    with pytest.raises(InputError, match=complaint):
        check_crs(code, np.array([[500_000.0, 6_500_000]]))


def test_a_system_is_found_by_its_code_or_its_name():
    assert check_crs(" epsg 32720", np.array([[500_000.0, 6_500_000]])).name == "WGS 84 / UTM zone 20S"
    assert search_crs("32720")[0].code == search_crs("utm 20s")[0].code == UTM_20_SOUTH
    assert [each.code for each in search_crs("etrs89 utm 30N")].count("EPSG:25830") == 1
