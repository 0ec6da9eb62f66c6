"""The repaired text of a network, with enough of an index to edit and draw it without reading it again."""

from dataclasses import dataclass

from sectora.arrays import Floats, Ints, Mask
from sectora.network.text.sections import Block


@dataclass(frozen=True, eq=False)
class Original:
    text: bytes
    encoding: str
    blocks: tuple[Block, ...]
    node_words: bytes
    """The nodes' ids as the file spells them, one to a line."""
    link_words: bytes
    link_starts: Ints
    """The offset in `text` of each link's row."""
    link_kind: Ints
    starts_closed: Mask
    millimetres: float
    """In the file's unit of diameter."""
    xy: Floats
    """NaN for a node that the file does not place."""
