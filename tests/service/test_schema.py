from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from sectora.design.report import Objective
from sectora.errors import InputError
from sectora.store import documents, schema
from sectora.store.database import Database
from sectora.store.tables import Base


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
