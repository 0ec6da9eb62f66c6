"""The tables. Times are Unix seconds and ids are text, so that rows copy unchanged between databases."""

import secrets
from typing import Any, ClassVar, Literal

from sqlalchemy import Dialect, Double, ForeignKey, Index, MetaData, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

from sectora.messages import Message, Sentence, Worded
from sectora.records import RecordKind

Status = Literal["queued", "running", "done", "failed", "cancelled"]
Lane = Literal["inspection", "chain"]
CredentialKind = Literal["session", "token"]
UNFINISHED: tuple[Status, ...] = ("queued", "running")
_MESSAGE_MARK = "\x1e"  # A control character, so no plain sentence begins with it.


class _Text(TypeDecorator[str]):
    """Text without what Postgres cannot hold: NUL, and halves of surrogate pairs."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return None if value is None else value.encode(errors="replace").decode().replace("\0", "\ufffd")


class _StoredMessage(Worded):
    text: Sentence


class _Sentence(_Text):
    """Text that may be a Message. That is stored with its code and values, as JSON after `_MESSAGE_MARK`."""

    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        if isinstance(value, Message):
            return _MESSAGE_MARK + _StoredMessage(text=value).model_dump_json()
        return super().process_bind_param(value, dialect)

    def process_result_value(self, value: str | None, dialect: Dialect) -> str | None:
        if value and value.startswith(_MESSAGE_MARK):
            return _StoredMessage.model_validate_json(value.removeprefix(_MESSAGE_MARK)).text
        return value


def new_id() -> str:
    """An id that cannot be guessed."""
    return secrets.token_hex(12)


class Base(DeclarativeBase):
    """Names every constraint, as SQLite needs in order to alter one."""

    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: _Text,
        float: Double,
        Status: Text,
        Lane: Text,
        CredentialKind: Text,
        RecordKind: Text,
    }


class UserRow(Base):
    """An account."""

    __tablename__ = "users"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    name: Mapped[str] = mapped_column(unique=True)
    password_hash: Mapped[str]
    created_at: Mapped[float]


class CredentialRow(Base):
    """A browser's session or a script's token. Only the digest of its secret is kept."""

    __tablename__ = "credentials"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    user_id: Mapped[str] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    kind: Mapped[CredentialKind]
    name: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[float]
    expires_at: Mapped[float | None]


class LoginAttemptRow(Base):
    """A recent login that has not succeeded."""

    __tablename__ = "login_attempts"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    name: Mapped[str]
    address: Mapped[str]
    created_at: Mapped[float]


class NetworkRow(Base):
    """An uploaded network. Whatever changes its studies or jobs locks this row first."""

    __tablename__ = "networks"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    owner_id: Mapped[str | None] = mapped_column(ForeignKey("users.id"), index=True)
    shared: Mapped[bool] = mapped_column(default=False)
    name: Mapped[str]
    filename: Mapped[str]
    links: Mapped[int]
    created_at: Mapped[float]
    facts: Mapped[bytes]
    # Of a network made from a design: the id of the upload that its line began with, which may be gone.
    family: Mapped[str | None] = mapped_column(index=True)
    origin: Mapped[bytes | None]
    crs: Mapped[str | None]
    crs_name: Mapped[str | None]

    owner: Mapped[UserRow | None] = relationship()


class NetworkPartRow(Base):
    """One of a network's bulky parts: its file, import report, map or inspection."""

    __tablename__ = "network_parts"

    network_id: Mapped[str] = mapped_column(ForeignKey("networks.id", ondelete="CASCADE"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class RecordRow(Base):
    """An import of the utility's records. `match` says how well it fitted the network."""

    __tablename__ = "records"

    network_id: Mapped[str] = mapped_column(ForeignKey("networks.id", ondelete="CASCADE"), primary_key=True)
    kind: Mapped[RecordKind] = mapped_column(primary_key=True)
    name: Mapped[str]
    sha256: Mapped[str]
    created_at: Mapped[float]
    match: Mapped[bytes | None]
    content: Mapped[bytes] = mapped_column(deferred=True)


class StudyRow(Base):
    """A study. `outline` is its merged front, without anything that grows with the network."""

    __tablename__ = "studies"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    network_id: Mapped[str] = mapped_column(ForeignKey("networks.id", ondelete="CASCADE"), index=True)
    owner_id: Mapped[str | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    name: Mapped[str]
    kind: Mapped[str]
    parameters: Mapped[bytes]
    status: Mapped[Status] = mapped_column(default="queued", index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    stage: Mapped[str] = mapped_column(_Sentence)
    error: Mapped[str | None] = mapped_column(_Sentence)
    designs: Mapped[int] = mapped_column(default=0)
    revision: Mapped[int] = mapped_column(default=0)
    created_at: Mapped[float]
    started_at: Mapped[float | None]
    finished_at: Mapped[float | None]
    outline: Mapped[bytes | None] = mapped_column(deferred=True)
    # The names of the imports that it took, and its own copy of those that its parameters name only by a digest.
    used_records: Mapped[bytes | None]
    record_values: Mapped[bytes | None] = mapped_column(deferred=True)

    network: Mapped[NetworkRow] = relationship()
    owner: Mapped[UserRow | None] = relationship()


class JobRow(Base):
    """A network's inspection, or one chain of a study. Only the holder of `lease` may report on it."""

    __tablename__ = "jobs"
    __table_args__ = (Index(None, "status", "lane"),)

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    lane: Mapped[Lane]
    network_id: Mapped[str] = mapped_column(ForeignKey("networks.id", ondelete="CASCADE"), index=True)
    study_id: Mapped[str | None] = mapped_column(ForeignKey("studies.id", ondelete="CASCADE"), index=True)
    chain: Mapped[int] = mapped_column(default=0)
    rank: Mapped[float]
    status: Mapped[Status] = mapped_column(default="queued")
    interruptions: Mapped[int] = mapped_column(default=0)
    lease: Mapped[str | None]
    lease_until: Mapped[float | None]
    progress: Mapped[float] = mapped_column(default=0.0)
    stage: Mapped[str] = mapped_column(_Sentence, default="")
    error: Mapped[str | None] = mapped_column(_Sentence)
    outline: Mapped[bytes | None] = mapped_column(deferred=True)

    study: Mapped[StudyRow | None] = relationship()


class ReportRow(Base):
    """A design that a chain found, in full; or, under the key `original`, the rest of that chain's result."""

    __tablename__ = "reports"

    study_id: Mapped[str] = mapped_column(ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    chain: Mapped[int] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class OwnDesignRow(Base):
    """A design that a user made by editing another. `point` is what the front shows of it."""

    __tablename__ = "own_designs"

    study_id: Mapped[str] = mapped_column(ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int]
    owner_id: Mapped[str | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    parent: Mapped[str]
    point: Mapped[bytes]
    content: Mapped[bytes] = mapped_column(deferred=True)


class MarkRow(Base):
    """The name and the star of a design, found or edited."""

    __tablename__ = "marks"

    study_id: Mapped[str] = mapped_column(ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str | None]
    starred: Mapped[bool]


class WorkerRow(Base):
    """A process that runs chains, for as long as it keeps its heartbeat."""

    __tablename__ = "workers"

    id: Mapped[str] = mapped_column(primary_key=True)
    host: Mapped[str]
    alive_until: Mapped[float]
