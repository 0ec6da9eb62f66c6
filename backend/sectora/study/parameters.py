"""The parameters that all studies take."""

from typing import Literal

from pydantic import Field

from sectora.design.rules import Criteria

EffortLevel = Literal["quick", "standard", "thorough"]


class StudyParameters(Criteria):
    """The criteria of all rules, and how to search. None stands for a default drawn from the model."""

    seed: int = Field(default=0, ge=0, lt=2**31)
    """The same seed repeats a run exactly."""
    effort: EffortLevel = "standard"
    """How long to search."""
