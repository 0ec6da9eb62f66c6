"""An installation as one zip archive: a manifest, and each table as JSON lines.

Tables are read as the database has them, not as this release's models do. So a release can back up a database
before upgrading it, and can restore any earlier backup: it rebuilds that schema, fills it, and migrates.
"""

import base64
import json
import os
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Literal

from alembic import command
from pydantic import BaseModel
from sqlalchemy import Connection, LargeBinary, MetaData, Table, func, select

from sectora.errors import InputError
from sectora.store import schema
from sectora.store.database import Database
from sectora.store.errors import ConflictError

_MANIFEST = "manifest.json"
_TRANSIENT = {"alembic_version", "login_attempts", "workers"}


class Manifest(BaseModel):
    """What an archive holds."""

    format: Literal["sectora-backup-1"] = "sectora-backup-1"
    revision: str
    rows: dict[str, int]
    checksums: dict[str, int] | None = None
    """The CRC-32 of each table's file, as written. Release 0.1 kept none."""

    def __str__(self) -> str:
        return ", ".join(f"{table}: {self.rows[table]}" for table in ("users", "networks", "studies"))


def _reflect(connection: Connection) -> MetaData:
    metadata = MetaData()
    metadata.reflect(connection)
    return metadata


def _tables(connection: Connection) -> list[Table]:
    """Those worth keeping, each after the ones that it refers to."""
    return [table for table in _reflect(connection).sorted_tables if table.name not in _TRANSIENT]


def _count(connection: Connection, table: Table) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()


@contextmanager
def _output(path: Path | None) -> Iterator[IO[bytes]]:
    """A private file that takes the name only once it is whole, so that a failure spoils no earlier backup."""
    if path is None:
        yield sys.stdout.buffer
        return
    path = Path(os.path.realpath(path))
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".sectora-") as folder:
        partial = Path(folder) / "backup"
        partial.touch(mode=0o600)
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)


@contextmanager
def _input(path: Path | None) -> Iterator[IO[bytes]]:
    with path.open("rb") if path else tempfile.TemporaryFile() as file:
        if path is None:
            shutil.copyfileobj(sys.stdin.buffer, file)  # A zip archive is read from its end.
        yield file


def _dump(connection: Connection, table: Table, archive: zipfile.ZipFile) -> None:
    with archive.open(f"{table.name}.jsonl", "w", force_zip64=True) as lines:
        for row in connection.execute(select(table).execution_options(yield_per=1)).mappings():
            lines.write(json.dumps(dict(row), default=lambda data: base64.b64encode(data).decode()).encode() + b"\n")


def _load(connection: Connection, table: Table, archive: zipfile.ZipFile) -> None:
    binary = [column.name for column in table.columns if isinstance(column.type, LargeBinary)]
    with archive.open(f"{table.name}.jsonl") as lines:
        for row in map(json.loads, lines):
            decoded = {name: base64.b64decode(row[name]) for name in binary if row[name] is not None}
            connection.execute(table.insert(), row | decoded)


def _checksums(archive: zipfile.ZipFile) -> dict[str, int]:
    return {member.filename: member.CRC for member in archive.infolist() if member.filename != _MANIFEST}


def _is_unchanged_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = Manifest.model_validate_json(archive.read(_MANIFEST))
            found = _checksums(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError):
        return False
    has_its_tables = found.keys() == {f"{table}.jsonl" for table in manifest.rows}
    return "format" in manifest.model_fields_set and has_its_tables and manifest.checksums in (None, found)


def _check_replaceable(path: Path, overwrite: bool) -> None:
    if not path.exists():
        return
    if not (path.is_file() and zipfile.is_zipfile(path)):
        raise InputError(f"{path} exists and is not a backup, so it was left alone.")
    if not os.access(path, os.W_OK):
        raise InputError(f"{path} is read-only, so it was left alone.")
    if not (overwrite or _is_unchanged_backup(path)):
        raise InputError(
            f"{path} is not a backup as Sectora wrote it, so it was left alone. "
            "Choose another name, or replace it with --overwrite."
        )


def write_backup(database: Database, path: Path | None, *, overwrite: bool = False) -> Manifest:
    """Save the database as it is at one instant, to a file or else to standard output."""
    with database.reader.connect() as connection:
        revision = schema.revision_of(connection)
        if revision is None:
            raise InputError("There is nothing to back up here. Check --data or SECTORA_DATABASE_URL.")
        tables = _tables(connection)
        manifest = Manifest(revision=revision, rows={table.name: _count(connection, table) for table in tables})
        try:
            if path:
                _check_replaceable(path, overwrite)
            with _output(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for table in tables:
                    _dump(connection, table, archive)
                manifest.checksums = _checksums(archive)
                archive.writestr(_MANIFEST, manifest.model_dump_json())
        except OSError as error:
            raise InputError(f"Cannot write {path or 'the backup'}: {error.strerror}.") from None
    return manifest


def _restore(database: Database, archive: zipfile.ZipFile) -> Manifest:
    manifest = Manifest.model_validate_json(archive.read(_MANIFEST))
    if manifest.revision not in schema.known_revisions():
        raise InputError("The backup was made by a later release of Sectora. Upgrade to restore it.")
    with schema.altering(database) as connection:
        if any(_count(connection, table) for table in _tables(connection)):
            raise ConflictError("This installation already holds data. Restore into an empty database or folder.")
        config = schema.alembic_config(connection)
        if schema.revision_of(connection) not in (None, manifest.revision):
            _reflect(connection).drop_all(connection)
        command.upgrade(config, manifest.revision)
        for table in _tables(connection):
            _load(connection, table, archive)
        command.upgrade(config, "head")
    return manifest


def restore_backup(database: Database, path: Path | None) -> Manifest:
    """Load a file, or else standard input, into an empty database; all of it or nothing."""
    name = path or "The input"
    try:
        with _input(path) as file, zipfile.ZipFile(file) as archive:
            return _restore(database, archive)
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError):
        raise InputError(f"{name} is not a Sectora backup, or is damaged. Nothing was restored.") from None
