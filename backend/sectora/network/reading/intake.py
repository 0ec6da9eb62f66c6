"""From uploaded bytes to lines of text that EPANET can take in."""

import codecs
import re

import numpy as np

from sectora.network.limits import MAX_BYTES, MAX_HEADINGS, MAX_LINES
from sectora.network.reading.finding_log import FindingLog
from sectora.network.text.edits import newline_of
from sectora.network.text.encoding import wide_encoding
from sectora.network.text.sections import heading_starts

_EXPORT = "In EPANET, use File > Export > Network to save the model as an .inp file, and upload that."
_UNPACK = "Unpack it, and upload the .inp file inside."
_SIGNATURES = (
    (rb".{0,8}<EPANET2>", f"This is EPANET's binary .net project, not a text .inp file. {_EXPORT}"),
    (rb"PK\x03\x04", f"This is a zip archive or an Office document, not a text .inp file. {_UNPACK}"),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ", f"This is a compressed archive, not a text file. {_UNPACK}"),
    (rb"SQLite format 3|.{4}Standard (Jet|ACE)", "This is a database. Export the model from its program as an .inp."),
    (
        rb"%PDF-|\{\\rtf|\xd0\xcf\x11\xe0",
        "This is a formatted document. Save the model as plain text, and upload that.",
    ),
    (rb"(?i)\s*<(!doctype|html|\?xml)", "This is a web page or XML, not an .inp file. Download the raw file instead."),
    (rb"version \S*git-lfs", "This is a Git LFS pointer. Fetch the file that it stands for, and upload that."),
)
CONTROL_BYTES = bytes({*range(32), 127} - set(b"\t\n\r"))
_BINARY_SHARE = 0.03
_LONE_RETURN = re.compile(rb"\r[^\r\n]")
_RETURN_BETWEEN_ROWS = re.compile(rb"(?m)^[ \t\r]*+[^;\r\n]++\r[ \t\r]*+[^\r\n]")
_RETURN_IN_COMMENT = re.compile(rb"\r[ \t]*+[^;\s]")


def refusal(data: bytes) -> tuple[str, str] | None:
    """The code and the reason, if a glance shows that these bytes cannot be read."""
    if len(data) > MAX_BYTES:
        return "too_large", f"The file is larger than {MAX_BYTES >> 20} MB. Remove vertices or comments to shrink it."
    for signature, message in _SIGNATURES:
        if re.match(signature, data[:256], re.DOTALL):
            return "not_text", message
    head = b"" if wide_encoding(data) else data[:8192].replace(b"\0", b"")
    if len(head) - len(head.translate(None, CONTROL_BYTES)) > _BINARY_SHARE * len(head) + 2:
        return "not_text", f"This is a binary file, not a text .inp file. {_EXPORT}"
    if len(data) > MAX_LINES and max(data.count(b"\n"), data.count(b"\r")) > MAX_LINES:
        return "too_large", f"The file has more than {MAX_LINES:,} lines. Remove vertices or blank lines to shrink it."
    return None


def has_too_many_headings(text: bytes) -> bool:
    return any(count == MAX_HEADINGS for count, _ in enumerate(heading_starts(text)))


def as_text(data: bytes, report: FindingLog) -> bytes:
    """The file in an encoding that extends ASCII, with line ends that EPANET knows."""
    if wide := wide_encoding(data):
        data = data.decode(wide, "replace").removeprefix("\ufeff").encode()
        report.add("repair", "wide_encoding", f"EPANET cannot read {wide[:6].upper()}, so the text became UTF-8.")
    if data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
        message = "The byte-order mark was removed, because it hides the first line from EPANET."
        report.add("repair", "byte_order_mark", message, 0)
    return _with_line_feeds(data, report)


def _with_line_feeds(text: bytes, report: FindingLog) -> bytes:
    """A lone carriage return ends a line, unless the file has them only inside comments, as GIS notes do."""
    codes = np.frombuffer(text, np.uint8)
    lone = np.count_nonzero((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))) if b"\r" in text else 0
    if not lone or not _LONE_RETURN.search(text):
        return text
    if lone > 2 * text.count(b"\n") or _RETURN_BETWEEN_ROWS.search(text):
        report.add("repair", "line_ends", "Lines ended in a lone carriage return, which EPANET does not recognise.")
        return re.sub(rb"\r(?!\n)", newline_of(text), text)
    for match in _RETURN_IN_COMMENT.finditer(text):
        if b";" in text[text.rfind(b"\n", 0, match.start()) + 1 : match.start()]:
            message = "This comment holds a carriage return. As in EPANET, what follows it is part of the comment."
            report.add("warning", "line_ends", message, text.count(b"\n", 0, match.start()))
            break
    return text
