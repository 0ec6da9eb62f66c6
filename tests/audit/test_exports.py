"""An audit's designs on paper, in a workbook and in a GIS."""

import html
import io
import json

import pytest
from openpyxl import load_workbook

from sectora import export_design
from tests.audit.towns import BOUNDARY, HALVES, audit, town

ODD = '=W"\\</style><b>'


@pytest.fixture(scope="module")
def audited():
    """Today has an open boundary and a valve shut inside. The last design mends both."""
    network = town().done()
    records = {name: ODD if district == "West" else district for name, district in HALVES.items()}
    return network, audit(network, records, meters=["R-J0_0"], already_closed=[*BOUNDARY[1:], "J2_4-J3_4"])


def exported(audited, rank, format, **options):
    network, result = audited
    return export_design(network, result, result.designs[rank], format, **options)


def test_the_report_has_the_findings_under_the_utilitys_names_which_stay_text(audited):
    page = exported(audited, 0, "html").decode()
    assert "<b>" not in page
    assert page.count("</style>") == 1
    text = html.unescape(page)
    assert all(finding.message in text for finding in audited[1].designs[0].audit.findings)
    assert f"<h2>District {ODD}</h2>" in text
    assert "This design breaks a safeguard." in text


def test_the_report_says_in_spanish_what_a_design_changes(audited):
    page = exported(audited, -1, "html", language="es").decode()
    assert f"Instalar 1 caudalímetro, en {BOUNDARY[0]}." in page
    assert "Reabrir válvula" in page


def test_the_workbook_and_the_layers_have_the_names_and_the_reopened_valve(audited):
    book = load_workbook(io.BytesIO(exported(audited, -1, "xlsx")))
    assert {row[0].value for row in book["Districts"].iter_rows(min_row=2) if row[0].data_type == "s"} == {ODD, "East"}
    jobs = [cell.value for row in book["Commissioning order"].iter_rows() for cell in row]
    assert {"Reopen the valve", "Fit a meter"} <= set(jobs)
    features = [each["properties"] for each in json.loads(exported(audited, -1, "geojson"))["features"]]
    assert {each["name"] for each in features if "name" in each} == {ODD, "East"}
    assert [each["status"] for each in features if each["id"] == "J2_4-J3_4" and "status" in each] == ["open"]
