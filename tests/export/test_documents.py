"""The workbook, read back by openpyxl, and the report, by an HTML parser."""

import io
import json
import re
import shlex
from html.parser import HTMLParser
from importlib.metadata import version
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from sectora import InputError, RenewalParameters, export_design, plan_renewal, write_result
from sectora.cli.app import app
from sectora.export import locale
from sectora.kinds import STUDIES
from sectora.messages import Message
from sectora.messages.wording import Wording, catalogue, labels
from tests.builder import build


def sheets(data):
    """Each sheet's rows by heading. No cell may be a formula."""
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}
    tables = {sheet.title: list(sheet.values) for sheet in book}
    return {title: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for title, rows in tables.items()}


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(data.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.texts.append(data)


def devices_of(design):
    return sorted([*design.meters, *design.closed, *(each.pipe for each in (*design.prvs, *design.resized))])


def test_the_workbook_has_every_device_and_balances_that_close(case):
    book = sheets(case.export("xlsx"))
    assert sorted(row["Link"] for row in book["Devices"] if row["To node"]) == devices_of(case.design)
    assert [row["From node"] for row in book["Devices"] if not row["To node"]] == case.design.source_meters
    assert [row["Junctions"] for row in book["Districts"]] == [each.junctions for each in case.design.by_district]
    for row in book["Water balances"]:
        taken = sum(row[f"{term} (L/s)"] for term in ("Outflow", "Consumption", "Leakage", "Storage"))
        assert row["Inflow (L/s)"] + row["Supply (L/s)"] == pytest.approx(taken, rel=1e-3)
    figures = {row["Indicator"]: row["This design"] for row in book["Indicators"]}
    assert figures["Resilience (Todini)"] == pytest.approx(case.design.metrics.resilience)


def test_the_workbook_says_what_valve_to_build_and_what_curve_it_follows(cases):
    (valve,), book = cases["pressure"].design.fittings, sheets(cases["pressure"].export("xlsx"))
    assert [(row["Size (mm)"], row["Cost"]) for row in book["Valves to build"]] == [(valve.size_mm, valve.cost)]
    assert sum(row["Cost"] for row in book["Devices"]) == cases["pressure"].design.metrics.cost
    (row,), (a, b, c) = book["Curves against flow"], valve.curve.coefficients
    flow = (valve.least_flow_lps + valve.greatest_flow_lps) / 2
    assert row["Outlet at the middle (m)"] == pytest.approx(a + b * flow + c * flow**2)


def test_the_workbook_has_hourly_settings_and_the_programme(cases):
    (valve,), (row,) = cases["pressure"].design.prvs, sheets(cases["pressure"].export("xlsx"))["Settings by hour"]
    assert [row["Link"], *(row[f"{hour} h"] for hour in range(24))] == [valve.pipe, *valve.settings_m]
    network, result = cases["renewal"]
    book, steps = sheets(export_design(network, result, result.designs[0], "xlsx")), result.renewal.steps
    assert [(row["Pipe"], row["In this design"]) for row in book["Programme"]] == [
        (pipe.pipe, "Yes" if step.step == 1 else "No") for step in steps for pipe in step.pipes
    ]
    assert sum(row["Cost"] for row in book["Programme"]) == pytest.approx(book["Steps"][-1]["Cumulative cost"])


def test_the_report_stands_alone_and_keeps_ids_as_text(case):
    data = case.export("html", title="<script>Plan</script>")
    page = Page(data)
    assert {"svg", "table", "polyline"} <= page.tags
    assert not page.tags & {"script", "b", "i", "r", "town", "link", "img"}
    assert all(value.startswith("#") for name, value in page.attributes if name in ("href", "src"))
    assert not re.search(rb"url\(|@import|https?:", data)
    assert {*devices_of(case.design), "<script>Plan</script>", case.network.name} <= set(page.texts)
    assert f"{case.design.metrics.resilience:.3f}" in page.texts
    assert f"Sectora {version('sectora')}, EPANET 2.3.5" in page.texts


def test_everything_has_its_spanish(case, monkeypatch):
    asked, spanish = set(), labels("es")

    class Watched(dict):
        def get(self, text, default):
            asked.add(text)
            return super().get(text, default)

    monkeypatch.setattr(locale, "labels", lambda _: Watched(spanish))
    assert "Dispositivos" in sheets(case.export("xlsx", language="es"))
    page = Page(case.export("html", language="es"))
    assert ("lang", "es") in page.attributes
    assert f"{case.design.metrics.resilience:.3f}".replace(".", ",") in page.texts
    assert {text for text in asked - spanish.keys() if not re.fullmatch(r"[xy]|\d.*", text)} == set()
    assert all(re.findall("{.*?}", english) == re.findall("{.*?}", text) for english, text in spanish.items())


def test_warnings_are_worded_in_the_readers_language_and_units(monkeypatch):
    monkeypatch.setitem(catalogue("en"), "test.low", "Down to {low:pressure.1} at {nodes:ids}.")
    monkeypatch.setitem(catalogue("es"), "test.low", "Baja a {low:pressure.1} en {nodes:ids}.")
    network = build("GPM").reservoir("R", 100).junction("A", demand=150).pipe("R", "A", length=900, diameter=4).done()
    result = plan_renewal(network, RenewalParameters(strategy="gain", steps=1, min_pressure=20))
    retired = Message.restore("Of a retired code.", Wording(code="test.retired", values={}))
    result.warnings = [Message("test.low", low=20, nodes=["A", "{B}"]), "Stored {long} ago.", retired]
    stored = type(result).model_validate_json(result.model_dump_json())
    html, xlsx = (
        export_design(network, stored, stored.designs[0], kind, language="es", units="model")
        for kind in ("html", "xlsx")
    )
    expected = ["Baja a 28,4 psi en A y {B}.", "Stored {long} ago.", "Of a retired code."]
    assert {*expected, "Sectora · " + catalogue("es")[STUDIES["renewal"].title.code]} <= set(Page(html).texts)
    assert [row["Valor"] for row in sheets(xlsx)["Datos de partida"] if row["Nombre"] == "Aviso"] == expected


def test_a_model_in_us_units_is_written_in_them_on_request():
    network = build("GPM").reservoir("R", 100).junction("A", demand=150).pipe("R", "A", length=900, diameter=4).done()
    result = plan_renewal(network, RenewalParameters(strategy="gain", steps=1, min_pressure=20))
    design = result.designs[0]
    own, si = (sheets(export_design(network, result, design, "xlsx", units=each)) for each in ("model", "si"))
    assert [own["Devices"][0][name] for name in ("New diameter (in)", "Length (ft)")] == pytest.approx([6, 900])
    assert si["Devices"][0]["New diameter (mm)"] == pytest.approx(152.4)
    assert own["Steps"][1]["Lowest pressure (psi)"] == pytest.approx(design.metrics.min_pressure_m * 1.4216, rel=1e-4)
    assert "keeps 28.4 psi" in export_design(network, result, design, "html", units="model").decode()
    with pytest.raises(InputError, match="“pdf” is not one of"):
        export_design(network, result, design, "pdf")


@pytest.mark.parametrize("name", ["districts", "pressure", "renewal"])
def test_the_command_in_a_hand_over_repeats_the_design_and_export_gives_the_same_files(
    cases, name, tmp_path, monkeypatch
):
    case = cases[name]
    monkeypatch.chdir(tmp_path)
    Path(case.network.name).write_bytes(case.network.source)
    book = sheets(case.export("xlsx"))
    for row in book["Inputs"]:
        if row["Name"].endswith(".csv"):
            with Path(row["Name"]).open("a") as file:
                print(row["Value"], file=file)
    command = next(row["Value"] for row in book["Inputs"] if row["Name"] == "Command")
    for arguments in (
        shlex.split(command)[1:],
        ["export", case.network.name, "result", case.design.id, "a.xlsx", "a.inp", "a.html", "a.geojson"],
    ):
        done = CliRunner().invoke(app, arguments)
        assert done.exit_code == 0, (done.output, done.exception)
    assert Path("a.inp").read_bytes() == case.export("inp")
    again = sheets(Path("a.xlsx").read_bytes())
    assert [again[title] for title in ("Devices", "Indicators")] == [book["Devices"], book["Indicators"]]
    assert json.loads(Path("a.geojson").read_bytes()) == json.loads(case.export("geojson"))


def test_the_export_command_words_a_saved_warning_in_the_readers_language(cases, tmp_path, monkeypatch):
    network, result = cases["velocity"]
    monkeypatch.chdir(tmp_path)
    write_result(network, result.model_copy(update={"warnings": [Message("study.no_design")]}), "out")
    Path("town.inp").write_bytes(network.source)
    CliRunner().invoke(app, "export town.inp out d1 a.html --language es", catch_exceptions=False)
    assert catalogue("es")["study.no_design"] in Page(Path("a.html").read_bytes()).texts


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("town.inp out d9 a.html", "has no design d9"),
        ("town.inp out d1 a.pdf", "must end in one of"),
        ("town.inp out d1 town.inp", "never overwritten"),
        ("other.inp out d1 a.html", "not of a study of other.inp"),
        ("town.inp out d1 nowhere/a.inp", "cannot be written"),
    ],
)
def test_the_export_command_refuses_what_does_not_fit(cases, tmp_path, monkeypatch, arguments, complaint):
    network, result = cases["velocity"]
    monkeypatch.chdir(tmp_path)
    write_result(network, result, "out")
    Path("town.inp").write_bytes(network.source)
    Path("other.inp").write_bytes(network.source.replace(b"R 70", b"R 60"))
    with pytest.raises(InputError, match=complaint):
        CliRunner().invoke(app, f"export {arguments}", catch_exceptions=False)
