"""What commit 5e65afd stored still opens, and says what it said. The data's folder has a README."""

import gzip
import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from alembic import command
from sqlalchemy import inspect

from sectora.store import schema
from sectora.store.backup import restore_backup, write_backup
from sectora.store.database import Database
from tests.service.installation import embedded

RELEASE = Path(__file__).parent / "release_5e65afd"
THEN = json.loads(gzip.decompress((RELEASE / "expected.json.gz").read_bytes()))

pytestmark = pytest.mark.slow


def assert_holds(now, then, place, tolerance=0):
    """Everything that was there is there still. Objects may have gained fields."""
    if isinstance(then, dict):
        for name, value in then.items():
            assert name in now, f"{place} has lost {name}"
            assert_holds(now[name], value, f"{place}.{name}", tolerance)
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for index, value in enumerate(then):
            assert_holds(now[index], value, f"{place}[{index}]", tolerance)
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=tolerance, abs=tolerance), place
    else:
        assert now == then, place


@pytest.fixture(scope="module", params=["database", "backup to sqlite", "backup to postgres"])
def upgraded(request, tmp_path_factory):
    """Today's API on the release's data, with its user logged in."""
    folder = tmp_path_factory.mktemp("upgraded")
    file = folder / "sectora.db"
    settings = {"data": folder, "concurrency": 1}
    if request.param == "backup to postgres":
        settings["database_url"] = request.getfixturevalue("postgres").new_database()
    if request.param == "database":
        file.write_bytes(gzip.decompress((RELEASE / "sectora.db.gz").read_bytes()))
    else:
        database = Database(settings.get("database_url", f"sqlite:///{file}"))
        restore_backup(database, RELEASE / "backup.zip")
        database.close()
    with embedded(folder, **settings) as site:
        site.start()
        site.api.post("/session", json=THEN["login"]).raise_for_status()
        yield site.api


def test_the_migrations_build_the_schema_that_the_release_built(tmp_path):
    def described(database):
        inspector = inspect(database.engine)
        parts = ("columns", "pk_constraint", "foreign_keys", "unique_constraints", "indexes")
        found = {part: getattr(inspector, f"get_multi_{part}")() for part in parts}
        database.close()
        return json.dumps({part: sorted(found[part].items()) for part in parts}, default=str, indent=0)

    (tmp_path / "then.db").write_bytes(gzip.decompress((RELEASE / "sectora.db.gz").read_bytes()))
    now = Database(f"sqlite:///{tmp_path}/now.db")
    with schema.altering(now) as connection:
        command.upgrade(schema.alembic_config(connection), "0002")
    assert described(now) == described(Database(f"sqlite:///{tmp_path}/then.db"))


def test_figures_and_sentences_are_as_they_were(upgraded):
    for path, answer in THEN["answers"].items():
        assert_holds(upgraded.read(path), answer, path)


def test_exports_are_the_same_byte_for_byte(upgraded):
    digests = {path: hashlib.sha256(upgraded.get(f"{path}/export").content).hexdigest() for path in THEN["exports"]}
    assert digests == THEN["exports"]


def test_a_network_of_the_release_takes_an_import_and_its_designs_stay_as_they_were(upgraded):
    network = next(each["id"] for each in upgraded.read("/networks")["items"] if each["editable"])
    records = f"/networks/{network}/records"
    assert upgraded.read(records) == []
    junction = upgraded.read(f"/networks/{network}/map")["node_ids"][0]
    file = {"file": ("customers.csv", f"junction,connections\n{junction},12".encode())}
    upgraded.put(f"{records}/customers", files=file).raise_for_status()
    assert upgraded.read(f"{records}/customers") == {junction: 12}
    test_exports_are_the_same_byte_for_byte(upgraded)


def without_leakage(value):
    if isinstance(value, list):
        return [without_leakage(each) for each in value]
    if not isinstance(value, dict):
        return value
    of_leakage = ("leakage_", "saving_per_year", "payback_years")
    return {name: without_leakage(each) for name, each in value.items() if not name.startswith(of_leakage)}


def test_an_edit_of_a_stored_design_is_judged_as_it_was(upgraded):
    assert {check["verdict"]["valid"] for check in THEN["checks"]} == {True, False}
    for check in THEN["checks"]:
        verdict = upgraded.post(f"{check['design']}/check", json={"edits": check["edits"]}).json()
        then = check["verdict"]
        if then["design"]["metrics"]["leakage_m3_per_day"] < 0:  # The release counted water that leaks draw in.
            assert not then["valid"] and verdict["design"]["metrics"]["leakage_m3_per_day"] > 0
            then = without_leakage(then)
        # EPANET runs again, and another processor may round differently.
        assert_holds(verdict, then, check["design"], tolerance=0.011)


@pytest.mark.parametrize("kind", ["districts", "pressure", "renewal"])
def test_a_result_folder_still_gives_its_design_and_a_report(kind, tmp_path):
    shutil.unpack_archive(RELEASE / "results.zip", tmp_path)
    arguments = [RELEASE / "town.inp", tmp_path / kind, "d1", tmp_path / "d1.inp", tmp_path / "d1.html"]
    subprocess.run([sys.executable, "-m", "sectora", "export", *arguments], check=True)
    assert (tmp_path / "d1.inp").read_bytes() == (tmp_path / kind / "designs" / "d1.inp").read_bytes()
    assert "<html" in (tmp_path / "d1.html").read_text(encoding="utf-8")


def test_a_backup_of_the_release_is_replaced_by_a_new_one(tmp_path):
    file = Path(shutil.copy(RELEASE / "backup.zip", tmp_path))
    database = Database(f"sqlite:///{tmp_path}/now.db")
    schema.migrate(database)
    write_backup(database, file)
    assert str(restore_backup(database, file)) == "users: 0, networks: 0, studies: 0"
    database.close()
