import ctypes
import difflib

import numpy as np
import pytest
from epanet import toolkit as en

from sectora.hydraulics.toolkit import Project
from sectora.network import LinkKind, Network, Patch
from tests.builder import build
from tests.network.oracle import BASE, EVERY, FIXTURES, changed, pressures


def differences(before, after):
    lines = difflib.ndiff(before.decode().splitlines(), after.decode().splitlines())
    return [line for line in lines if line[0] in "+-"]


def tags(text, *nodes):
    """Through ctypes, because the binding has no way to return a tag."""
    project, tag = Project(text), ctypes.create_string_buffer(256)
    found = []
    for node in nodes:
        project.call("gettag", en.NODE, project.integer("getnodeindex", node.encode()), tag)
        found.append(tag.value.decode())
    project.close()
    return found


def closing(network, *ids):
    return Patch(close=frozenset(network.link_index[name] for name in ids))


def test_closing_adds_status_rows_and_rewrites_only_a_check_valve():
    network = Network.from_bytes(EVERY.encode())
    export = network.patched(closing(network, "P3", "P7", "P8", "P13", "V2"))
    assert sorted(differences(network.source, export)) == [
        "+  P13 R2 J7 900 80 120 Closed",
        "+  P3 Closed",
        "+  P7 J4 J5 360 125 120 0 Closed",
        "+  V2 Closed",
        "-  P13 R2 J7 900 80 120 CV",
        "-  P7 J4 J5 360 125 120 0 CV",
    ]
    assert Network.from_bytes(export).link_kind[network.link_index["P7"]] == LinkKind.PIPE


def test_a_closure_overrides_an_open_status_wherever_that_section_stands():
    text = changed(BASE, (" P11 J5", "[STATUS]\n P5 Open\n[PIPES]\n P11 J5"))
    network = Network.from_bytes(text.encode())
    closed = changed(
        BASE, ("300 125 120 0 Open", "300 125 120 0 Closed"), ("290 100 120 0 Open", "290 100 120 0 Closed")
    )
    assert np.array_equal(pressures(network.patched(closing(network, "P5", "P11"))), pressures(closed.encode()))


def test_a_diameter_is_written_in_the_files_unit_with_spacing_and_comment_kept():
    text = build("GPM").reservoir("R").chain("R", "A").section("PIPES", "P\tR  A\t90  6\t120 ;old").text()
    network = Network.from_bytes(text.encode())
    export = network.patched(Patch(diameters_mm={1: 203.2}))
    assert differences(network.source, export) == ["- P\tR  A\t90  6\t120 ;old", "+ P\tR  A\t90  8\t120 ;old"]


def test_the_users_tags_survive_and_earlier_district_tags_are_replaced():
    network = Network.from_bytes(changed(EVERY, ("NODE J1 school", "NODE J1 school\n NODE J2 DMA-North")).encode())
    first = network.patched(Patch(node_tags=dict.fromkeys(range(5), "DMA-1"), link_tags={0: "DMA-METER"}))
    second = Network.from_bytes(first).patched(Patch(node_tags=dict.fromkeys(range(4), "DMA-2")))
    assert tags(second, "J0", "J1", "J2", "J3", "J4") == ["DMA-2", "school", "DMA-North", "DMA-2", ""]
    assert second == network.patched(Patch(node_tags=dict.fromkeys(range(4), "DMA-2")))


def test_a_users_own_district_tag_survives_and_ours_is_recorded_beside_it():
    network = build().reservoir("R").chain("R", "A", "B").section("TAGS", "NODE A DMA-7").done()
    export = network.patched(Patch(node_tags={0: "DMA-1", 1: "DMA-2"}))
    assert tags(export, "A", "B") == ["DMA-7", "DMA-2"]
    assert b" ;NODE A DMA-1\n" in export


@pytest.mark.parametrize("patch", [Patch(node_tags={0: "a\n[OPTIONS]"}), Patch(diameters_mm={0: float("nan")})])
def test_a_value_that_would_spoil_the_file_is_refused(patch):
    with pytest.raises(ValueError, match=r"one short word|cannot have a diameter"):
        Network.from_bytes(BASE.encode()).patched(patch)


def test_an_id_with_a_blank_keeps_its_quotes():
    network = Network.from_bytes(changed(BASE, ("J3", '"Mill Lane"'), ("P5", '"Old main 5"')).encode())
    export = network.patched(Patch(close=frozenset({4}), node_tags={2: "DMA-1"}))
    assert tags(export, "Mill Lane") == ["DMA-1"]
    plain = Network.from_bytes(BASE.encode()).patched(Patch(close=frozenset({4})))
    assert np.array_equal(pressures(export), pressures(plain))


def test_an_export_keeps_line_ends_and_unknown_sections_and_notes_its_repairs():
    network = Network.from_bytes((FIXTURES / "unknown_section.inp").read_bytes().replace(b"\n", b"\r\n"))
    export = network.patched(closing(network, "P5"))
    assert export.count(b"\n") == export.count(b"\r\n")
    assert b"[ZONES]\r\n J1 North\r\n" in export
    assert b";Repaired by Sectora: unknown section (line " in export


@pytest.mark.parametrize("name", ["base", "no_end", "backdrop_labels", "comments", "valve_fixed_open", "utf8_ids"])
def test_an_export_still_opens_in_epanet_22_and_wntr(name, tmp_path):
    import wntr

    network = Network.read(FIXTURES / f"{name}.inp")
    patch = Patch(frozenset({4}), {1: 250}, dict.fromkeys(range(8), "DMA-1"), {4: "DMA-VALVE"})
    path = tmp_path / "export.inp"
    path.write_bytes(network.patched(patch))
    model = wntr.network.WaterNetworkModel(str(path))
    assert (model.get_link("P5").initial_status.name, model.get_node("J2").tag) == ("Closed", "DMA-1")
    older = wntr.epanet.toolkit.ENepanet(version=2.2)
    older.ENopen(str(path), str(tmp_path / "report"), "")
    assert older.ENgetlinkvalue(older.ENgetlinkindex("P5"), en.INITSTATUS) == 0
    older.ENclose()
