"""The import report: what was repaired, what is doubtful, and what stops a file from being read."""

from collections.abc import Sequence
from typing import Literal

from pydantic import ConfigDict, Field

from sectora.errors import InputError
from sectora.messages import Message, Sentence, Worded, joined

Severity = Literal["repair", "warning", "error"]


class Finding(Worded):
    """One entry of the import report."""

    model_config = ConfigDict(frozen=True)

    severity: Severity
    code: str = Field(description="The kind of finding, such as decimal_comma")
    message: Sentence
    line: int | None = Field(default=None, description="Counted from 1; null when the whole file is meant")
    text: str | None = Field(default=None, description="The line as it stands in the file")

    def __hash__(self) -> int:
        return hash((self.code, self.message, self.line))  # pydantic's own would fail on `messages`

    def __str__(self) -> str:
        if self.line is None:
            return self.message
        located = Message("files.at_line", line=self.line, finding=self.message)
        return joined(located, self.text and f"    {self.text}", lines=True)


class UnreadableFileError(InputError):
    """A file that was refused. `findings` holds every problem found in it."""

    def __init__(self, name: str, findings: Sequence[Finding]) -> None:
        super().__init__(name, tuple(findings))
        self.name = name
        self.findings = tuple(findings)

    def __str__(self) -> str:
        heading = Message("files.unreadable", name=self.name)
        return joined(heading, *map(str, self.findings), lines=len(self.findings) != 1)
