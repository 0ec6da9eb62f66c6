"""Customers, valves, hydrants and meters, joined to the model."""

import numpy as np
import pytest
import shapely

from sectora.errors import InputError
from sectora.records import Upload
from sectora.records.importing import likely_kind, read_record
from sectora.tables import Question
from tests.builder import build
from tests.records.files import CRS, EAST, FORMATS, NORTH, box, geojson, layer, point, street, table

STREET = street().done()


def misses(imported):
    return [(miss.label, miss.distance_m) for miss in imported.match.misses]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("crs", [CRS, "EPSG:4326"])
def test_customers_go_to_the_nearer_end_of_the_nearest_pipe(format, crs):
    places = [point(10, 5), point(140, -20), point(160, 20), point(580, 40), point(300, -130)]
    file = layer(format, places, {"CUST_ID": list("vwxyz"), "N_CONN": [1, 2, 3, 4, 5]}, crs)
    imported = read_record(STREET, file, "customers", CRS)
    assert imported.value == {"A": 3, "B": 3, "F": 4}  # The first is nearer the reservoir, which takes no customer.
    assert misses(imported) == [("z", 130)]
    assert imported.match.misses[0].xy == pytest.approx((EAST + 300, NORTH - 130), abs=0.05)


def test_snapping_agrees_with_measuring_to_every_pipe():
    offsets = np.random.default_rng(1).uniform((0, -60), (650, 90), (200, 2))
    places = [point(*each) for each in offsets]
    corners = [(100 * at, 0) for at in range(6)] + [(550, 50), (600, 0)]
    metres = shapely.distance(shapely.points(offsets), shapely.LineString(corners))
    imported = read_record(STREET, Upload("meters", geojson(places)), "meters")
    assert [miss.distance_m for miss in imported.match.misses] == pytest.approx(sorted(metres[metres > 10]), abs=0.06)


def test_distances_are_metres_on_a_map_in_feet_and_on_one_in_degrees():
    in_feet = shapely.Point((EAST + 150) / 0.3048, (NORTH + 12) / 0.3048)
    assert misses(read_record(street(0.3048).done(), Upload("a", geojson([in_feet])), "valves")) == [("#1", 12)]
    north = build().reservoir("R").chain("R", "A", length=1110).section("COORDINATES", "R 10 60", "A 10 60.01").done()
    beside = Upload("a", geojson([shapely.Point(10.001, 60.005)]))
    assert misses(read_record(north, beside, "valves")) == [("#1", 55.8)]


def test_a_customer_passes_over_a_trunk_main_for_a_street_main_within_reach():
    builder = street().chain("A", "T", diameter=600, length=300).section("COORDINATES", f"T {EAST + 100} {NORTH - 300}")
    file = Upload("a", geojson([point(160, -80), point(101, -90), point(110, -280)]))
    assert read_record(builder.done(), file, "customers").value == {"A": 1, "B": 1, "T": 1}


def test_a_building_counts_at_its_centre_and_a_feature_without_geometry_is_reported():
    imported = read_record(STREET, Upload("a", geojson([box(190, 220), None])), "customers")
    assert (imported.value, misses(imported)) == ({"B": 1}, [("#2", None)])


def test_an_isolation_valve_is_never_put_on_a_pump():
    pumped = street().junction("P").section("PUMPS", "U F P POWER 1").section("COORDINATES", f"P {EAST + 700} {NORTH}")
    file = Upload("a", geojson([point(650, 0)]))
    assert read_record(pumped.done(), file, "valves").value == []
    assert read_record(pumped.done(), file, "meters").value == ["U"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("junction,connections\nA,12\nB,0\nC,\nZ,4\n", {"A": 12}),
        ("Nudo;Cota;Acometidas\nA;3;1.200,5\nB;4;2\n", {"A": 1200.5, "B": 2}),
        ("account,node\n1001,A\n1002,A\n1003,B\n", {"A": 2, "B": 1}),
        (f"ID;Este;Norte\n1;{EAST + 95},5;{NORTH}\n2;{EAST + 190};{NORTH + 9},25\n3;;\n", {"A": 1, "B": 1}),
        (f"junction,x,y,count\nC,{EAST},{NORTH},7\n", {"C": 7}),
    ],
)
def test_customers_in_a_table(text, expected):
    assert read_record(STREET, table(text), "customers").value == expected


@pytest.mark.parametrize(
    ("text", "choice", "answer", "count"),
    [("junction,2025\nA,12\n", "count", "2025", 12), ('junction,connections\nA,"1,200"\n', "decimal", "point", 1200)],
)
def test_a_doubtful_count_is_asked_about(text, choice, answer, count):
    with pytest.raises(Question) as asked:
        read_record(STREET, table(text), "customers")
    assert asked.value.choice == choice
    assert read_record(STREET, table(text, **{choice: answer}), "customers").value == {"A": count}


def test_a_count_that_is_no_number_is_refused_with_its_row():
    with pytest.raises(InputError, match="row 3: “-4”"):
        read_record(STREET, table("junction,connections\nA,1\nB,-4\n"), "customers")


def test_a_layer_of_another_place_says_how_far_away_it_is():
    with pytest.raises(InputError, match=r"lies 50\.0 km from the model"):
        read_record(STREET, layer("gpkg", [point(300, 50_000)]), "hydrants", CRS)


def test_a_model_without_coordinates_takes_only_ids():
    bare = build().reservoir("R").chain("R", "A").done()
    with pytest.raises(InputError, match="no coordinates"):
        read_record(bare, Upload("a", geojson([point(0, 0)])), "hydrants")
    assert read_record(bare, table("node\nA\nR\n"), "hydrants").value == ["A"]


@pytest.mark.parametrize(
    ("name", "data", "kind"),
    [
        ("export.json", geojson([box(0, 1)]), "districts"),
        ("Hidrantes.json", geojson([point(0, 1)]), "hydrants"),
        ("export.json", geojson([point(0, 1)]), None),
        ("a.csv", b"node,DMA\nA,1", "districts"),
        ("shut-valves.csv", b"link\nA-B", "shut_valves"),
        ("meters.csv", b"meter,from,to\nM,,1", "meter_districts"),
        ("meters.csv", b"time,M\n2026-01-01 00:00,1\n2026-01-01 01:00,2", "flows"),
    ],
)
def test_a_files_kind_is_told_by_its_name_and_content(name, data, kind):
    assert likely_kind(STREET, Upload(name, data)) == kind
