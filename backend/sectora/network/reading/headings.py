"""Section headings: their spelling, those that EPANET does not know, and their order."""

import difflib
import re
from functools import lru_cache

from sectora.messages import Message
from sectora.network.reading.draft import Draft
from sectora.network.text.edits import newline_of
from sectora.network.text.sections import (
    HYDRAULIC_SECTIONS,
    LINK_SECTIONS,
    NODE_SECTIONS,
    PREAMBLE,
    SECTIONS,
    UNKNOWN,
    Block,
    heading_starts,
    section_at,
)
from sectora.network.text.words import split_line

_HEADING = re.compile(rb'\s*"?\[+([^\]]*)\]*"?(.*)', re.DOTALL)
_ROW = re.compile(rb"(?m)^[ \t\r]*+[^;\s\x00\x1a]")
_SHORT_FORMS = {"COORDS": "COORDINATES", "VERTEX": "VERTICES", "TAG": "TAGS"}
_SWMM_SECTIONS = (b"CONDUITS", b"SUBCATCHMENTS", b"OUTFALLS")


@lru_cache(maxsize=256)
def _meant(name: str) -> tuple[str | None, bool]:
    """The section that a name is close to, and whether that is certain. EPANET 2.2 reads only four letters."""
    for section in SECTIONS:
        if name == section or (len(name) >= 4 and section.startswith(name)) or _SHORT_FORMS.get(name) == section:
            return section, True
    close = difflib.get_close_matches(name, SECTIONS, 1, 0.85)
    return (close[0], close[0][:4] == name[:4]) if close else (None, False)


def _parts(draft: Draft, block: Block) -> tuple[bytes, bytes]:
    """A heading's name, and any words after it."""
    match = _HEADING.match(split_line(draft.line(block.line))[0])
    return (match[1].strip(), match[2].strip(b" \t\r,")) if match else (b"", b"")


def _has_rows(draft: Draft, block: Block) -> bool:
    return _ROW.search(draft.text, block.body, block.end) is not None


def respell_headings(draft: Draft) -> None:
    section = PREAMBLE
    for block in draft.blocks:
        if block.section != UNKNOWN:
            section = block.section
            continue
        name, rest = _parts(draft, block)
        meant, certain = _meant(draft.show(name).upper())
        if rest and section in ("TITLE", PREAMBLE):
            draft.set_aside(block.line, "bracket_in_title", Message("files.bracket_in_title"))
        elif certain and meant:
            section = meant
            comment = split_line(draft.line(block.line))[1]
            new = b" ".join(filter(None, [b"[%b]" % meant.encode(), rest, comment]))
            draft.rewrite(block.line, [new], "section_name", Message("files.heading_read_as", section=meant))


def refuse_doubtful_headings(draft: Draft) -> None:
    for block in draft.blocks[1:]:
        name, rest = _parts(draft, block)
        if block.section in HYDRAULIC_SECTIONS and rest:
            draft.warn(block.line, "ignored_words", Message("files.words_after_heading"))
        if block.section != UNKNOWN:
            continue
        meant = _meant(draft.show(name).upper())[0]
        if name.upper() in _SWMM_SECTIONS:
            draft.refuse(block.line, "not_a_network", Message("files.swmm"))
        elif rest:
            draft.refuse(block.line, "unknown_section", Message("files.stray_bracket"))
        elif meant in HYDRAULIC_SECTIONS and _has_rows(draft, block):
            draft.refuse(block.line, "unknown_section", Message("files.no_section", name=draft.show(name), meant=meant))


def with_unknown_sections_last(draft: Draft) -> Draft | None:
    """EPANET 2.3 refuses a section that it does not know, but reads nothing after [END]."""
    unknown = [block for block in draft.blocks if block.section == UNKNOWN]
    if not unknown or draft.problems.has_errors:
        return None
    for block in unknown:
        name = draft.show(_parts(draft, block)[0])
        draft.note_repair(block.line, "unknown_section", Message("files.section_moved", name=name))
    known: list[Block | bytes] = [block for block in draft.blocks if block.section != UNKNOWN]
    ending = [] if draft.blocks[-1].section == "END" else [b"[END]"]
    return draft.rearranged([*known, *ending, *unknown], newline_of(draft.text))


def with_definitions_first(draft: Draft) -> Draft | None:
    """EPANET reads in one pass, so nodes must come before links, and both before the rows that name them."""
    line = draft.early_line
    if line is None:
        return None
    draft.note_repair(line, "section_order", Message("files.section_order"))
    early = max(index for index, block in enumerate(draft.blocks) if block.line < line)
    ranks = dict.fromkeys(NODE_SECTIONS, 0) | dict.fromkeys(LINK_SECTIONS, 1)
    first = min(early, *(index for index, block in enumerate(draft.blocks) if block.section in ranks))
    moved = sorted(draft.blocks[first:], key=lambda block: ranks.get(block.section, 2))
    return draft.rearranged([*draft.blocks[:first], *moved], newline_of(draft.text))


def warn_of_ignored_text(draft: Draft) -> None:
    first, last = draft.blocks[0], draft.blocks[-1]
    if len(draft.blocks) > 1 and (row := _ROW.search(draft.text, 0, first.end)):
        line = draft.text.count(b"\n", 0, row.start())
        draft.warn(line, "text_above_heading", Message("files.text_above_heading"))
    for block in draft.blocks:
        if block.section == "ROUGHNESS" and _has_rows(draft, block):
            draft.warn(block.line, "ignored_section", Message("files.roughness_section"))
    if last.section != "END":
        draft.warn(None, "no_end", Message("files.no_end"))
    tail = draft.text[last.body :] if last.section == "END" else b""
    if any(section_at(tail, start) in HYDRAULIC_SECTIONS for start in heading_starts(tail)):
        draft.warn(last.line, "text_after_end", Message("files.text_after_end"))
