"""From uploaded bytes to lines of text that EPANET can take in."""

import codecs
import re

import numpy as np

from sectora.messages import Message
from sectora.network.limits import MAX_BYTES, MAX_LINES
from sectora.network.reading.finding_log import FindingLog
from sectora.network.text.edits import newline_of
from sectora.network.text.encoding import wide_encoding

_SIGNATURES = {
    rb".{0,8}<EPANET2>": "files.net_project",
    rb"PK\x03\x04": "files.zip",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ": "files.archive",
    rb"SQLite format 3|.{4}Standard (Jet|ACE)": "files.database",
    rb"%PDF-|\{\\rtf|\xd0\xcf\x11\xe0": "files.document",
    rb"(?i)\s*<(!doctype|html|\?xml)": "files.web_page",
    rb"version \S*git-lfs": "files.lfs_pointer",
}
CONTROL_BYTES = bytes({*range(32), 127} - set(b"\t\n\r"))
_BINARY_SHARE = 0.03  # of control bytes: random data has about 11%, and text next to none
_LONE_RETURN = re.compile(rb"\r[^\r\n]")
_RETURN_BETWEEN_ROWS = re.compile(rb"(?m)^[ \t\r]*+[^;\r\n]++\r[ \t\r]*+[^\r\n]")
_RETURN_IN_COMMENT = re.compile(rb"\r[ \t]*+[^;\s]")


def refusal(data: bytes) -> tuple[str, str] | None:
    """The code and the reason, if a glance shows that these bytes cannot be read."""
    if len(data) > MAX_BYTES:
        return "too_large", Message("files.too_many_bytes", limit=MAX_BYTES >> 20)
    for signature, code in _SIGNATURES.items():
        if re.match(signature, data[:256], re.DOTALL):
            return "not_text", Message(code)
    head = b"" if wide_encoding(data) else data[:8192].replace(b"\0", b"")
    if len(head) - len(head.translate(None, CONTROL_BYTES)) > _BINARY_SHARE * len(head) + 2:
        return "not_text", Message("files.binary")
    if len(data) > MAX_LINES and max(data.count(b"\n"), data.count(b"\r")) > MAX_LINES:
        return "too_large", Message("files.too_many_lines", limit=MAX_LINES)
    return None


def as_text(data: bytes, report: FindingLog) -> bytes:
    """The file in an encoding that extends ASCII, with line ends that EPANET knows."""
    if wide := wide_encoding(data):
        data = data.decode(wide, "replace").removeprefix("\ufeff").encode()
        report.add("repair", "wide_encoding", Message("files.wide_encoding", encoding=wide[:6].upper()))
    if data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
        report.add("repair", "byte_order_mark", Message("files.byte_order_mark"), 0)
    return _with_line_feeds(data, report)


def _with_line_feeds(text: bytes, report: FindingLog) -> bytes:
    """A lone carriage return ends a line, unless the file has them only inside comments, as GIS notes do."""
    codes = np.frombuffer(text, np.uint8)
    lone = np.count_nonzero((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))) if b"\r" in text else 0
    if not lone or not _LONE_RETURN.search(text):
        return text
    if lone > 2 * text.count(b"\n") or _RETURN_BETWEEN_ROWS.search(text):
        report.add("repair", "line_ends", Message("files.lone_returns"))
        return re.sub(rb"\r(?!\n)", newline_of(text), text)
    for match in _RETURN_IN_COMMENT.finditer(text):
        if b";" in text[text.rfind(b"\n", 0, match.start()) + 1 : match.start()]:
            report.add("warning", "line_ends", Message("files.return_in_comment"), text.count(b"\n", 0, match.start()))
            break
    return text
