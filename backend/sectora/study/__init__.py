"""What all studies share: their common parameters, the outline of a result, progress, and running the chains."""

from sectora.study.context import Context, Observer, Progress
from sectora.study.front import merge
from sectora.study.parameters import EffortLevel, StudyParameters
from sectora.study.running import run_study
from sectora.study.study import Study, TextTable, figure, money_heading

__all__ = [
    "Context",
    "EffortLevel",
    "Observer",
    "Progress",
    "Study",
    "StudyParameters",
    "TextTable",
    "figure",
    "merge",
    "money_heading",
    "run_study",
]
