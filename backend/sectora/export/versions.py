"""What exported files do in EPANET 2.2."""

from dataclasses import dataclass

from sectora.design.compatibility import Compatibility, ExportChecker, known_differences
from sectora.design.report import DesignReport, Result
from sectora.design.restoring import judged_hours
from sectora.messages import Message
from sectora.network import Network

# Links times steps: a second or two, so that a city's study is not held up. `sectora export` checks any design.
_BUDGET = 300_000
_LEAST_LINKS = 250  # a step of a smaller network costs as much, in overhead


@dataclass(frozen=True)
class FolderCheck:
    warnings: list[str]
    extent: str | None
    """How many of the designs were run, unless all were."""


def check_export(network: Network, result: Result, design: DesignReport) -> Compatibility:
    """Run one design's export in EPANET 2.2, over the period that it was judged on."""
    return ExportChecker(network, judged_hours(network, result)).check(design)


def check_exports(network: Network, result: Result) -> FolderCheck:
    """Run the designs in EPANET 2.2, the most changed first and as many as the budget allows, and say what differs."""
    hours = judged_hours(network, result)
    checker = ExportChecker(network, hours)
    affordable_steps = _BUDGET / max(len(network.link_ids), _LEAST_LINKS)
    checks: dict[str, Compatibility] = {}
    for design in reversed(result.designs):
        expected_steps = checker.steps / len(checks) if checks else hours + 1
        if checker.steps + expected_steps > affordable_steps:
            break
        checks[design.id] = checker.check(design)
    extent = Message("versions.designs_run", count=len(checks), total=len(result.designs))
    return FolderCheck(
        [*_by_outcome(checks), *_notes(network, checks)], extent if len(checks) < len(result.designs) else None
    )


def _by_outcome(checks: dict[str, Compatibility]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for name, check in reversed(checks.items()):
        if check.outcome != "agrees":
            groups.setdefault(check.outcome, []).append(name)
    return [
        Message("versions.of_designs", designs=names, first=names[0], summary=checks[names[0]].summary)
        if len(names) > 1
        else Message("versions.of_design", design=names[0], summary=checks[names[0]].summary)
        for names in groups.values()
    ]


def _notes(network: Network, checks: dict[str, Compatibility]) -> list[str]:
    if not checks:
        return [*network.newer_features, *known_differences(network)]
    return list(dict.fromkeys(note for check in checks.values() for note in check.notes))
