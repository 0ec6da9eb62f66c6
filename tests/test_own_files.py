"""A command replaces only what Sectora wrote and nobody has changed since, and never its input."""

import errno
import json
import os
import shutil
from itertools import count
from pathlib import Path

import pytest
from typer.testing import CliRunner

import sectora
from sectora.cli import studies
from sectora.cli.app import app
from sectora.errors import InputError
from sectora.export.own_files import RECORD
from tests.grids import grid

RELEASE = Path(__file__).parent / "service" / "release_5e65afd"
LEAKY = ("--leak-share", "0.2")


def run(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output


def renew(model="grid.inp", *flags, out="out", steps=1):
    run("renewal", model, "--out", out, "--steps", steps, "--effort", "quick", *flags)


def contents():
    files = (path for path in Path().rglob("*") if path.is_file() and path.name != RECORD)
    return {str(path): path.read_bytes() for path in files}


def written(folder="out"):
    return {name.removeprefix(f"{folder}/") for name in contents() if name.startswith(f"{folder}/")}


def append(name):
    with Path(name).open("a") as file:
        file.write("\n")


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    (folder / "grid.inp").write_text(grid(3).text())
    renew(folder / "grid.inp", *LEAKY, out=folder / "out", steps=2)
    return folder


@pytest.fixture(autouse=True)
def folder(first_run, tmp_path, monkeypatch):
    """The working folder holds grid.inp, and in `out` a result with two designs and a baseline."""
    shutil.copytree(first_run, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def refused(monkeypatch):
    """Checks that a command is refused before any study, and that no file changes."""

    def check(cause, command, *arguments, **options):
        before = contents()
        with monkeypatch.context() as patch, pytest.raises(InputError, match=cause):
            patch.setattr(studies, "run_study", lambda *_: pytest.fail("The study was started"))
            command(*arguments, **options)
        assert contents() == before

    return check


def test_a_new_result_takes_the_place_of_the_whole_earlier_one():
    assert written() == {"result.json", "baseline.inp", "designs/d1.inp", "designs/d2.inp"}
    Path("out/designs/notes.txt").write_text("mine")
    Path("grid.inp").write_text(grid(4).text())
    renew()
    assert written() == {"result.json", "designs/d1.inp", "designs/notes.txt"}


@pytest.mark.parametrize("model", ["out/baseline.inp", "out/designs/d2.inp", "link.inp", "hard.inp"])
def test_the_model_is_never_replaced(refused, model):
    Path("link.inp").symlink_to("out/designs/d1.inp")
    Path("hard.inp").hardlink_to("out/designs/d1.inp")
    refused("is an input", renew, model, "--overwrite")


@pytest.mark.parametrize("choice", ["", "::pipe=A"])
def test_a_table_is_never_replaced(refused, choice):
    Path("breaks.csv").write_text("pipe,breaks per km per year\nR-J0_0,0.2\n")
    Path("out/result.json").unlink()
    Path("out/result.json").symlink_to("../breaks.csv")
    refused("is an input", renew, "grid.inp", "--break-rates", f"breaks.csv{choice}", "--overwrite")


def test_a_scenario_is_never_replaced(refused):
    refused("is an input", renew, "grid.inp", "--scenarios", "out/baseline.inp")


def test_the_result_that_is_subdivided_is_never_replaced(refused):
    command = ("districts", "grid.inp", "--out", "plan", "--districts", 2, "--effort", "quick", "--workers", 1)
    run(*command)
    refused("is an input", run, *command, "--subdivide", "plan", "d1", 1)


@pytest.mark.parametrize("name", ["result.json", "baseline.inp", "designs/d1.inp", "designs/d2.inp"])
def test_a_changed_file_is_replaced_only_on_request(refused, name):
    append(f"out/{name}")
    refused(name, renew, "grid.inp", *LEAKY)
    renew("grid.inp", *LEAKY, "--overwrite")
    assert written() == {"result.json", "baseline.inp", "designs/d1.inp"}


@pytest.mark.parametrize("name", ["result.json", "baseline.inp", "designs/d1.inp", "designs/d2024.inp"])
def test_a_file_of_the_users_with_the_name_of_a_result_stays(refused, name):
    Path("mine/designs").mkdir(parents=True)
    Path("mine", name).write_text('{"mine": true}')
    refused(name, renew, "grid.inp", *LEAKY, out="mine")


def test_a_model_called_baseline_stays_beside_a_result_that_needs_none():
    Path("mine").mkdir()
    shutil.copy("grid.inp", "mine/baseline.inp")
    renew("mine/baseline.inp", out="mine")
    assert Path("mine/baseline.inp").read_bytes() == Path("grid.inp").read_bytes()


def test_a_file_that_appears_during_the_study_stays(monkeypatch):
    def study_and_edit(*arguments, study=studies.run_study):
        Path("out/designs/d1.inp").write_text("mine")
        return study(*arguments)

    monkeypatch.setattr(studies, "run_study", study_and_edit)
    with pytest.raises(InputError, match=r"d1\.inp"):
        renew()
    assert Path("out/designs/d1.inp").read_text() == "mine"


@pytest.mark.parametrize("out", ["grid.inp/out", "flat", "nested", "x" * 300, "loop"])
def test_a_folder_that_cannot_be_written_is_found_before_the_study(refused, out):
    Path("flat").mkdir()
    Path("flat/designs").write_text("a file")
    Path("nested/result.json").mkdir(parents=True)
    Path("loop").symlink_to("loop")
    refused("cannot be", renew, out=out)


@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_a_failure_at_any_point_leaves_one_whole_result(monkeypatch, call):
    network = sectora.Network.read("grid.inp")
    result = sectora.plan_renewal(network, sectora.RenewalParameters(steps=1, effort="quick"))
    before, real = contents(), getattr(os, call)
    for failing in count():
        calls = count()

        def fail_once(*arguments, calls=calls, failing=failing):
            if next(calls) == failing:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return real(*arguments)

        monkeypatch.setattr(os, call, fail_once)
        try:
            sectora.write_result(network, result, "out")
        except InputError as error:
            assert "No space left" in str(error) and contents() == before
        else:
            break
    assert failing > 2 and written() == {"result.json", "designs/d1.inp"}


def test_the_library_never_replaces_the_networks_own_file(refused):
    network = sectora.Network.read("out/designs/d1.inp")
    result = sectora.plan_renewal(network, sectora.RenewalParameters(steps=1, effort="quick"))
    refused("is an input", sectora.write_result, network, result, "out", overwrite=True)


@pytest.mark.parametrize("kind", ["districts", "pressure", "renewal"])
def test_a_folder_of_the_first_release_is_replaced_unless_it_was_changed(refused, kind):
    shutil.unpack_archive(RELEASE / "results.zip", "changed")
    append(f"changed/{kind}/designs/d2.inp")
    refused(r"wrote \S+d2\.inp, and", renew, out=f"changed/{kind}")
    shutil.unpack_archive(RELEASE / "results.zip", "then")
    renew(out=f"then/{kind}")
    assert written(f"then/{kind}") == {"result.json", "designs/d1.inp"}


def test_a_result_that_was_copied_without_its_record_is_replaced():
    renew(steps=2)
    Path("out", RECORD).unlink()
    renew()
    assert len(json.loads(Path("out/result.json").read_text())["designs"]) == 1


def export(*arguments, design="d1"):
    run("export", "grid.inp", "out", design, *arguments)


def test_export_replaces_its_own_files_until_they_are_changed(refused):
    export("chosen.inp", "chosen.geojson")
    export("chosen.inp", design="d2")
    assert Path("chosen.inp").read_bytes() == Path("out/designs/d2.inp").read_bytes()
    append("chosen.geojson")
    refused(r"chosen\.geojson", export, "chosen.inp", "chosen.geojson")
    export("chosen.geojson", "--overwrite")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["prices.xlsx"], "cannot tell that it wrote"),
        (["missing/report.html"], "cannot be written"),
        (["winter.inp", "--scenarios", "winter.inp", "--overwrite"], "is an input"),
        (["grid.inp", "--overwrite"], "is an input"),
        (["out/designs/d2.inp", "--overwrite"], "is an input"),
    ],
)
def test_export_writes_nothing_if_one_file_has_to_stay(refused, arguments, cause):
    Path("prices.xlsx").write_text("mine")
    shutil.copy("grid.inp", "winter.inp")
    refused(cause, export, "first.inp", *arguments)
