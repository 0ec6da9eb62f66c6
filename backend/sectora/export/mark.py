"""The comment that opens the EPANET file of a design that breaks a safeguard."""

import textwrap

from sectora.messages import Message
from sectora.network import Network
from sectora.network.text.edits import newline_of

_LINE_WIDTH = 100  # characters; EPANET reads the rest of a line of over 1,024 bytes as a line of its own


def marked(network: Network, text: bytes, breaks: str | None) -> bytes:
    """An export of `network`, under comment lines that say what its design breaks, if anything."""
    if not breaks:
        return text
    if text == network.source:  # an upload may be UTF-16, or start with a byte order mark
        text = network.repaired
    printable = "".join(character if character.isprintable() else " " for character in breaks)
    lines = [Message("export.mark"), *textwrap.wrap(printable, _LINE_WIDTH, break_on_hyphens=False)]
    newline = newline_of(text)
    comment = b"".join(f"; {line}".encode(network.encoding, "backslashreplace") + newline for line in lines)
    return comment + text
