"""Gathers findings while a file is read."""

from collections import Counter

from sectora.messages import Message, joined
from sectora.network.findings import Finding, Severity
from sectora.network.text.encoding import shown
from sectora.network.text.sections import line_end
from sectora.network.text.table import line_starts

LISTED_PER_KIND = 500
_QUOTED_BYTES = 400
_MESSAGE_CHARACTERS = 600
_UNPRINTABLE = {code: "\ufffd" for code in range(32) if code != ord("\t")}
_ORDER = {"error": 0, "repair": 1, "warning": 2}


class FindingLog:
    """Findings by line of the uploaded file. Past `LISTED_PER_KIND` lines of one kind, the rest are counted."""

    def __init__(self) -> None:
        self._listed: dict[tuple[Severity, str, int | None], list[str]] = {}
        self._unlisted: dict[tuple[Severity, str], set[int | None]] = {}
        self._counts: Counter[tuple[Severity, str]] = Counter()

    def add(self, severity: Severity, code: str, message: str, line: int | None = None) -> None:
        """Log a finding on a line, counted from 0. Findings of one kind on one line become one."""
        messages = self._listed.get((severity, code, line))
        if messages is None and self._counts[severity, code] >= LISTED_PER_KIND:
            self._unlisted.setdefault((severity, code), set()).add(line)
        elif messages is None:
            self._listed[severity, code, line] = [message]
            self._counts[severity, code] += 1
        elif message not in messages and sum(map(len, messages)) < _MESSAGE_CHARACTERS:
            messages.append(message)

    def absorb(self, other: "FindingLog") -> None:
        for (severity, code, line), messages in other._listed.items():
            for message in messages:
                self.add(severity, code, message, line)
        for kind, lines in other._unlisted.items():
            self._unlisted.setdefault(kind, set()).update(lines)

    def has(self, code: str) -> bool:
        return any(code == listed for _, listed in self._counts)

    @property
    def has_errors(self) -> bool:
        return any(severity == "error" for severity, _ in self._counts)

    def findings(self, text: bytes, encoding: str) -> tuple[Finding, ...]:
        """Errors, repairs, then warnings, each by line and with that line of `text`."""
        starts = line_starts(text) if any(line is not None for _, _, line in self._listed) else [0]
        findings = []
        for (severity, code, line), messages in self._listed.items():
            quote = None
            if line is not None:
                start = int(starts[line])
                quote = printable(shown(text[start : line_end(text, start)].strip()[:_QUOTED_BYTES], encoding))
            number = None if line is None else line + 1
            findings.append(Finding(severity=severity, code=code, message=joined(*messages), line=number, text=quote))
        findings.sort(key=lambda finding: finding.line or 0)
        for (severity, code), lines in self._unlisted.items():
            message = Message("files.more_lines", count=len(lines), kind=code.replace("_", " "))
            findings.append(Finding(severity=severity, code=code, message=message))
        return tuple(sorted(findings, key=lambda finding: _ORDER[finding.severity]))


def printable(text: str) -> str:
    return text.translate(_UNPRINTABLE)
