"""Where each section of a file lies."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")
HYDRAULIC_SECTIONS = (
    *NODE_SECTIONS,
    *LINK_SECTIONS,
    *("DEMANDS", "EMITTERS", "LEAKAGE", "STATUS", "PATTERNS", "CURVES", "CONTROLS", "RULES", "TIMES", "OPTIONS"),
)
QUALITY_AND_ENERGY_SECTIONS = ("QUALITY", "SOURCES", "REACTIONS", "MIXING", "ENERGY")
MAP_SECTIONS = ("COORDINATES", "VERTICES")
DATA_SECTIONS = (*HYDRAULIC_SECTIONS, *QUALITY_AND_ENERGY_SECTIONS, *MAP_SECTIONS, "TAGS", "REPORT")
SECTIONS = (*DATA_SECTIONS, "TITLE", "LABELS", "BACKDROP", "ROUGHNESS", "END")

PREAMBLE = "(above the first heading)"
UNKNOWN = "(unknown)"

_NAME = re.compile(rb"[ \t\r]*\[([A-Za-z]+)\]")
_INDENT = re.compile(rb'[ \t\r]*"?')


@dataclass(frozen=True, slots=True)
class Block:
    """A heading and the lines under it, by byte offsets. `line` is the heading's, from 0."""

    section: str
    start: int
    body: int
    end: int
    line: int


def line_end(text: bytes, offset: int) -> int:
    """The offset just after the line that holds `offset`."""
    return text.find(b"\n", offset) + 1 or len(text)


def heading_starts(text: bytes) -> Iterator[int]:
    """The offsets of the lines that EPANET takes for headings."""
    position = 0
    while (bracket := text.find(b"[", position)) >= 0:
        start = text.rfind(b"\n", 0, bracket) + 1
        if _INDENT.fullmatch(text, start, bracket):
            yield start
        position = line_end(text, bracket)


def section_at(text: bytes, start: int) -> str:
    """The section that EPANET 2.3 reads under the heading at this offset."""
    match = _NAME.match(text, start)
    name = match[1].decode().upper() if match else UNKNOWN
    return name if name in SECTIONS else UNKNOWN


def find_blocks(text: bytes) -> list[Block]:
    """Cut the whole text into blocks. The first is the preamble; [END] takes all that follows it."""
    blocks = []
    section, start, body, line = PREAMBLE, 0, 0, -1
    for following in heading_starts(text):
        blocks.append(Block(section, start, body, following, line))
        line += 1 + text.count(b"\n", body, following)
        section, start, body = section_at(text, following), following, line_end(text, following)
        if section == "END":
            break
    return [*blocks, Block(section, start, body, len(text), line)]
