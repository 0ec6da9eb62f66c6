"""An installation's settings, each read from the environment as SECTORA_ and its name in capitals."""

import logging
import os
import re
from pathlib import Path

import platformdirs
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from sqlalchemy import URL

from sectora.errors import InputError
from sectora.jobs.broker_url import parse_broker_url
from sectora.network import MAX_BYTES
from sectora.store.database import Database
from sectora.study.running import usable_cores

MEGABYTE = 2**20

# The origin goes into a security policy, so it is held to a plain host and port.
_TILE_URL = re.compile(
    r"(?P<origin>https?://[A-Za-z0-9][A-Za-z0-9.-]*(:[0-9]{1,5})?)/(?=.*\{z})(?=.*\{x})(?=.*\{y})\S+"
)


class Settings(BaseModel):
    """docs/deployment.md describes each."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    data: Path = Field(default_factory=lambda: platformdirs.user_data_path("sectora"))
    database_url: str | None = Field(default=None, repr=False)
    broker_url: str | None = Field(default=None, repr=False)
    concurrency: int = Field(default_factory=usable_cores, ge=1)
    max_upload_mb: int = Field(default=MAX_BYTES // MEGABYTE, ge=1, le=MAX_BYTES // MEGABYTE)
    max_queued_studies: int = Field(default=20, ge=1)
    time_limit_s: float = Field(default=6 * 3600, gt=0)
    memory_limit_mb: int = Field(default=8192, ge=1)
    lease_s: float = Field(default=20, ge=1)
    tile_url: str | None = Field(default=None, repr=False)
    tile_attribution: str = ""

    @classmethod
    def from_environment(cls, **overrides: object) -> "Settings":
        """Read the environment. An override wins, unless it is None; an empty variable counts as unset."""
        found = {name: value for name in cls.model_fields if (value := os.environ.get(f"SECTORA_{name.upper()}"))}
        try:
            settings = cls.model_validate(found | {k: v for k, v in overrides.items() if v is not None})
        except ValidationError as error:
            problems = (f"SECTORA_{str(problem['loc'][0]).upper()}: {problem['msg']}." for problem in error.errors())
            raise InputError(" ".join(problems)) from None
        if settings.broker_url:
            parse_broker_url(settings.broker_url)
        if settings.broker_url and not settings.database_url:
            raise InputError(
                "SECTORA_BROKER_URL needs SECTORA_DATABASE_URL too: workers take their jobs from Postgres."
            )
        if settings.tile_url and not settings.tile_origin:
            raise InputError("SECTORA_TILE_URL should look like https://host/{z}/{x}/{y}.png, with one host.")
        return settings

    @property
    def tile_origin(self) -> str | None:
        """The one other site that the page may load from."""
        found = _TILE_URL.fullmatch(self.tile_url or "")
        return found["origin"] if found else None

    @property
    def heartbeat_s(self) -> float:
        """How often leases are renewed, and lost and waiting jobs looked for."""
        return self.lease_s / 5

    @property
    def folder(self) -> Path:
        """Where the embedded database lies."""
        return self.data.expanduser().absolute()

    def open_database(self) -> Database:
        """The database at the URL, or else a file in the data folder that only this user can read."""
        if self.database_url:
            return Database(self.database_url)
        file = self.folder / "sectora.db"
        try:
            file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not file.exists():
                file.touch(mode=0o600)
        except OSError as error:
            raise InputError(f"Cannot keep data in {file.parent}: {error.strerror}.") from None
        return Database(URL.create("sqlite", database=str(file)).render_as_string())


def start_logging() -> None:
    """Log Sectora's events, and the libraries' warnings, to standard error."""
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("sectora").setLevel(logging.INFO)
