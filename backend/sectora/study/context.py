"""What a study's search is given, and where it puts what it finds."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from sectora.design.evaluator import Evaluator
from sectora.design.inspection import find_issues
from sectora.design.report import DesignReport, Result
from sectora.study.front import merge, sifted
from sectora.study.parameters import StudyParameters

P = TypeVar("P", bound=StudyParameters)
E = TypeVar("E", bound=Evaluator)


@dataclass(frozen=True)
class Progress:
    """How far a study has come. `result` is given whenever the front has changed."""

    fraction: float
    stage: str
    result: Result | None = None


Observer = Callable[[Progress], None]


class Context(Generic[P, E]):
    """One chain of a study. Its search fills in `result`, the outline, and `offer`s the designs that it has proven."""

    def __init__(self, parameters: P, evaluator: E, outline: Result, index: int, observer: Observer) -> None:
        self.parameters = parameters
        self.evaluator = evaluator
        self.baseline = evaluator.baseline
        self.index = index
        self.result = outline
        self._observer = observer
        self._fraction = 0.0
        self._stage = ""

    def progress(self, fraction: float = 0.0, stage: str = "", *, publish: bool = False) -> None:
        """Show life, which also lets the user cancel. The fraction never falls, and the stage stays unless given."""
        self._fraction = max(self._fraction, fraction)
        self._stage = stage or self._stage
        self._observer(Progress(self._fraction, self._stage, sifted([self.result]) if publish else None))

    def offer(self, design: DesignReport) -> None:
        """Add a design that `judge` has found valid, and show the front."""
        self.result.designs.append(design)
        self.progress(publish=True)

    def warn(self, warnings: Iterable[str]) -> None:
        self.result.warnings.extend(warnings)

    def warn_of_health(self, codes: Collection[str]) -> None:
        """Repeat those of the model's health issues that bear on this study."""
        issues = find_issues(self.baseline.run, self.baseline.min_pressure_m)
        self.warn(str(issue) for issue in issues if issue.code in codes)

    def front(self) -> Result:
        return merge([self.result])
