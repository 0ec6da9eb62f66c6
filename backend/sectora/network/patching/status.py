"""How links start, written so that the desktop program of EPANET 2.2 reads it as the solvers do."""

from collections import defaultdict

from sectora.network.indexed_text import IndexedText
from sectora.network.kinds import LinkKind
from sectora.network.text.edits import TextEdits
from sectora.network.text.words import row_of, words_of
from sectora.network.versions import desktop_status_id

_ROUGHNESS_COLUMN = 5  # the last that every pipe has
_STATUS_COLUMN = 7
_SETTING_COLUMN = 5  # of a valve


class StatusWriter:
    def __init__(self, edits: TextEdits, indexed: IndexedText) -> None:
        self._edits = edits
        self._indexed = indexed
        self._rows: dict[bytes, list[tuple[int, bytes]]] = defaultdict(list)  # by id: each row's offset and value
        self._has_ranges = False
        for start, words in indexed.rows("STATUS"):
            if len(words) > 2:
                self._has_ranges = True
            else:
                self._rows[words[0]].append((start, words[1]))

    def close(self, link: int) -> None:
        """A last row in [STATUS] overrides all others and keeps a valve's setting, but a CV pipe may not have one."""
        indexed = self._indexed
        start = int(indexed.link_starts[link])
        words = words_of(self._edits.line(start))
        if indexed.link_kind[link] == LinkKind.CHECK_VALVE_PIPE:
            self._edits.set_words(start, {min(len(words) - 1, _STATUS_COLUMN): b"Closed"})
        elif desktop_status_id(words[0]) != words[0]:
            self._close_misread(link, start, words)
        elif not indexed.starts_closed[link]:
            self._edits.add_rows("STATUS", [row_of([words[0], b"Closed"])])

    def _close_misread(self, link: int, start: int, words: list[bytes]) -> None:
        """The desktop program would apply a row of [STATUS] to another id, but reads pipes and controls as written."""
        name = words[0]
        if self._indexed.link_kind[link] == LinkKind.PIPE:
            self._close_in_own_row(start, words)
            for row, _ in self._rows[name]:
                self._comment_out(row)
            if not self._has_ranges:
                return
        elif self._indexed.starts_closed[link]:
            return
        self._edits.add_rows("CONTROLS", [row_of([b"LINK", name, b"CLOSED", b"AT", b"TIME", b"0"])])
        if desktop_status_id(name) not in self._indexed.link_positions:
            self._edits.add_rows("STATUS", [row_of([name, b"Closed"])])

    def _close_in_own_row(self, start: int, words: list[bytes]) -> None:
        if len(words) == _ROUGHNESS_COLUMN + 1:
            self._edits.append_words(start, [b"0", b"Closed"])
        elif len(words) == _STATUS_COLUMN and not words[-1][:1].isalpha():
            self._edits.append_words(start, [b"Closed"])
        else:
            is_last = len(words) <= _STATUS_COLUMN + 1  # the desktop program drops a status that other words follow
            self._edits.set_words(start, {min(len(words) - 1, _STATUS_COLUMN): b"Closed" if is_last else b"Closed ;"})

    def reopen(self, link: int) -> None:
        """Take back whatever closes a link, so that a valve has its setting again."""
        start = int(self._indexed.link_starts[link])
        words = words_of(self._edits.line(start))
        for row, value in self._rows[words[0]]:
            if value.upper().startswith(b"CLOSED"):
                self._comment_out(row)
        is_pipe = self._indexed.link_kind[link] == LinkKind.PIPE
        column = min(len(words) - 1, _STATUS_COLUMN)
        if is_pipe and words[column].upper().startswith(b"CLOSED"):
            self._edits.set_words(start, {column: b"Open"})
        if self._has_ranges:
            self._edits.add_rows("STATUS", [row_of([words[0], b"Open" if is_pipe else words[_SETTING_COLUMN]])])

    def keep_setting(self, name: bytes, setting: bytes) -> None:
        """Keep [STATUS] from overriding the setting in a valve's own row.

        In the desktop program a later setting does not release a valve that an earlier row has fixed.
        """
        is_misread = desktop_status_id(name) != name
        for start, value in self._rows[name]:
            if is_misread or value[:1].isalpha():
                self._comment_out(start)
        if self._has_ranges or (self._rows[name] and not is_misread):
            self._edits.add_rows("STATUS", [row_of([name, setting])])

    def _comment_out(self, start: int) -> None:
        self._edits.replace_line(start, [b";" + self._edits.line(start)])
