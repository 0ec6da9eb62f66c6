"""Section headings: their spelling, those that EPANET does not know, and their order."""

import difflib
import re
from functools import lru_cache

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
_OTHER_PROGRAMS = {b"CONDUITS": "SWMM", b"SUBCATCHMENTS": "SWMM", b"OUTFALLS": "SWMM"}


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
            draft.set_aside(block.line, "bracket_in_title", "EPANET would take this text for a section heading.")
        elif certain and meant:
            section, comment = meant, split_line(draft.line(block.line))[1]
            new = b" ".join(filter(None, [b"[%b]" % meant.encode(), rest, comment]))
            draft.rewrite(block.line, [new], "section_name", f"The heading was read as [{meant}].")


def refuse_doubtful_headings(draft: Draft) -> None:
    for block in draft.blocks[1:]:
        name, rest = _parts(draft, block)
        if block.section in HYDRAULIC_SECTIONS and rest:
            message = "EPANET ignores the words after a heading. If they are data, move them to a line of their own."
            draft.warn(block.line, "ignored_words", message)
        if block.section != UNKNOWN:
            continue
        meant = _meant(draft.show(name).upper())[0]
        if name.upper() in _OTHER_PROGRAMS:
            message = f"This section belongs to {_OTHER_PROGRAMS[name.upper()]}. Upload an EPANET model instead."
            draft.refuse(block.line, "not_a_network", message)
        elif rest:
            message = "EPANET takes a line that begins with [ for a heading. Remove the bracket, or the line."
            draft.refuse(block.line, "unknown_section", message)
        elif meant in HYDRAULIC_SECTIONS and _has_rows(draft, block):
            message = f"There is no section [{draft.show(name)}]. Write [{meant}] if that is meant, or remove it."
            draft.refuse(block.line, "unknown_section", message)


def with_unknown_sections_last(draft: Draft) -> Draft | None:
    """EPANET 2.3 refuses a section that it does not know, but reads nothing after [END]."""
    unknown = [block for block in draft.blocks if block.section == UNKNOWN]
    if not unknown or draft.problems.has_errors:
        return None
    for block in unknown:
        name = draft.show(_parts(draft, block)[0])
        message = f"EPANET does not know the section [{name}]. It is not used, and is kept after [END]."
        draft.note_repair(block.line, "unknown_section", message)
    known: list[Block | bytes] = [block for block in draft.blocks if block.section != UNKNOWN]
    ending = [] if draft.blocks[-1].section == "END" else [b"[END]"]
    return draft.rearranged([*known, *ending, *unknown], newline_of(draft.text))


def with_definitions_first(draft: Draft) -> Draft | None:
    """EPANET reads in one pass, so nodes must come before links, and both before the rows that name them."""
    line = draft.early_line
    if line is None:
        return None
    message = "This row names an element that is defined further down, so the nodes and links were moved above it."
    draft.note_repair(line, "section_order", message)
    early = max(index for index, block in enumerate(draft.blocks) if block.line < line)
    ranks = dict.fromkeys(NODE_SECTIONS, 0) | dict.fromkeys(LINK_SECTIONS, 1)
    first = min(early, *(index for index, block in enumerate(draft.blocks) if block.section in ranks))
    moved = sorted(draft.blocks[first:], key=lambda block: ranks.get(block.section, 2))
    return draft.rearranged([*draft.blocks[:first], *moved], newline_of(draft.text))


def warn_of_ignored_text(draft: Draft) -> None:
    first, last = draft.blocks[0], draft.blocks[-1]
    if len(draft.blocks) > 1 and (row := _ROW.search(draft.text, 0, first.end)):
        line = draft.text.count(b"\n", 0, row.start())
        draft.warn(line, "text_above_heading", "Text above the first section heading is ignored, as in EPANET.")
    for block in draft.blocks:
        if block.section == "ROUGHNESS" and _has_rows(draft, block):
            message = "EPANET 2 ignores [ROUGHNESS], and so does Sectora. The values in [PIPES] are used."
            draft.warn(block.line, "ignored_section", message)
    if last.section != "END":
        draft.warn(None, "no_end", "The file has no [END]. That is allowed, but check that it was not cut short.")
    tail = draft.text[last.body :] if last.section == "END" else b""
    if any(section_at(tail, start) in HYDRAULIC_SECTIONS for start in heading_starts(tail)):
        message = "Sections follow [END], and are ignored as in EPANET. Move [END] down if they belong to the model."
        draft.warn(last.line, "text_after_end", message)
