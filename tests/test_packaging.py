"""What `pip install` gives, and the lock files."""

import os
import re
import shutil
import subprocess
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.grids import grid
from tests.service.installation import embedded

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
ASKED = {
    "runtime": PROJECT["project"]["dependencies"],
    **PROJECT["project"]["optional-dependencies"],
    **PROJECT["dependency-groups"],
}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pins(lock):
    lines = [line for line in (ROOT / "requirements" / f"{lock}.txt").read_text().splitlines() if line[0] != "#"]
    exact = [re.fullmatch(r"([\w.-]+)==([\w.]+)( ; .*)?", line) for line in lines]
    assert all(exact), f"{lock}.txt holds more than exact versions"
    return {match[1]: match[2] for match in exact}


@pytest.mark.parametrize("lock", ASKED)
def test_a_lock_file_pins_what_the_project_asks_for(lock):
    pinned = pins(lock)
    for asked in map(Requirement, ASKED[lock]):
        version = pinned.get(canonicalize_name(asked.name))
        assert version and version in asked.specifier, f"Run scripts/lock for {asked}"
    for other in map(pins, ASKED):
        assert all(other.get(name, version) == version for name, version in pinned.items())


def test_every_way_of_building_uses_the_same_tools():
    assert set(PROJECT["build-system"]["requires"]) <= set(ASKED["build"])


def test_the_pages_lock_file_names_no_registry():
    assert '"resolved"' not in (ROOT / "frontend" / "package-lock.json").read_text()


@pytest.fixture
def repository(tmp_path):
    """A git repository of just the files that the Dockerfile copies."""
    folder = tmp_path / "repository"
    folder.mkdir()
    left_out = shutil.ignore_patterns("__pycache__", "node_modules", "page")
    for name in re.findall(r"(?m)^!(.+)$", (ROOT / ".dockerignore").read_text()):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=left_out)
        else:
            shutil.copy(ROOT / name, folder)
    settings = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], ["commit", "--message", "All"]):
        run("git", *settings, *arguments, cwd=folder)
    return folder


def test_an_install_from_a_git_url_runs_a_study_without_the_checkout(repository, tmp_path):
    """pip builds the wheel and installs that, so this covers both."""
    venv.create(tmp_path / "venv", symlinks=True)
    scripts = tmp_path / "venv" / "bin"
    (packages,) = (tmp_path / "venv" / "lib").glob("*/site-packages")
    install = ["install", "--no-deps", f"git+{repository.as_uri()}"]
    run(Path(sysconfig.get_path("scripts")) / "pip", "--python", scripts / "python", *install)
    shutil.rmtree(repository)
    # This lends the tests' own libraries, but not the checkout: Python reads no .pth file in a folder named so.
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib") + os.linesep)
    where = run(scripts / "python", "-c", "import sectora_worker as w, sectora as s; print(w.__file__, s.__file__)")
    assert where.count(str(packages)) == 2
    assert "--concurrency" in run(scripts / "sectora-worker", "--help")

    with embedded(tmp_path) as site:
        site.server.command = [scripts / "sectora", "serve", "--no-browser"]
        site.start()
        assets = re.findall(r'(?:src|href)="(/assets/[^"]+)"', site.api.get(f"{site.url}/").text)
        assert any(asset.endswith(".js") for asset in assets)
        assert {site.api.get(site.url + asset).status_code for asset in assets} == {200}
        network = site.api.upload(grid(3).text().encode())
        assert site.api.inspected(network)["status"] == "ready"
        study = site.api.start(network, districts=2, effort="quick")
        design = site.api.result(study)["suggested"]
        # The report needs the package's templates and its Spanish, which are not Python files.
        report = site.api.get(f"/studies/{study}/designs/{design}/export", params={"format": "html", "language": "es"})
        assert 'lang="es"' in report.text
