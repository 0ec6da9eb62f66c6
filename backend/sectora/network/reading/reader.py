"""Reads a file: checks it, applies the repairs that the checks queue, and checks again until none is left."""

from dataclasses import dataclass
from typing import NoReturn

from sectora.arrays import Floats
from sectora.messages import Message
from sectora.network.findings import Finding, UnreadableFileError
from sectora.network.limits import MAX_HEADINGS, MAX_LINKS, MAX_NODES
from sectora.network.reading import characters, headings, intake, lines
from sectora.network.reading.controls import read_controls, read_rules
from sectora.network.reading.coordinates import read_coordinates
from sectora.network.reading.draft import Draft
from sectora.network.reading.extras import check_extras
from sectora.network.reading.finding_log import FindingLog
from sectora.network.reading.links import Links, check_connections, check_leakage, read_links
from sectora.network.reading.nodes import Nodes, check_demands, read_nodes
from sectora.network.reading.options import Options
from sectora.network.reading.patterns_curves import check_curve_order, read_patterns_and_curves
from sectora.network.reading.plausibility import warn_of_odd_values
from sectora.network.reading.portability import set_aside_idle_rows, warn_of_versions
from sectora.network.reading.status import read_status
from sectora.network.reading.times import read_times
from sectora.network.text.encoding import narrow_encoding, shown
from sectora.network.text.sections import LINK_SECTIONS, NODE_SECTIONS, heading_starts
from sectora.network.versions import newer_features

_MAX_DRAFTS = 24  # rounds of repairs; it ends the reading of a file whose repairs never settle
# Each of these may assume that those before it found nothing to repair.
_TEXT_REPAIRS = (
    characters.remove_control_codes,
    characters.replace_typography,
    headings.respell_headings,
    lines.wrap_long_lines,
    lines.wrap_long_lists,
    lines.repair_quotes,
)


@dataclass(frozen=True)
class Contents:
    """What a draft holds, in the file's units."""

    draft: Draft
    nodes: Nodes
    links: Links
    xy: Floats
    options: Options
    duration_s: int
    start_clock_s: int

    @property
    def title(self) -> str:
        """The first line of [TITLE]."""
        lines = self.draft.table("TITLE").line
        return " ".join(shown(self.draft.line(int(lines[0])), self.draft.encoding).split()) if len(lines) else ""


def read(data: bytes, name: str) -> tuple[Contents, tuple[Finding, ...]]:
    """The contents of the repaired file, and the import report. Raises `UnreadableFileError`."""
    if refusal := intake.refusal(data):
        refuse(name, *refusal)
    report = FindingLog()
    text = intake.as_text(data, report)
    encoding = narrow_encoding(text)
    if any(count == MAX_HEADINGS for count, _ in enumerate(heading_starts(text))):
        refuse(name, "too_large", Message("files.too_many_headings", limit=MAX_HEADINGS))
    draft = Draft(text, encoding, report)
    for _ in range(_MAX_DRAFTS):
        outcome = _check(draft)
        if not isinstance(outcome, Draft):
            break
        draft = outcome
    else:
        refuse(name, "tangled", Message("files.tangled"))
    if draft.encoding != "utf-8":
        draft.warn(None, "code_page", Message("files.code_page", encoding=draft.encoding))
    report.absorb(draft.problems)
    findings = report.findings(text, encoding)
    if outcome is None or report.has_errors:
        raise UnreadableFileError(name, [finding for finding in findings if finding.severity == "error"])
    return outcome, findings


def refuse(name: str, code: str, message: str) -> NoReturn:
    raise UnreadableFileError(name, [Finding(severity="error", code=code, message=message)])


def _check(draft: Draft) -> Draft | Contents | None:
    """The next draft if this one needs repairs; None if it is not worth reading row by row."""
    for repair in _TEXT_REPAIRS:
        repair(draft)
        if draft.edits:
            return draft.edited()
    headings.refuse_doubtful_headings(draft)
    if moved := headings.with_unknown_sections_last(draft):
        return moved
    if not _is_of_readable_size(draft):
        return None
    contents = _read_rows(draft)
    if draft.edits:
        return draft.edited()
    return headings.with_definitions_first(draft) or contents


def _is_of_readable_size(draft: Draft) -> bool:
    links, nodes = (sum(len(draft.table(section)) for section in group) for group in (LINK_SECTIONS, NODE_SECTIONS))
    if draft.problems.has("not_a_network"):
        return False
    if links == 0:
        draft.refuse(None, "not_a_network", Message("files.no_pipes" if draft.text.strip() else "files.empty"))
    for count, limit, code in ((links, MAX_LINKS, "files.too_many_links"), (nodes, MAX_NODES, "files.too_many_nodes")):
        if count > limit:
            draft.refuse(None, "too_large", Message(code, count=count, limit=limit))
    return 0 < links <= MAX_LINKS and nodes <= MAX_NODES


def _read_rows(draft: Draft) -> Contents:
    series = read_patterns_and_curves(draft)
    nodes = read_nodes(draft, series)
    links = read_links(draft, nodes, series)
    check_demands(draft, nodes, series)
    check_leakage(draft, links)
    read_status(draft, links)
    read_controls(draft, nodes, links)
    read_rules(draft, nodes, links)
    options = Options(draft, nodes, series)
    draft.needs_2_3 = any(newer_features(draft.table, options.units))
    if not (draft.needs_2_3 or draft.problems.has_errors or draft.edits):
        set_aside_idle_rows(draft)
    warn_of_versions(draft, nodes, links, options.units)
    times = read_times(draft)
    check_extras(draft, nodes, links, series)
    check_curve_order(draft, series)
    check_connections(draft, nodes, links)
    warn_of_odd_values(draft, links, options.units)
    headings.warn_of_ignored_text(draft)
    return Contents(draft, nodes, links, read_coordinates(draft, nodes.names, links.names), options, *times)
