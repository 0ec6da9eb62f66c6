"""The words of one line, read and written by EPANET's rules for quotes and comments."""

import re
from collections.abc import Mapping, Sequence

BLANK = b"\x7f"
"""Stands for a space inside a quoted word, so that a word never holds a separator."""

WORD = re.compile(rb'"[^"\r\n]*"?|[^ \t\r\n]+')
QUOTED = re.compile(rb'"(?<![^ \t\r\n]")[^"\r\n]*"?')


def split_line(line: bytes) -> tuple[bytes, bytes]:
    """A line's data, and its comment with the semicolon."""
    data, semicolon, comment = line.partition(b";")
    return data, semicolon + comment


def unquoted(word: bytes) -> bytes:
    if not word.startswith(b'"'):
        return word
    return word.strip(b'"').replace(b" ", BLANK).replace(b"\t", BLANK) or b"*"


def quoted(word: bytes) -> bytes:
    return b'"%b"' % word.replace(BLANK, b" ") if BLANK in word else word


def words_of(line: bytes) -> list[bytes]:
    return [unquoted(word) for word in WORD.findall(split_line(line)[0])]


def overrun(data: bytes) -> int:
    """How many bytes EPANET reads past the end of a line's data; negative if it stops short.

    Its tokenizer counts a quoted word as far as the first blank, but steps over the whole of it.
    """
    return sum(len(word) - len(word.split()[0]) - 1 for word in QUOTED.findall(data))


def cushioned(line: bytes) -> bytes:
    """The line with enough blanks at the start of its comment that EPANET's overrun finds nothing else."""
    data, comment = split_line(line)
    needed = b";" + b" " * overrun(data)
    if len(needed) == 1 or comment.startswith(needed):
        return line
    return data + needed + comment[1:] if comment else data + b" " + needed


def number(value: float) -> bytes:
    return b"%.10g" % value


def row_of(words: Sequence[bytes]) -> bytes:
    """A new line, without its line end."""
    return cushioned(b" " + b" ".join(map(quoted, words)))


def respelled(line: bytes, changes: Mapping[int, bytes]) -> bytes:
    """The line with some words replaced, by position, and its spacing and comment kept.

    A replacement may be empty, or several words.
    """
    data, comment = split_line(line)
    pieces, position = [], 0
    for index, match in enumerate(WORD.finditer(data)):
        if index in changes:
            pieces += [data[position : match.start()], quoted(changes[index])]
            position = match.end()
    return b"".join([*pieces, data[position:], comment])
