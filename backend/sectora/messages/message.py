"""A sentence that knows its code and its values."""

import math
from collections.abc import Collection
from typing import Any, Self

from sectora.messages.wording import PLACEHOLDER, SI, IdList, Value, Wording, Writer, catalogue

_MOST_IDS_KEPT = 10
_ENGLISH = Writer("en", SI)


class Message(str):
    """The English text, in SI, of a template in the catalogue. `str(error)` keeps an exception's Message."""

    code: str
    values: dict[str, Value]

    def __new__(cls, code: str, /, **given: object) -> Self:
        kinds = {name: kind for name, kind, _ in PLACEHOLDER.findall(catalogue("en")[code])}
        values = {name: _value(given[name], kind) for name, kind in kinds.items()}
        return cls.restore(_ENGLISH.word(code, values), Wording(code=code, values=values))

    @classmethod
    def restore(cls, text: str, wording: Wording) -> Self:
        """A message as it was stored. It keeps its text, whatever has become of its template."""
        message = str.__new__(cls, text)
        message.code = wording.code
        message.values = wording.values
        return message

    @property
    def wording(self) -> Wording:
        return Wording(code=self.code, values=self.values)

    def __str__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (str.__str__(self), self.wording)


def _value(given: Any, kind: str) -> Value:  # noqa: ANN401
    """What is kept of a placeholder's value: only what JSON can hold."""
    if isinstance(given, Message):
        return given.wording
    if not kind or isinstance(given, str):
        return _text(given)
    if isinstance(given, Collection):
        return IdList(first=[_text(name) for name in list(given)[:_MOST_IDS_KEPT]], count=len(given))
    if not math.isfinite(given):
        return str(given)
    return float(given)


def _text(given: object) -> str:
    """The user's text, less the lone surrogates that UTF-8 cannot write."""
    return str(given).encode(errors="replace").decode()


def joined(*sentences: str | None, lines: bool = False) -> str:
    """Several sentences as one message, with a blank or a line break between them. Empty ones are left out."""
    parts = [sentence for sentence in sentences if sentence]
    if len(parts) <= 1:
        return parts[0] if parts else ""
    half = len(parts) // 2  # Halving keeps the nesting shallow.
    first = joined(*parts[:half], lines=lines)
    second = joined(*parts[half:], lines=lines)
    if lines:
        return Message("common.lines", first=first, second=second)
    return Message("common.sentences", first=first, second=second)
