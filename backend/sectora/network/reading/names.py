"""The ids of one kind of element."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sectora.arrays import Ints
from sectora.messages import Message
from sectora.network.limits import EPANET_ID_BYTES
from sectora.network.reading.draft import Draft
from sectora.network.text.encoding import shown
from sectora.network.text.spelling import plain
from sectora.network.text.words import BLANK, words_of

_KINDS = {"node": "files.node", "link": "files.link", "pattern": "files.pattern", "curve": "files.curve"}


class Names:
    """Ids by position, each with the line that defines it."""

    def __init__(self, draft: Draft, what: str, words: Sequence[bytes], lines: Ints, *, anywhere: bool = False) -> None:
        """`anywhere` is for patterns and curves, which may be named before they are defined."""
        self.what = what
        self.kind = Message(_KINDS[what])
        self.words = words
        self.lines = lines
        self.last_line = int(lines.max(initial=-1))
        self.anywhere = anywhere
        self.used: set[int] = set()
        self.joined = b"\n".join(words)
        self.index = dict(zip(words, range(len(words)), strict=True))
        self._draft = draft
        self._check_spelling()
        if len(self.index) < len(words) or (not self.joined.isascii() and len(set(self.ids)) < len(words)):
            self._check_repeats()

    def __len__(self) -> int:
        return len(self.words)

    @cached_property
    def ids(self) -> tuple[str, ...]:
        if self.joined.isascii() and self.words:
            return tuple(self.joined.replace(BLANK, b" ").decode().split("\n"))
        return tuple(shown(word, self._draft.encoding) for word in self.words)

    def resembling(self, word: bytes) -> int:
        """The position of the one id that differs from this only in case or typography, or -1."""
        return self._loose_index.get(_loosely(shown(word, self._draft.encoding)), -1)

    @cached_property
    def _loose_index(self) -> dict[str, int]:
        index: dict[str, int] = {}
        for position, name in enumerate(map(_loosely, self.ids)):
            index[name] = -1 if name in index else position
        return index

    def _check_spelling(self) -> None:
        if max(map(len, self.words), default=0) <= EPANET_ID_BYTES and b"[" not in self.joined:
            return
        for word, line in zip(self.words, self.lines.tolist(), strict=True):
            name = self._draft.show(word)
            if len(word) > EPANET_ID_BYTES:
                code = "files.id_characters" if word.isascii() else "files.id_bytes"
                message = Message(code, kind=self.kind, id=name, length=len(word), limit=EPANET_ID_BYTES)
                self._draft.refuse(line, "id_too_long", message)
            elif word.startswith(b"["):
                self._draft.refuse(line, "bad_id", Message("files.id_bracket", kind=self.kind, id=name))

    def _check_repeats(self) -> None:
        draft = self._draft
        first: dict[str, int] = {}
        for position in np.argsort(self.lines, kind="stable").tolist():
            name = self.ids[position]
            line = int(self.lines[position])
            earlier = first.setdefault(name, line)
            if earlier == line:
                continue
            number = draft.line_number(earlier)
            same_block = len({block.section for _, block in draft.in_blocks(np.array([earlier, line]))}) == 1
            if same_block and words_of(draft.line(line)) == words_of(draft.line(earlier)):
                draft.set_aside(line, "repeated_row", Message("files.repeated_row", line=number))
            else:
                message = Message("files.duplicate_id", kind=self.kind, id=name[:80], line=number)
                draft.refuse(line, "duplicate_id", message)


def _loosely(name: str) -> str:
    return plain(name).casefold().replace(" ", "_")
