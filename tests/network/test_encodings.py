# ruff: noqa: RUF001
import numpy as np
import pytest

from sectora.network import Network, Patch
from tests.network.oracle import BASE, changed, pressures


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Château"),
        ("cp1252", "Estação"),
        ("cp1252", "Brønnøy"),
        ("cp850", "Almería"),
        ("cp1250", "Łącznik"),
        ("cp1250", "Příbram"),
        ("cp1254", "Şebeke_ışık"),
        ("cp1251", "Узел1"),
        ("cp1253", "Κόμβος3"),
        ("cp1256", "خزان_المياه"),
        ("cp874", "ถังน้ำ"),
        ("gbk", "节点1"),
        ("cp932", "配水池"),
        ("cp932", "ポンプ場ー"),
        ("cp950", "節點1"),
        ("cp949", "배수지"),
    ],
)
def test_a_name_in_a_code_page_is_shown_rightly_and_exported_as_written(encoding, name):
    data = changed(BASE, ("J3", name)).encode(encoding)
    network = Network.from_bytes(data)
    assert network.node_ids[2] == name
    assert network.repaired == data
    assert f"NODE {name} DMA-1".encode(encoding) in network.patched(Patch(node_tags={2: "DMA-1"}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_unicode_and_line_end_becomes_what_epanet_reads(encoding, newline):
    network = Network.from_bytes(changed(BASE, ("J3", "节点"), ("\n", newline)).encode(encoding))
    assert network.node_ids[2] == "节点"
    assert np.array_equal(pressures(network.repaired, 0), pressures(BASE.encode(), 0))


def test_a_stray_western_comment_does_not_spoil_utf8_names():
    data = changed(BASE, ("J3", "Κόμβος"), ("J4", "Château")).encode() + ";été".encode("cp1252")
    assert Network.from_bytes(data).node_ids[2:4] == ("Κόμβος", "Château")


def test_padding_after_the_end_is_left_alone():
    data = BASE.encode() + b"\0" * 5000
    network = Network.from_bytes(data)
    assert (network.repaired, network.findings) == (data, ())
