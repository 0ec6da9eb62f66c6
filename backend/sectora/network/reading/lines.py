"""Lines that EPANET's tokenizer would cut short or misread: long ones, and those with quotes."""

import re

import numpy as np

from sectora.messages import Message
from sectora.network.limits import EPANET_LINE_BYTES, EPANET_LINE_WORDS, MAX_LINE_BYTES
from sectora.network.reading.draft import Draft
from sectora.network.text.sections import DATA_SECTIONS, HYDRAULIC_SECTIONS, MAP_SECTIONS
from sectora.network.text.words import BLANK, QUOTED, WORD, cushioned, overrun, quoted, row_of, split_line, words_of

_VALUES_PER_LINE = 8
_CHARACTERS_PER_LINE = 200
_LISTS = ("PATTERNS", "REPORT")
# With this many words a row is complete, and whatever EPANET reads past its end is ignored.
_FULL_ROW = {"JUNCTIONS": 4, "PIPES": 8, "DEMANDS": 3, "EMITTERS": 2, "LEAKAGE": 3, "COORDINATES": 3, "VERTICES": 3}
_WELL_QUOTED = re.compile(rb'"[^"\t]*"')


def wrap_long_lines(draft: Draft) -> None:
    lengths = np.diff(draft.starts, append=len(draft.text) + 1)
    for line, block in draft.in_blocks(np.flatnonzero(lengths > EPANET_LINE_BYTES)):
        data, comment = split_line(draft.line(line))
        if block.section == "END":
            continue
        if lengths[line] > MAX_LINE_BYTES:
            draft.refuse(line, "too_large", Message("files.huge_line", limit=MAX_LINE_BYTES >> 20))
            continue
        rows = [b" ".join(WORD.findall(data))]
        if len(rows[0]) > EPANET_LINE_BYTES - 4:
            if block.section in _LISTS and len(words_of(data)) > _VALUES_PER_LINE + 1:
                rows = _wrapped(words_of(data))
            elif block.section in HYDRAULIC_SECTIONS or line == block.line:
                draft.refuse(line, "long_line", Message("files.long_line", limit=EPANET_LINE_BYTES))
                continue
            else:
                rows = []
                comment = b";" + data + comment
        message = Message("files.wrapped_by_bytes", limit=EPANET_LINE_BYTES)
        draft.rewrite(line, [*filter(None, rows), *_comment_lines(draft, comment)] or [b""], "long_line", message)


def wrap_long_lists(draft: Draft) -> None:
    for section in _LISTS:
        table = draft.table(section)
        for index in np.flatnonzero(table.count > EPANET_LINE_WORDS).tolist():
            line = int(table.line[index])
            lines = [*_wrapped(table.row(index)), *_comment_lines(draft, split_line(draft.line(line))[1])]
            draft.rewrite(line, lines, "long_line", Message("files.wrapped_by_words", limit=EPANET_LINE_WORDS))


def _wrapped(words: list[bytes]) -> list[bytes]:
    return [row_of([words[0], *words[at : at + _VALUES_PER_LINE]]) for at in range(1, len(words), _VALUES_PER_LINE)]


def _comment_lines(draft: Draft, comment: bytes) -> list[bytes]:
    text = comment[1:].rstrip().decode(draft.encoding, "surrogateescape")
    pieces = (text[at : at + _CHARACTERS_PER_LINE] for at in range(0, len(text), _CHARACTERS_PER_LINE))
    return [b";" + piece.encode(draft.encoding, "surrogateescape") for piece in pieces]


def repair_quotes(draft: Draft) -> None:
    """EPANET loses its place in a line at each quoted word: see `overrun`."""
    if b'"' not in draft.text:
        return
    for line, block in draft.lines_with(np.flatnonzero(np.frombuffer(draft.text, np.uint8) == ord('"'))):
        if block.section not in DATA_SECTIONS or block.section == "TAGS" or line == block.line:
            continue
        old = draft.line(line)
        data, comment = split_line(old)
        matches = list(QUOTED.finditer(data))
        if not all(_WELL_QUOTED.fullmatch(m[0]) and not data[m.end() : m.end() + 1].strip() for m in matches):
            if block.section not in (*MAP_SECTIONS, "REPORT") and not _names_a_file(block.section, data):
                draft.refuse(line, "quotes", Message("files.bad_quotes"))
            continue
        if matches and not _names_a_file(block.section, data):
            new = _requoted(block.section, data, comment)
            if new != old and len(new) > EPANET_LINE_BYTES - 2:
                new = _requoted(block.section, b" ".join(WORD.findall(data)), b"")
            if len(new) > EPANET_LINE_BYTES - 2:
                draft.refuse(line, "quotes", Message("files.long_quotes"))
            elif new != old:
                draft.rewrite(line, [new], "quotes", Message("files.quotes_repaired"))


def _names_a_file(section: str, data: bytes) -> bool:
    return section in ("OPTIONS", "REPORT") and data.lstrip().upper().startswith((b"HYDR", b"MAP", b"VERI", b"FILE"))


def _requoted(section: str, data: bytes, comment: bytes) -> bytes:
    slack = len(data) - len(data.rstrip()) + (not comment)
    stops_short = overrun(data) < 0 and overrun(data) + slack <= 0
    if stops_short or b'""' in data or section in ("PATTERNS", "CURVES"):
        data = re.sub(rb'(?<=[ \t])""[ \t]*$', b"", data)
        data = QUOTED.sub(lambda match: quoted(words_of(match[0])[0]), data)
    words = words_of(data)
    if any(BLANK in word for word in words) and len(words) < _FULL_ROW.get(section, EPANET_LINE_WORDS):
        return cushioned(data + comment)
    return data + comment
