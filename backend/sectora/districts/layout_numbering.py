"""From a layout to a design's changes, with district numbers that do not depend on how the search came by it."""

import numpy as np

from sectora.arrays import Ints
from sectora.design.changes import Changes
from sectora.design.district_numbering import best_match
from sectora.districts.blocks import Blocks, Layout


class Numbering:
    """Matches each layout's districts to those of a reference that all chains share, by the nodes in common.

    The reference is numbered from its largest district down, so a layout with fewer districts drops the last numbers.
    """

    def __init__(self, blocks: Blocks, reference: Ints) -> None:
        self._blocks = blocks
        self._nodes = np.bincount(blocks.of_node)[blocks.first_free :]
        found = np.unique(reference[blocks.first_free :], return_inverse=True)[1]
        self._reference = np.argsort(np.argsort(-np.bincount(found, self._nodes), kind="stable"))[found]

    def changes(self, layout: Layout) -> Changes:
        blocks, fixed = self._blocks, self._blocks.territory.fixed_numbers
        found = np.unique(layout.labels[blocks.first_free :], return_inverse=True)[1]
        rank = best_match(found, self._reference, self._nodes)
        numbers = np.concatenate([fixed, fixed.max(initial=0) + 1 + rank[found]])
        return Changes(
            numbers[blocks.of_node[blocks.territory.follows]], layout.closed, layout.meters, dict(layout.diameters)
        )
