"""The parameters that all studies take."""

from typing import Literal

from pydantic import Field, field_validator

from sectora.design.rules import Criteria
from sectora.messages import Message

EffortLevel = Literal["quick", "standard", "thorough"]


class StudyParameters(Criteria):
    """The criteria of all rules, and how to search. None stands for a default drawn from the model."""

    seed: int = Field(default=0, ge=0, lt=2**31)
    """The same seed repeats a run exactly."""
    effort: EffortLevel = "standard"
    """How long to search."""
    currency: str | None = Field(default=None, min_length=1, max_length=12, json_schema_extra={"group": "Prices"})
    """The name or sign of the prices' currency, such as EUR. It is shown beside all money, and converts nothing."""

    def check_complete(self) -> None:
        """Raises `InputError` if something is still missing that a network's imports could have given."""

    @field_validator("currency")
    @classmethod
    def _one_line(cls, currency: str | None) -> str | None:
        if currency and not currency.isprintable():
            raise ValueError(Message("study.currency_unprintable"))
        return (currency or "").strip() or None
