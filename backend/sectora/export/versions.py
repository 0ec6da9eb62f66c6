"""What exported files do in EPANET 2.2."""

from dataclasses import dataclass

from sectora.design.compatibility import Compatibility, ExportChecker, known_differences
from sectora.design.report import DesignReport, Result
from sectora.design.restoring import judged_hours
from sectora.messages import Message
from sectora.network import Network

# In links times steps, so that a study is not held up. `sectora export` checks any design.
_FIRST_BUDGET = 300_000  # for the suggested design: half a second
_BUDGET = 120_000  # for it and the others, which mostly differ for the same cause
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
    """Run the designs in EPANET 2.2, as many as the budget allows, and say what differs."""
    hours = judged_hours(network, result)
    checker = ExportChecker(network, hours)
    links = max(len(network.link_ids), _LEAST_LINKS)
    checks: dict[str, Compatibility] = {}
    for design in _by_need(result):
        expected_steps = checker.steps / len(checks) if checks else hours + 1
        if (checker.steps + expected_steps) * links > (_BUDGET if checks else _FIRST_BUDGET):
            break
        checks[design.id] = checker.check(design)
    checks = {design.id: checks[design.id] for design in result.designs if design.id in checks}
    extent = Message("versions.designs_run", count=len(checks), total=len(result.designs))
    return FolderCheck(
        [*_by_outcome(checks), *_notes(network, checks)], extent if len(checks) < len(result.designs) else None
    )


def _by_need(result: Result) -> list[DesignReport]:
    """The suggested design, and then the most changed."""

    def need(design: DesignReport) -> tuple[bool, int]:
        return design.id == result.suggested, len(design.closed) + len(design.prvs) + len(design.resized)

    return sorted(result.designs, key=need, reverse=True)


def _by_outcome(checks: dict[str, Compatibility]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for name, check in checks.items():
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
