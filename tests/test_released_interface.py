"""The commands, flags, routes and names of release 0.1 are still there."""

import json
from pathlib import Path

import pytest
from typer.main import get_command

import sectora
from sectora.api.app import describe_api
from sectora.cli.app import app

THEN = json.loads((Path(__file__).parent / "service/release_5e65afd/interface.json").read_text())


@pytest.mark.parametrize("words", THEN["flags"])
def test_each_flag_takes_as_many_values_as_it_did(words):
    command = get_command(app)
    for word in words.split()[1:]:
        command = command.commands[word]
    now = {flag: parameter.nargs for parameter in command.params for flag in parameter.opts}
    assert {flag: now.get(flag) for flag in THEN["flags"][words]} == THEN["flags"][words]


def test_no_route_is_gone():
    paths = describe_api().openapi()["paths"]
    assert set(THEN["routes"]) <= {f"{method} {path}" for path, methods in paths.items() for method in methods}


def test_no_public_name_is_gone():
    assert set(THEN["names"]) <= set(sectora.__all__)
