"""What the reader asks where a table could be read in two ways, and the choices that answer it."""

from collections.abc import Iterable, Mapping, Sequence

from sectora.errors import InputError
from sectora.messages import Message

Choices = Mapping[str, str]
"""The user's word on `sheet`, on `decimal`, on a column by its name, or on its unit by `NAME_unit`."""


class Question(InputError):
    """A refusal that is lifted by giving the choice named `choice` one of the `answers`."""

    def __init__(self, message: str, choice: str, answers: Sequence[str]) -> None:
        super().__init__(message)
        self.choice = choice
        self.answers = answers


def parse_choices(texts: Iterable[str]) -> dict[str, str]:
    """Choices from texts such as `pipe=B`."""
    choices = {}
    for text in texts:
        name, _, answer = text.partition("=")
        if not answer:
            raise InputError(Message("tables.not_a_choice", text=text))
        choices[name] = answer
    return choices
