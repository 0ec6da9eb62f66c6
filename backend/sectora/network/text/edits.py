"""Changes to a text that leave every other byte alone: lines replaced, and rows added to sections."""

from collections.abc import Mapping, Sequence

from sectora.network.text.sections import LINK_SECTIONS, NODE_SECTIONS, Block, line_end
from sectora.network.text.words import respelled, split_line

Splice = tuple[int, int, bytes]

_LONGEST_LINE_END = b"\r\r\n"


def newline_of(text: bytes) -> bytes:
    """The line end of the first line."""
    return b"\r\n" if text.endswith(b"\r\n", 0, line_end(text, 0)) else b"\n"


class TextEdits:
    """Collects changes to a text. A line is named by its offset, and is given without its line end."""

    def __init__(self, text: bytes, blocks: Sequence[Block]) -> None:
        self._text = text
        self._blocks = blocks
        self._newline = newline_of(text)
        self._words: dict[int, dict[int, bytes]] = {}
        self._appended: dict[int, bytes] = {}
        self._lines: dict[int, Sequence[bytes]] = {}
        self._rows: dict[str, list[bytes]] = {}
        self._inserted: dict[int, list[bytes]] = {}
        self._links: dict[str, list[bytes]] = {}
        self._notes: list[bytes] = []

    def __bool__(self) -> bool:
        return bool(self._words or self._lines or self._rows or self._inserted or self._links or self._notes)

    def line(self, start: int) -> bytes:
        return self._text[start : line_end(self._text, start)].rstrip(b"\r\n")

    def set_words(self, start: int, words: Mapping[int, bytes]) -> None:
        self._words.setdefault(start, {}).update(words)

    def append_words(self, start: int, words: Sequence[bytes]) -> None:
        """Add words after the last of a line, and before its comment."""
        self._words.setdefault(start, {})
        self._appended[start] = b" " + b" ".join(words)

    def replace_line(self, start: int, lines: Sequence[bytes]) -> None:
        """Put any number of lines in the place of one. This overrides `set_words`."""
        self._lines[start] = lines

    def add_rows(self, section: str, rows: Sequence[bytes]) -> None:
        """Add rows after all others of their section, and after every node and link that they may name."""
        if rows:
            self._rows.setdefault(section, []).extend(rows)

    def add_below(self, start: int, rows: Sequence[bytes]) -> None:
        """Add rows straight after a line."""
        self._inserted.setdefault(line_end(self._text, start), []).extend(rows)

    def add_links(self, section: str, rows: Sequence[bytes]) -> None:
        """Add links after every node and link, and before any row that `add_rows` adds."""
        self._links.setdefault(section, []).extend(rows)

    def add_note(self, note: bytes) -> None:
        """Add a comment at the end of the model."""
        self._notes.append(b";" + note)

    def splices(self) -> list[Splice]:
        lines = {start: [self._reworded(start)] for start in self._words}
        splices = [self._replacement(start, new) for start, new in {**lines, **self._lines}.items()]
        splices += [self._insertion(offset, rows) for offset, rows in self._inserted.items()]
        for section, rows in self._links.items():
            last = next(block for block in reversed(self._blocks) if block.section in NODE_SECTIONS + LINK_SECTIONS)
            heading = [] if last.section == section and len(self._links) == 1 else [b"", b"[%b]" % section.encode()]
            splices.append(self._insertion(self._end_of_text(last), [*heading, *rows]))
        closing = []
        for section, rows in self._rows.items():
            offset = self._end_of_rows(section)
            if offset is None:
                closing += [b"[%b]" % section.encode(), *rows, b""]
            else:
                splices.append(self._insertion(offset, rows))
        if closing or self._notes:
            last = self._blocks[-1]
            splices.append(self._insertion(last.start if last.section == "END" else last.end, closing + self._notes))
        return sorted(splices, key=lambda splice: splice[:2])

    def result(self, splices: Sequence[Splice] | None = None) -> bytes:
        text = memoryview(self._text)
        pieces: list[bytes | memoryview] = []
        position = 0
        for start, end, new in self.splices() if splices is None else splices:
            pieces += [text[position:start], new]
            position = end
        return b"".join([*pieces, text[position:]])

    def _reworded(self, start: int) -> bytes:
        line = respelled(self.line(start), self._words[start])
        end = len(split_line(line)[0].rstrip())
        return line[:end] + self._appended.get(start, b"") + line[end:]

    def _replacement(self, start: int, lines: Sequence[bytes]) -> Splice:
        end = line_end(self._text, start)
        if lines:
            end = max(start + len(self.line(start)), end - len(_LONGEST_LINE_END))
        return start, end, self._newline.join(lines)

    def _insertion(self, offset: int, lines: Sequence[bytes]) -> Splice:
        new = self._newline.join(lines)
        at_line_start = offset == 0 or self._text[offset - 1] == ord("\n")
        return offset, offset, new + self._newline if at_line_start else self._newline + new

    def _end_of_rows(self, section: str) -> int | None:
        """Where the section's last block stops having text; None if there is none after the nodes and links."""
        for block in reversed(self._blocks):
            if block.section == section:
                return self._end_of_text(block)
            if block.section in NODE_SECTIONS + LINK_SECTIONS:
                break
        return None

    def _end_of_text(self, block: Block) -> int:
        return line_end(self._text, block.start + len(self._text[block.start : block.end].rstrip()))
