"""The import report: what was repaired, what is doubtful, and what stops a file from being read."""

from collections.abc import Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from sectora.errors import InputError

Severity = Literal["repair", "warning", "error"]


class Finding(BaseModel):
    """One entry of the import report."""

    model_config = ConfigDict(frozen=True)

    severity: Severity
    code: str = Field(description="The kind of finding, such as decimal_comma")
    message: str
    line: int | None = Field(default=None, description="Counted from 1; null when the whole file is meant")
    text: str | None = Field(default=None, description="The line as it stands in the file")

    def __str__(self) -> str:
        where = "" if self.line is None else f"Line {self.line}: "
        return where + self.message + (f"\n    {self.text}" if self.text else "")


class UnreadableFileError(InputError):
    """A file that was refused. `findings` holds every problem found in it."""

    def __init__(self, name: str, findings: Sequence[Finding]) -> None:
        super().__init__(name, tuple(findings))
        self.name = name
        self.findings = tuple(findings)

    def __str__(self) -> str:
        separator = " " if len(self.findings) == 1 else "\n"
        return separator.join([f"{self.name} cannot be read.", *map(str, self.findings)])
