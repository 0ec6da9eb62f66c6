"""Characters that hide or run words together: control codes, and what word processors put for blanks and quotes."""

import re
from collections import defaultdict

import numpy as np

from sectora.messages import Message
from sectora.network.reading.draft import Draft
from sectora.network.reading.intake import CONTROL_BYTES
from sectora.network.text.sections import DATA_SECTIONS, LINK_SECTIONS, NODE_SECTIONS
from sectora.network.text.spelling import code_points, plain, respell_number
from sectora.network.text.words import split_line

_AS_BLANKS = bytes.maketrans(CONTROL_BYTES, b" " * len(CONTROL_BYTES))
_INSIDE_WORD = re.compile(rb"[!-~\x80-\xff][\x00-\x08\x0e-\x1f\x7f]++[!-~\x80-\xff]")
_STAND_INS = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000", " ")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u2060\ufeff\xad", "")
    | dict.fromkeys("\u201c\u201d\u201e\uff02", '"')
    | {"\uff1b": ";", "\uff3b": "[", "\u3010": "[", "\uff3d": "]", "\u3011": "]"}
)
_ANY_STAND_IN = re.compile(f"[{''.join(map(chr, _STAND_INS))}]")
_WORD = re.compile(r"[^ \t\r]+")
_GROUPED_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?")


def remove_control_codes(draft: Draft) -> None:
    if len(draft.text.translate(None, CONTROL_BYTES)) == len(draft.text):
        return
    codes = np.frombuffer(draft.text, np.uint8)
    marked = np.isin(np.arange(256), list(CONTROL_BYTES))[codes]
    marked[1:] &= ~marked[:-1]
    for line, block in draft.lines_with(np.flatnonzero(marked)):
        old = draft.line(line)
        if block.section == "END":
            continue
        if block.section in DATA_SECTIONS and _INSIDE_WORD.search(split_line(old)[0]):
            draft.refuse_for_good(line, "control_character", Message("files.control_in_word"))
        cleaned = old.translate(_AS_BLANKS).rstrip(b" ")
        draft.rewrite(line, [cleaned], "control_character", Message("files.controls_removed"))


def replace_typography(draft: Draft) -> None:
    """A word keeps such a character if it is a name.

    That is so if the same word stands among others in a second section, or if its row makes sense with it as one.
    """
    if draft.text.isascii() or not _ANY_STAND_IN.search(draft.text.decode(draft.encoding, "ignore")):
        return
    foreign = np.frombuffer(draft.text, np.uint8) > 127
    foreign[1:] &= ~foreign[:-1]
    suspects = []
    sections = defaultdict(set)
    names = set()
    nodes = _node_names(draft)
    for line, block in draft.lines_with(np.flatnonzero(foreign)):
        data = split_line(draft.line(line))[0].decode(draft.encoding, "surrogateescape")
        simple = data.translate(_STAND_INS)
        if simple != data and (block.section in DATA_SECTIONS or simple.lstrip().startswith("[")):
            suspects.append((line, data))
            words = _WORD.findall(data)
            for word in words if len(words) > 1 else ():
                sections[word].add(block.section)
            names.update(_names_in(block.section, words, nodes))

    def replaced(match: re.Match[str]) -> str:
        word = match[0]
        simple = word.translate(_STAND_INS)
        at_edge = simple != simple.strip(' ";') or not simple or "\ufeff" in word
        is_name = (len(sections[word]) > 1 or word in names) and not at_edge
        is_number = len(sections[word]) > 0 and _GROUPED_NUMBER.fullmatch(plain(word))
        return word if is_name or is_number else simple

    for line, data in suspects:
        new = _WORD.sub(replaced, data)
        if new != data:
            text = new.encode(draft.encoding, "surrogateescape") + split_line(draft.line(line))[1]
            message = Message("files.typography_replaced", characters=code_points(set(data) - set(new)))
            draft.rewrite(line, [text], "typographic_character", message)


def _node_names(draft: Draft) -> set[str]:
    """The first words of the nodes' rows with plain characters, both whole and as far as any blank in them."""
    tables = [draft.table(section) for section in NODE_SECTIONS]
    words = (word.decode(draft.encoding, "surrogateescape") for table in tables for word in table.at(table.first))
    names = {word.translate(_STAND_INS).strip() for word in words}
    return names | {name.partition(" ")[0] for name in names}


def _names_in(section: str, words: list[str], nodes: set[str]) -> list[str]:
    """The words of a row that are names, though the file may hold them only once."""
    simple = [word.translate(_STAND_INS).strip() for word in words]
    if section in LINK_SECTIONS and len(words) > 3:
        return words[:1] if set(simple[1:3]) <= nodes and _describes_link(section, simple[3:]) else []
    if section in (*NODE_SECTIONS, "PATTERNS", "CURVES") and len(words) > 1:
        return [] if any(map(respell_number, simple[0].split()[1:])) else words[:1]
    return words[2:] if section == "TAGS" and len(words) == 3 else []


def _describes_link(section: str, values: list[str]) -> bool:
    """The words after a link's nodes are in their columns. Where nodes are numbers, a length can pass for one."""
    if section == "PIPES":
        sizes = [respell_number(value) for value in values[:3]]
        return len(sizes) == 3 and all(size and float(size[0]) > 0 for size in sizes)
    return section == "PUMPS" or (len(values) > 2 and values[1].isalpha())
