"""Which encoding a file is in, and how to show its bytes."""

import codecs
import re

from sectora.network.text.code_pages import likeliest_code_page
from sectora.network.text.words import BLANK

_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_FOREIGN = re.compile(rb"[A-Za-z]?[\x80-\xff][^\s;]{0,200}")
_MAX_WORDS = 300  # more would slow the guess of a code page without changing it
_ZERO_LANES: dict[tuple[bool, ...], str] = {
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
}


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, told by its mark or else by where the zero bytes of its ASCII fall."""
    for mark, encoding in _WIDE_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    return _ZERO_LANES.get(tuple(head[lane::4].count(0) > len(head) / 8 for lane in range(4)))


def narrow_encoding(text: bytes) -> str:
    """UTF-8 if most of the words that are not ASCII are valid in it; otherwise the likeliest code page."""
    if text.isascii() or _is_utf8(text):
        return "utf-8"
    words = _foreign_words(text)
    invalid = [word for word in words if not _is_utf8(word)]
    return "utf-8" if 2 * len(invalid) <= len(words) else likeliest_code_page(invalid)


def _is_utf8(text: bytes) -> bool:
    try:
        text.decode()
    except UnicodeDecodeError:
        return False
    return True


def _foreign_words(text: bytes) -> list[bytes]:
    """Each counts once, so that the rows which an export adds cannot change the guess."""
    lines = b"\n".join(line for line in text.split(b"\n") if not line.isascii())
    return list(dict.fromkeys(word.rstrip(b'0123456789"-.') for word in _FOREIGN.findall(lines)))[:_MAX_WORDS]


def shown(word: bytes, encoding: str) -> str:
    """Bytes as text. Files pieced together from several have stray bytes, which are taken to be Western."""
    word = word.replace(BLANK, b" ")
    for attempt in (encoding, "cp1252"):
        try:
            return word.decode(attempt)
        except UnicodeDecodeError:
            continue
    return word.decode("latin-1")
