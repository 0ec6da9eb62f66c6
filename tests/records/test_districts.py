"""Existing districts, from each of the four sources."""

import pytest

from sectora.errors import InputError
from sectora.network import Network
from sectora.records import Upload, existing_districts
from sectora.tables import Question
from tests.builder import build
from tests.records.files import CRS, EAST, FORMATS, NORTH, box, geojson, layer, street, table

STREET = street().done()


def test_a_table_keeps_the_names_of_the_utility_and_reports_unknown_nodes():
    found = existing_districts(STREET, table("Zone;Junction;Elev\nNorth 10;A;3\nNorth 2;B;4\nNorth 2;Q9;1\n;C;2\n"))
    assert found.names == ["North 2", "North 10"]
    assert found.numbers(STREET).tolist() == [2, 1, 0, 0, 0, 0, 0]
    assert [miss.label for miss in found.match.misses] == ["Q9"]
    assert "4 junctions" in found.match.notes[2]


def test_a_table_needs_no_heading():
    assert existing_districts(STREET, table("A,1\nB,2\nC,0\n")).by_node == {"A": "1", "B": "2"}


def test_a_node_in_two_districts_is_refused_with_its_line():
    with pytest.raises(InputError, match="line 3: A is put in two districts"):
        existing_districts(STREET, table("node,district\nA,1\nA,2\n"))


def test_a_doubtful_column_is_asked_for():
    text = "node,old,new\nA,1,7\nB,1,8\n"
    with pytest.raises(Question) as asked:
        existing_districts(STREET, table(text))
    assert (asked.value.choice, asked.value.answers) == ("district", ["old", "new"])
    assert existing_districts(STREET, table(text, district="new")).names == ["7", "8"]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("crs", [CRS, "EPSG:4326", "EPSG:3857", None])
def test_outlines_in_any_format_and_system_give_the_same_districts(format, crs):
    file = layer(format, [box(50, 250), box(250, 560)], {"AREA": [1.5, 2.5], "DMA_NAME": ["Peña", "Río"]}, crs)
    found = existing_districts(STREET, file, crs=CRS)
    assert found.by_node == {"A": "Peña", "B": "Peña", "C": "Río", "D": "Río", "E": "Río"}
    assert [(miss.label, miss.distance_m) for miss in found.match.misses] == [("F", 40)]


def test_the_smallest_of_overlapping_outlines_wins():
    file = Upload("zones", geojson([box(50, 650), box(250, 350)], [{"name": "zone"}, {"name": "dma"}]))
    found = existing_districts(STREET, file)
    assert [node for node, name in found.by_node.items() if name == "dma"] == ["C"]
    assert "more than one outline" in found.match.notes[1]


def test_the_ends_of_a_valve_at_one_point_each_go_with_their_own_pipe():
    places = [f"{name} {EAST + east} {NORTH}" for name, east in (("R", 0), ("A", 100), ("B", 100), ("C", 200))]
    builder = build().reservoir("R").chain("R", "A").chain("B", "C").section("VALVES", "V A B 150 TCV 0")
    file = Upload("zones", geojson([box(-50, 101), box(101, 250)]))
    found = existing_districts(builder.section("COORDINATES", *places).done(), file)
    assert found.by_node == {"R": "1", "A": "1", "B": "2", "C": "2"}


def test_a_node_without_coordinates_follows_its_neighbours():
    network = street().chain("A", "X", "B").done()
    assert existing_districts(network, Upload("zones", geojson([box(50, 250), box(250, 650)]))).by_node["X"] == "1"


def test_tags_give_districts():
    network = street().section("TAGS", "NODE A Old-town", "NODE B Old-town", "NODE C Hill", "LINK A-B PVC").done()
    assert existing_districts(network).by_node == {"A": "Old-town", "B": "Old-town", "C": "Hill"}
    with pytest.raises(InputError, match="no tags"):
        existing_districts(STREET)


def test_tracing_stops_at_meters_and_shut_valves_and_leaves_out_the_supply_main():
    network = street().pipe("A", "F").done()
    found = existing_districts(network, meters=["R-A", "D-E"], shut=["A-F"])
    assert found.by_node == dict(zip("ABCDEF", "111122", strict=True))
    forgotten = existing_districts(network, meters=["R-A", "D-E"])
    assert forgotten.names == ["1"]
    assert "pass around 1 meter: D-E" in forgotten.match.notes[1]


def test_the_districts_of_bristol_are_read_whole(shared):
    network = Network.read(shared / "networks" / "bwfl.inp")
    found = existing_districts(network, Upload("districts", (shared / "utility" / "bwfl-districts.csv").read_bytes()))
    assert len(found.names) == 8
    assert found.match.matched == found.match.total
