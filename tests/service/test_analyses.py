import json
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from typing import get_args

from sectora import ComparisonParameters, Network, compare_communities, find_capacity
from sectora.api.limiter import AT_ONCE
from sectora.districts.parameters import Weight
from tests.builder import build
from tests.service.processes import is_gone, until
from tests.tables.files import workbook

LINE = build().reservoir("R").chain("R", "A", "B").text().encode()


def test_a_comparison_is_the_librarys(api, town):
    asked = {"algorithms": ["leiden", "fastgreedy"], "weights": ["none", "flow"], "districts": 3}
    answer = api.post(f"/networks/{api.upload(town)}/communities", json=asked).json()
    assert answer == compare_communities(Network.from_bytes(town), ComparisonParameters(**asked)).model_dump()
    assert [row["count"] for row in answer["rows"]] == [3] * 4


def test_capacity_is_the_librarys_or_is_refused_with_the_reason(api, town):
    path = f"/networks/{api.upload(town)}/capacity"
    expected = find_capacity(Network.from_bytes(town), min_pressure=15, hours=12)
    assert api.read(f"{path}?min_pressure=15&hours=12") == expected.model_dump()
    unguarded = find_capacity(Network.from_bytes(town), no_safeguards=True)
    assert api.read(f"{path}?no_safeguards=true") == unguarded.model_dump()
    for pressure, reason in (("900", "900 m"), ("nan", "min_pressure")):
        refusal = api.get(f"{path}?min_pressure={pressure}")
        assert refusal.status_code == 422 and reason in refusal.json()["detail"]


def test_the_default_prices_come_back_from_a_spreadsheet_and_suit_a_study(api):
    prices = api.read("/prices")
    rows = [prices[0].keys(), *(map(str, price.values()) for price in prices)]
    sheet = "\r\n".join(";".join(row).replace(".", ",") for row in rows).encode("utf-8-sig")
    assert api.post("/prices/parse", files={"file": ("prices.csv", sheet)}).json() == prices
    assert api.read(f"/studies/{api.start(api.upload(LINE), prices=prices)}")["parameters"]["prices"] == prices


def test_a_bad_price_is_refused_with_its_file_and_line(api):
    refusal = api.post("/prices/parse", files={"file": ("tender.csv", b"100,12,600,3000\n150,20,ask,4000\n")})
    assert refusal.status_code == 422
    assert all(part in refusal.json()["detail"] for part in ("tender.csv", "Line 2", "ask"))


def test_a_valve_list_is_checked_against_the_network(api):
    path = f"/networks/{api.upload(LINE)}/valves/parse"
    assert api.post(path, files={"file": ("valves.csv", b"Pipe\nA-B\nR-A\n")}).json() == ["A-B", "R-A"]
    refusal = api.post(path, files={"file": ("valves.csv", b"A-B\nB-C\n")})
    assert refusal.status_code == 422 and "B-C (line 2)" in refusal.json()["detail"]


def test_a_preview_asks_what_is_in_doubt_and_takes_the_answer(api):
    path = f"/networks/{api.upload(LINE)}/tables/preview"
    file = {"file": ("breaks.xlsx", workbook(Rates=[["pipe", "rate 2024", "rate 2025"], ["A-B", 10, 20]]))}
    asked = api.post(path, params={"table": "break_rates"}, files=file).json()
    assert (asked["value"], asked["question"], asked["sheet"]) == (None, "rate", "Rates")
    assert asked["messages"][asked["problem"]]["code"] == "tables.which_column"
    assert asked["file_columns"][2] == {"letter": "C", "heading": "rate 2025", "cells": ["20"]}
    read = api.post(path, params={"table": "break_rates", "choice": ["rate=C", "rate_unit=/100km"]}, files=file).json()
    assert (read["value"], read["problem"]) == ({"A-B": 0.2}, None)
    assert [(column["letter"], column["unit"]) for column in read["columns"]] == [("A", None), ("C", "/100km")]


def test_slow_analyses_hold_nobody_else_back_and_end_when_abandoned(team, city, town):
    busy, other = team.client("owner"), team.client("colleague")
    network, theirs = busy.upload(city), other.upload(town)
    for client, own in ((busy, network), (other, theirs)):
        client.inspected(own)
    headers = {"Content-Type": "application/json", "Cookie": f"sectora_session={busy.cookies['sectora_session']}"}
    until(lambda: not team.server.jobs(), "the server to be idle")
    with ExitStack() as requests:
        for _ in range(50):  # More than the threads that all requests share.
            connection = requests.enter_context(closing(HTTPConnection(team.url.removeprefix("http://"))))
            body = json.dumps({"weights": get_args(Weight)})
            connection.request("POST", f"/api/networks/{network}/communities", body, headers)
        held = until(lambda: len(jobs := team.server.jobs()) == AT_ONCE and jobs, "the analyses to start")
        for process in held:
            process.suspend()
        assert other.read(f"/networks/{theirs}/capacity")["flow_lps"] > 0
        assert busy.delete(f"/networks/{busy.upload(LINE)}").status_code == 204
    until(lambda: all(map(is_gone, held)) and not team.server.jobs(), "the abandoned analyses to be ended")
    busy.delete(f"/networks/{network}")
    other.delete(f"/networks/{theirs}")
