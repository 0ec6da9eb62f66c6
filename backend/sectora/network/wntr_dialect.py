"""The solver's text, respelled in the narrower dialect that WNTR reads."""

import re
from collections.abc import Iterator

from sectora.network.text.sections import find_blocks
from sectora.network.text.spelling import read_time
from sectora.network.text.table import SectionTable

Words = list[bytes]


def in_wntr_dialect(text: bytes, flow_units: str) -> bytes:
    blocks = find_blocks(text)
    tables = {block.section: SectionTable.of(text, blocks, block.section) for block in blocks[1:-1]}
    rows = {section: [table.row(index) for index in range(len(table))] for section, table in tables.items()}
    stores = [_store(row) for row in rows.get("RESERVOIRS", []) + rows.get("TANKS", [])]
    rows["RESERVOIRS"], rows["TANKS"] = [r for r in stores if len(r) <= 3], [r for r in stores if len(r) > 3]
    rows["PIPES"] = [_pipe(row) for row in rows.get("PIPES", [])]
    rows["SOURCES"] = [r if r[1][:1].isalpha() else [r[0], b"CONCEN", *r[1:]] for r in rows.get("SOURCES", [])]
    rows["QUALITY"] = [row for row in rows.get("QUALITY", []) if len(row) == 2]
    rows["TIMES"] = [_timed(row, _first_number(row)) for row in _with_rule_step(rows.get("TIMES", []))]
    rows["CONTROLS"] = [_control(row) for row in rows.get("CONTROLS", [])]
    rows["RULES"] = list(_rules(rows.get("RULES", [])))
    options = [row for row in rows["OPTIONS"] if not re.match(rb"(?i)UNIT|BACK\S* \S+ YES", b" ".join(row))]
    rows["OPTIONS"] = [[b"UNITS", flow_units.encode()], *options]
    patterns = rows.setdefault("PATTERNS", [])
    defaults = {row[1] for row in options if row[0].upper().startswith(b"PATT")}
    patterns += [[name, b"1"] for name in sorted(defaults - {row[0] for row in patterns})]
    lines = (b" ".join(row) for name, body in rows.items() if body for row in [[b"[%b]" % name.encode()], *body])
    return b"\n".join([*lines, b""])


def _store(row: Words) -> Words:
    if len(row) > 3 and float(row[5]) == 0:
        return [row[0], b"%r" % (float(row[1]) + float(row[2]))]
    return [*row, b"0"] if len(row) == 6 else row[:9]


def _pipe(row: Words) -> Words:
    return [*row[:6], b"0", row[6]] if len(row) == 7 and row[6][:1].isalpha() else row[:8]


def _first_number(row: Words) -> int:
    return next((position for position, word in enumerate(row) if not word[:1].isalpha()), len(row))


def _with_rule_step(rows: list[Words]) -> list[Words]:
    """EPANET checks rules ten times in a hydraulic step unless told otherwise, and WNTR every six minutes."""
    steps = dict.fromkeys((b"HYDR", b"PATT", b"REPO"), 3600.0)
    for row in rows:
        time = read_time(b" ".join(row[_first_number(row) :]).decode("latin-1"))
        if row[0][:4].upper() in steps and not row[1].upper().startswith(b"STAR") and time and time[0]:
            steps[row[0][:4].upper()] = time[0]
    return [[b"RULE", b"TIMESTEP", b"%d" % (round(min(steps.values())) // 10), b"SEC"], *rows]


def _timed(row: Words, start: int) -> Words:
    """The row with the time that ends it written as h:mm:ss."""
    time = read_time(b" ".join(row[start:]).decode("latin-1"))
    if time is None:
        return row
    minutes, seconds = divmod(round(time[0]), 60)
    hours, minutes = divmod(minutes, 60)
    if b"CLOCK" not in row[start - 1].upper():  # outside rules, WNTR wants AM or PM on a time of day
        return [*row[:start], b"%d:%02d:%02d" % (hours, minutes, seconds)]
    return [*row[:start], b"%d:%02d:%02d" % (hours % 12 or 12, minutes, seconds), b"PM" if hours % 24 >= 12 else b"AM"]


def _control(row: Words) -> Words:
    if row[-1].upper().startswith(b"DISABLED"):
        return []  # WNTR would obey it
    return _timed(row, 5) if b"TIME" in row[4].upper() else row


def _rules(rows: list[Words]) -> Iterator[Words]:
    rules: list[list[Words]] = []
    for row in rows:
        if row[0].upper().startswith(b"RULE"):
            rules.append([])
        is_timed = len(row) > 4 and row[1].upper() == b"SYSTEM" and b"TIME" in row[2].upper()
        rules[-1].append(_timed(row, 4) if is_timed else row)
    labels = set()
    for number, (heading, *clauses) in enumerate(rules, 1):
        if not any(clause[0].upper().startswith(b"DISABLED") for clause in clauses):
            yield [b"RULE", b"%b_%d" % (heading[1], number) if heading[1] in labels else heading[1]]
            yield from clauses
            labels.add(heading[1])
