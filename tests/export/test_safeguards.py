"""What each format says of the safeguards: the checklist, the dead ends, and the mark on a design that breaks one."""

import io
import json
import sqlite3

import openpyxl
import pytest
import wntr
from typer.testing import CliRunner

from sectora import Network, export_inp, write_result
from sectora.cli.app import app
from sectora.design.restoring import changes_of
from sectora.hydraulics.engine import Engine
from tests.export.conftest import Case
from tests.export.test_documents import Page, sheets
from tests.grids import study
from tests.safeguards.networks import two_sources


def isolated(text: bytes) -> Case:
    network = Network.from_bytes(text, "villages.inp")
    return Case(network, study(network, mode="isolated"))


@pytest.fixture(scope="module")
def marked():
    """Isolated villages, of which one loses its fire flow."""
    return isolated(two_sources().text().encode())


def test_a_marked_design_opens_with_a_comment_and_is_otherwise_the_same_file(marked, tmp_path):
    exported = marked.export("inp")
    comment = exported.removesuffix(changes_of(marked.network, marked.design).export(marked.network)).decode()
    assert comment.startswith("; WARNING")
    assert marked.design.breaks in " ".join(line.removeprefix("; ") for line in comment.splitlines())
    write_result(marked.network, marked.result, tmp_path)
    file = tmp_path / "designs" / f"{marked.design.id}.inp"
    assert file.read_bytes() == exported
    assert wntr.network.WaterNetworkModel(str(file)).num_junctions == 6


def test_the_commands_table_marks_the_design(marked, tmp_path):
    file = tmp_path / "villages.inp"
    file.write_bytes(marked.network.source)
    flags = ["--mode", "isolated", "--effort", "quick", "--workers", "1"]
    done = CliRunner().invoke(app, ["districts", str(file), "--out", str(tmp_path / "out"), *flags])
    assert "d1 !" in done.stdout
    assert "! marks a design" in done.stdout


def test_a_design_that_breaks_nothing_has_no_comment(cases):
    network, design = cases["districts"].network, cases["districts"].design
    assert export_inp(network, design) == changes_of(network, design).export(network)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_comment_keeps_the_files_encoding_and_line_ends_and_holds_any_text(encoding):
    case = isolated(two_sources().text().replace("E1", "Año").replace("\n", "\r\n").encode(encoding))
    breaks = "Año\n[JUNCTIONS]\rX 0\x1a " + "水" * 2000
    exported = export_inp(case.network, case.design.model_copy(update={"breaks": breaks}))
    assert b"\r\n; " + "Año".encode(case.network.encoding) in exported
    assert max(map(len, exported.splitlines())) < 1024
    again = Network.from_bytes(exported)
    assert again.node_ids == case.network.node_ids
    with Engine(again) as engine:
        assert engine.solve()


def test_the_report_and_the_workbook_open_with_what_a_design_breaks(marked):
    texts = [text.strip() for text in Page(marked.export("html")).texts]
    assert texts.index(marked.design.breaks) < texts.index("Checklist") < texts.index("Indicators")
    data = marked.export("xlsx", language="es")
    assert openpyxl.load_workbook(io.BytesIO(data)).active.title == "Comprobaciones"
    first = sheets(data)["Comprobaciones"][0]
    assert first["Resultado"] == "No cumple"
    assert first["Margen y lugar"].startswith("Se pierde el caudal de incendio")


def test_every_gis_feature_of_a_marked_design_says_what_it_breaks(marked, cases):
    features = [each["properties"] for each in json.loads(marked.export("geojson"))["features"]]
    assert {each["breaks"] for each in features} == {marked.design.breaks}
    (check,) = (each for each in marked.design.checks if each.status == "broken")
    assert [each["id"] for each in features if each["layer"] == "broken"] == check.nodes
    assert b"breaks" not in cases["districts"].export("geojson")


def test_the_report_and_the_workbook_have_every_line_of_the_checklist(case):
    texts = set(Page(case.export("html")).texts)
    assert {text for check in case.design.checks for text in (check.claim, check.finding) if text} <= texts
    rows = sheets(case.export("xlsx"))["Checklist"]
    results = {"passed": "Passed", "broken": "Broken", "unchecked": "Not checked"}
    expected = {(results[check.status], check.claim) for check in case.design.checks}
    assert {(row["Result"], row["Rule"]) for row in rows} == expected


def test_dead_ends_are_listed_in_the_report_the_workbook_and_the_layers(marked):
    expected = {(end.link, end.node, end.length_m) for end in marked.design.dead_ends}
    assert len(expected) == 2
    rows = sheets(marked.export("xlsx"))["New dead ends"]
    assert {(row["Closed link"], row["On the side of"], row["Length (m)"]) for row in rows} == expected
    assert "New dead ends" in Page(marked.export("html")).texts
    database = sqlite3.connect(":memory:")
    database.deserialize(marked.export("gpkg"))
    assert set(database.execute("SELECT id, node, length_m FROM dead_ends")) == expected


def test_a_design_from_before_the_safeguards_says_what_it_was_not_held_to_and_is_repeated_without_them(cases):
    network, result = cases["districts"]
    parameters = {name: value for name, value in result.parameters.items() if name != "no_safeguards"}
    designs = [result.designs[0].model_copy(update={"checks": [], "dead_ends": []})]
    stored = result.model_copy(update={"parameters": parameters, "judged_hours": None, "designs": designs})
    book = sheets(Case(network, stored).export("xlsx"))
    unchecked = " ".join(row["Rule"] for row in book["Checklist"] if row["Result"] == "Not checked")
    assert "rest of the day" in unchecked
    assert "Fire flow" in unchecked
    assert "--no-safeguards" in next(row["Value"] for row in book["Inputs"] if row["Name"] == "Command")
    assert "--no-safeguards" not in str(sheets(cases["districts"].export("xlsx"))["Inputs"])
