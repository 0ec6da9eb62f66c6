"""The currency that the user names stands beside all money, as text."""

import pytest
from typer.testing import CliRunner

from sectora import NoValidDesignError, RenewalParameters, export_design, plan_renewal
from sectora.cli.app import app
from tests.builder import build
from tests.export.test_documents import Page, sheets

ODD = "[b]<b>{0}"


def narrow_main():
    return build().reservoir("R", 60).junction("A", demand=10).pipe("R", "A", length=900, diameter=100).done()


def test_the_report_and_the_workbook_name_it_beside_money():
    network = narrow_main()
    result = plan_renewal(network, RenewalParameters(strategy="gain", steps=1, min_pressure=20, currency=ODD))
    html, xlsx = (export_design(network, result, result.designs[0], kind) for kind in ("html", "xlsx"))
    page, book = Page(html), sheets(xlsx)
    assert "b" not in page.tags
    assert {f"Cost ({ODD})", f"Cumulative cost ({ODD})"} <= set(page.texts)
    assert "Cost" not in page.texts
    assert book["Programme"][0][f"Cost ({ODD})"] == pytest.approx(result.designs[0].metrics.cost)


def test_the_command_names_it_in_tables_and_in_sentences(tmp_path):
    file = tmp_path / "main.inp"
    file.write_bytes(narrow_main().source)
    command = ["renewal", str(file), "--out", str(tmp_path / "out"), "--min-pressure", "20", "--currency", ODD]
    assert f"({ODD})" in CliRunner().invoke(app, [*command, "--steps", "1"]).output
    with pytest.raises(NoValidDesignError) as refusal:
        CliRunner().invoke(app, [*command, "--budget", "1"], catch_exceptions=False)
    assert f" {ODD}." in str(refusal.value)


def test_a_currency_is_one_line():
    assert RenewalParameters(currency=" € ").currency == "€"
    with pytest.raises(ValueError, match="one line of letters"):
        RenewalParameters(currency="a\nb")
