"""Ids, rows and options that the versions of EPANET read differently."""

import numpy as np
import pytest

from sectora.network import Network, Patch, Prv
from sectora.network.versions import desktop_status_id
from tests.builder import build
from tests.independent import epanet22
from tests.network.oracle import BASE, FIXTURES, assert_described_as_by_epanet, changed, pressures

MISREAD = {"0123": "123", "+5": "5", "X12": "18", "x1f": "31", "$1F": "31", "0x10": "16"}


def ring(id, *rows):
    """A ring that `id` completes; without rows, as a pipe."""
    builder = build().reservoir("R").chain("R", "A", "B", "C")
    for section, row in rows or [("PIPES", f"{id} A C 100 150 120")]:
        builder.section(section, row)
    return builder.done()


def closed(network, id):
    return network.patched(Patch(close=frozenset({network.link_index[id]})))


def run_in_2_2(text, tmp_path):
    (tmp_path / "export.inp").write_bytes(text)
    return epanet22.simulate(tmp_path / "export.inp")


def warnings_of(text):
    return " ".join(f.message for f in Network.from_bytes(text.encode()).findings if f.severity == "warning")


def test_a_link_and_a_node_keep_the_no_break_space_in_their_ids():
    network = Network.read(FIXTURES / "nbsp_link_id.inp")
    assert (network.node_ids, network.link_ids) == (("A", "Node\xa0B", "R"), ("P1", "Main\xa02"))
    assert pressures(network.solver_text)[0] == pytest.approx([49.47, 53.88], abs=0.005)


@pytest.mark.parametrize("blank", ["\xa0", "\u2000", "\u2003", "\u2009", "\u200c", "\u202f", "\u3000"])
def test_any_unicode_blank_stays_inside_an_id_that_the_file_holds_once(blank):
    builder = build().reservoir("1").chain("1", "2", "3", "4")
    builder.section("PIPES", f"Main{blank}2 3 4 500 150 100")  # split, it would join 2 and 3
    builder.section("VALVES", f"V{blank}1 2 4 100 TCV 5").section("PUMPS", f"P{blank}1 1 3 HEAD c")
    builder.section("CURVES", "c 10 20", f"spare{blank}curve 1 1").section("PATTERNS", f"Day{blank}A 1 1")
    network = builder.section("TAGS", f"NODE 2 old{blank}town").done()
    assert network.repaired == network.source
    assert_described_as_by_epanet(network, network.source)


def test_a_no_break_space_between_columns_is_still_a_blank_where_ids_are_numbers():
    builder = build().reservoir("1").chain("1", "2", "3", "100")
    network = builder.section("PIPES", "7\xa02 3 100 150 120 0 Open").done()
    assert [network.node_ids[node] for node in network.ends[network.link_index["7"]]] == ["2", "3"]


def test_the_desktop_program_misreads_only_whole_numbers_in_another_spelling():
    kept = ["123", "0", "000", "-5", "1e3", "1.0", "P1", "X", "XYZ", "04294967296"]
    read = {id: desktop_status_id(id.encode()).decode() for id in [*MISREAD, *kept]}
    assert read == MISREAD | {id: id for id in kept}


@pytest.mark.parametrize("id", MISREAD)
@pytest.mark.parametrize("ending", ["", " 0", " Open", " 0 Open", " 0 Open iron", " ;old"])
def test_a_pipe_whose_id_would_be_misread_is_closed_in_its_own_row(id, ending, tmp_path):
    export = closed(ring(id, ("PIPES", f"{id} A C 100 150 120{ending}"), ("STATUS", f"{id} Open")), id)
    rows = [line.partition(b";")[0].split() for line in export.splitlines()]
    (row,) = [row for row in rows if row[:1] == [id.encode()]]
    assert row[-1] == b"Closed"
    assert len(row) in (7, 8)
    assert not run_in_2_2(export, tmp_path).is_open[id].any()


def test_a_pipe_can_be_resized_and_closed_in_one_row():
    network = ring("0123")
    export = network.patched(Patch(close=frozenset({3}), diameters_mm={3: 200}, roughness={3: 140}))
    assert b"0123 A C 100 200 140 0 Closed\n" in export


@pytest.mark.parametrize("row", [("VALVES", "07 A C 100 TCV 5"), ("PUMPS", "07 A C POWER 1")])
@pytest.mark.parametrize("other", ["8", "7"])
def test_a_valve_or_pump_whose_id_would_be_misread_is_closed_by_a_control(row, other, tmp_path):
    export = closed(ring("07", row, ("PIPES", f"{other} R B 100 150 120")), "07")
    assert b" LINK 07 CLOSED AT TIME 0\n" in export
    assert (b" 07 Closed" in export) == (other != "7"), "the desktop program would close link 7"
    assert not run_in_2_2(export, tmp_path).is_open["07"].any()
    assert "desktop" not in warnings_of(export.decode())


@pytest.mark.parametrize(("id", "status"), [("V", "Open"), ("07", "45")])
def test_a_retuned_valve_has_no_status_left_that_the_desktop_program_would_misapply(id, status):
    builder = build().reservoir("R").chain("R", "A").junction("B").section("VALVES", f"{id} A B 100 PRV 40")
    network = builder.section("STATUS", f"{id} {status}").done()
    export = network.patched(Patch(prvs={1: Prv(1, (25.0,))}))
    assert f";{id} {status}".encode() in export
    assert b" 07 25" not in export
    assert pressures(export)[0, 1] == pytest.approx(25)


@pytest.mark.parametrize(
    "rows",
    [
        "[COORDINATES]\n GONE 9 9",
        "[COORDINATES]\n J1 five 9",
        "[COORDINATES]\n Node X-Coord Y-Coord",
        "[VERTICES]\n GONE 9 9",
        "[VERTICES]\n P1 9",
        "[LEAKAGE]\n;Pipe Area Expansion",
        "[OPTIONS]\n BACKFLOW ALLOWED YES",
        "[CONTROLS]\n LINK P5 CLOSED AT TIME 2 DISABLED",
        "[CONTROLS]\n LINK P5 CLOSED AT CLOCKTIME 2 AM DISABLED",
        "[RULES]\n RULE 1\n IF SYSTEM TIME > 1\n THEN LINK P5 STATUS IS CLOSED\n DISABLED",
    ],
)
def test_a_row_that_does_nothing_and_troubles_epanet_22_becomes_a_comment(rows, tmp_path):
    network = Network.from_bytes(changed(BASE, ("[END]", f"{rows}\n[END]")).encode())
    export = network.patched(Patch(node_tags={0: "DMA-1"}))
    assert all(line.encode() in export for line in rows.splitlines())
    assert np.array_equal(run_in_2_2(export, tmp_path).head, run_in_2_2(BASE.encode(), tmp_path).head)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("[OPTIONS]\n Specific Gravity 1.2", "a valve set to 50 m holds 41.7 m"),
        ("[OPTIONS]\n Pressure KPA", "desktop program ignores Pressure KPA"),
        ("[PUMPS]\n U J1 J2 SPEED 1 POWER 2", "Pump U has a constant power"),
        ("[PIPES]\n 0123 J1 J8 9 90 90\n[STATUS]\n 0123 Closed", "reads 0123 in [STATUS] as 123"),
        ("[PIPES]\n p1 J1 J8 9 90 90", "such as P1 and p1"),
        ('[PIPES]\n "Old main" J1 J8 9 90 90 0 Open', "hold a blank: Old main"),
    ],
)
def test_the_import_report_warns_of_what_another_version_reads_otherwise(rows, words):
    assert words in warnings_of(changed(BASE, ("[END]", f"{rows}\n[END]")))
