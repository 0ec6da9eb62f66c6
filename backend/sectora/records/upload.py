"""A user's file, the limits on it, and the choices that say how to read it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pydantic import BaseModel, Field

from sectora.errors import InputError
from sectora.messages import Message
from sectora.tables import Question
from sectora.tables.cells import has, words_of
from sectora.tables.questions import Choices

MAX_BYTES = 500_000_000
"""Of a layer, and of a zip archive once unpacked."""
MAX_FEATURES = 2_000_000
NO_FIELD = "none"

_MOST_ANSWERS = 200


class Choice(BaseModel):
    """Something about a file that can be chosen, such as its layer."""

    name: str = Field(description="Choose with NAME=ANSWER")
    answer: str | None = Field(description="What was taken; null if that is the open question")
    answers: list[str]


@dataclass(frozen=True)
class Upload:
    """A file's name is only ever shown: its format is told by its content."""

    name: str
    data: bytes
    choices: Choices = field(default_factory=dict)
    made: list[Choice] = field(default_factory=list)
    """The choices that reading has made so far, or has taken from the user."""

    def check_count(self, features: int) -> None:
        if features > MAX_FEATURES:
            raise InputError(Message("records.too_many", name=self.name, count=features, maximum=MAX_FEATURES))

    def check_size(self, size: int) -> None:
        if size > MAX_BYTES:
            raise InputError(Message("records.too_large", name=self.name, megabytes=MAX_BYTES / 1e6))

    def choose(self, name: str, answers: Sequence[str], likely: Sequence[str], question: str) -> str:
        """The user's answer, or else the only likely one. `question` is the code of what to ask otherwise."""
        if name in self.choices:
            likely = [answer for answer in answers if answer == self.choices[name]]
        shown = list(answers[:_MOST_ANSWERS])
        if len(likely) != 1:
            raise Question(Message(question, name=self.name, answers=shown), name, shown)
        self.made.append(Choice(name=name, answer=likely[0], answers=shown))
        return likely[0]


def best_named(names: Sequence[str], *patterns: str) -> list[str]:
    """The names whose words match the first pattern that any does."""
    tiers = ([name for name in names if has(pattern, words_of(name))] for pattern in patterns)
    return next(filter(None, tiers), [])
