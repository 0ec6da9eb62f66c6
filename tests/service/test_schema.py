from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import MetaData, select

from sectora.design.report import Objective
from sectora.errors import InputError
from sectora.store import designs, documents, networks, queue, schema
from sectora.store.access import SOLE_USER
from sectora.store.database import Database
from sectora.store.records import DesignChange
from sectora.store.tables import Base
from tests.service.rows import add_network, add_study, found


def test_the_migrations_match_the_models(database):
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_servers_that_start_together_migrate_once(postgres):
    database = Database(postgres.new_database())
    assert not schema.is_current(database)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(schema.migrate, [database] * 3))
    assert schema.is_current(database)
    database.close()


def test_what_the_first_schema_held_opens_after_upgrading(database, postgres, tmp_path):
    network = add_network(database)
    study = add_study(database, network)
    queue.finish(database, queue.claim(database, "chain", 60), found((1, 0.9), (2, 0.5)))
    old = Database(f"sqlite:///{tmp_path}/old.db" if database.is_sqlite else postgres.new_database())
    with schema.altering(old) as connection, database.reader.connect() as present:
        command.upgrade(schema.alembic_config(connection), "0001")
        tables = MetaData()
        tables.reflect(connection)
        for table in (each for each in tables.sorted_tables if each.name in Base.metadata.tables):
            for row in present.execute(select(table)).mappings():
                connection.execute(table.insert(), dict(row))
    assert not schema.is_current(old)
    schema.migrate(old)
    assert networks.family(old, SOLE_USER, network) == networks.family(database, SOLE_USER, network)
    assert designs.front(old, SOLE_USER, study) == designs.front(database, SOLE_USER, study)
    assert designs.mark(old, SOLE_USER, study, "d2", DesignChange(starred=True)).key == "2:0.5"
    old.close()


def test_a_later_releases_data_is_left_alone(database):
    with database.engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    for use in (schema.migrate, schema.is_current):
        with pytest.raises(InputError, match="later release"):
            use(database)
    with pytest.raises(InputError, match="later release"):
        documents.unpack(Objective, b"\xff" + documents.pack(Objective(metric="gini"))[1:])


def test_a_stored_document_opens_after_its_model_gains_a_field():
    class Later(Objective):
        weight: float = 1.0

    assert documents.unpack(Later, documents.pack(Objective(metric="gini"))) == Later(metric="gini")
