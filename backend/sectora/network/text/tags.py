"""The rows of [TAGS]."""

import numpy as np

from sectora.arrays import Mask
from sectora.network.text.table import SectionTable


def tagged_kinds(tags: SectionTable) -> tuple[Mask, Mask]:
    """Which complete rows tag a node, and which a link. EPANET ignores any others."""
    words = tags.at(tags.first)
    codes = {word: {b"NODE": 1, b"LINK": 2}.get(word[:4].upper(), 0) for word in set(words)}
    kind = np.fromiter(map(codes.__getitem__, words), np.intp, len(words)) * (tags.count >= 3)
    return kind == 1, kind == 2
