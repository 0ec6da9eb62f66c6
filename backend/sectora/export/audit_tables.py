"""What an audit says of a design: its changes against today, and what is still wrong."""

from collections.abc import Iterator
from dataclasses import replace

from sectora.design.audit_report import AuditRemark
from sectora.export.context import ExportContext
from sectora.export.table import Column, Table, tabulate


def audit_tables(context: ExportContext) -> Iterator[Table]:
    """None for a design of another kind of study."""
    audit, locale = context.design.audit, context.locale
    if audit is None:
        return
    if audit.work:
        work: list[Column[AuditRemark]] = [("Work", None, lambda each: locale.word(each.message))]
        yield tabulate(locale, "Changes against today", work, audit.work)
    sentences = [locale.word(finding.message) for finding in audit.findings]
    columns: list[Column[str]] = [("Finding", None, lambda sentence: sentence)]
    findings = tabulate(
        locale, "Findings", columns, sentences or [context.say("Nothing is wrong with these districts")]
    )
    subject = "With these changes: {summary}" if audit.work else "Today: {summary}"
    yield replace(findings, note=context.say(subject, summary=locale.word(audit.summary)))
