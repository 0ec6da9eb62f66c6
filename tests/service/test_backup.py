import stat
import zipfile

import pytest
from sqlalchemy import select

from sectora.errors import InputError
from sectora.store import accounts, credentials, designs, imports, networks, queue, schema
from sectora.store.backup import restore_backup, write_backup
from sectora.store.database import Database
from sectora.store.records import Origin
from sectora.store.tables import Base
from tests.service.installation import PASSWORD, distributed, embedded
from tests.service.rows import add_network, add_study, found


def fill(database):
    accounts.add(database, "owner", PASSWORD)
    viewer, _ = credentials.log_in(database, "owner", PASSWORD, "127.0.0.1")
    network = add_network(database, viewer)
    study = add_study(database, network, chains=2, viewer=viewer)
    queue.finish(database, queue.claim(database, "chain", 60), found((1, 0.9), (2, 0.5)))
    designs.add(database, viewer, study, found((3, 0.7)).join().designs[0], "1:0.9", "Mine")
    imports.put(database, viewer, network, "customers", "billing.gpkg", b'{"A":3}')
    networks.change(database, viewer, network, crs="EPSG:3857", crs_name="Mercator")
    add_network(database, viewer, origin=Origin(network_id=network, study_id=study, design="3:0.7", label="Mine"))


def rows(database):
    with database.read() as session:
        tables = Base.metadata.sorted_tables
        return {table.name: {tuple(row) for row in session.execute(select(table))} for table in tables}


@pytest.fixture
def archive(database, tmp_path):
    fill(database)
    write_backup(database, tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.fixture
def other(database, postgres, tmp_path):
    """A new database of the other kind."""
    other = Database(postgres.new_database() if database.is_sqlite else f"sqlite:///{tmp_path}/b.db")
    yield other
    other.close()


def test_every_row_moves_to_the_other_kind_of_database(database, archive, other):
    assert str(restore_backup(other, archive)) == "users: 1, networks: 2, studies: 1"
    assert all(rows(other)[table] for table in ("own_designs", "marks", "records"))
    assert rows(other) == rows(database) and schema.is_current(other)
    assert stat.S_IMODE(archive.stat().st_mode) == 0o600


def test_restoring_never_overwrites(database, archive):
    before = rows(database)
    with pytest.raises(InputError, match="already holds data"):
        restore_backup(database, archive)
    assert rows(database) == before


def test_a_damaged_backup_restores_nothing(archive, other, tmp_path):
    with zipfile.ZipFile(archive) as whole, zipfile.ZipFile(tmp_path / "part.zip", "w") as part:
        for name in set(whole.namelist()) - {"reports.jsonl"}:
            part.writestr(name, whole.read(name))
    (tmp_path / "cut.zip").write_bytes(archive.read_bytes()[:-100])
    schema.migrate(other)
    for name in ("part.zip", "cut.zip"):
        with pytest.raises(InputError, match="damaged"):
            restore_backup(other, tmp_path / name)
        assert not any(rows(other).values())


def test_a_backup_replaces_no_other_kind_of_file(database, tmp_path):
    (tmp_path / "town.inp").write_text("[TITLE]")
    with pytest.raises(InputError, match="left alone"):
        write_backup(database, tmp_path / "town.inp")
    assert (tmp_path / "town.inp").read_text() == "[TITLE]"


def test_a_backup_replaces_an_unchanged_backup_and_no_other_zip(database, archive, tmp_path):
    write_backup(database, archive)
    with zipfile.ZipFile(archive) as whole:
        members = {name: whole.read(name) for name in whole.namelist()}
    others = {
        "models.zip": {"town.inp": "[TITLE]"},
        "app.zip": {"manifest.json": '{"name": "app"}'},
        "added_to.zip": members | {"notes.txt": "mine"},
        "edited.zip": members | {"users.jsonl": ""},
    }
    for name, content in others.items():
        with zipfile.ZipFile(tmp_path / name, "w") as other:
            for member, text in content.items():
                other.writestr(member, text)
        before = (tmp_path / name).read_bytes()
        with pytest.raises(InputError, match="left alone"):
            write_backup(database, tmp_path / name)
        assert (tmp_path / name).read_bytes() == before
    write_backup(database, tmp_path / "models.zip", overwrite=True)
    assert set(zipfile.ZipFile(tmp_path / "models.zip").namelist()) == members.keys()


def test_an_engineers_running_installation_becomes_the_teams(tmp_path, postgres, town):
    with embedded(tmp_path / "laptop") as laptop, distributed(tmp_path, postgres, workers=0) as server:
        laptop.start()
        network = laptop.api.upload(town)
        study = laptop.api.start(network, effort="quick")
        laptop.api.result(study)
        laptop.api.inspected(network)
        assert laptop.run("users", "add", "owner", stdin=PASSWORD.encode()).returncode == 0
        assert laptop.api.get("/networks").status_code == 401

        saved = laptop.run("backup", "-")
        assert (saved.returncode, server.run("restore", "-", stdin=saved.stdout).returncode) == (0, 0)
        server.start()
        here, there = laptop.client("owner"), server.client("owner")
        for part in ("", "/file", "/map", "/inspection"):
            assert there.get(f"/networks/{network}{part}").content == here.get(f"/networks/{network}{part}").content
        for part in ("front", "result", "designs/d1/export"):
            assert there.get(f"/studies/{study}/{part}").content == here.get(f"/studies/{study}/{part}").content
        assert there.read(f"/studies/{study}")["status"] == "done"
