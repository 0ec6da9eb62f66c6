"""Reading an export back for the solver, without checking again the rows that the export left alone."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sectora.network.indexed_text import IndexedText
from sectora.network.kinds import LinkKind
from sectora.network.model import Network
from sectora.network.patching.patch import Patch
from sectora.network.text.sections import HYDRAULIC_SECTIONS, QUALITY_AND_ENERGY_SECTIONS, Block, find_blocks
from sectora.network.text.table import SectionTable

_SOLVED = (*HYDRAULIC_SECTIONS, *QUALITY_AND_ENERGY_SECTIONS)
_REPLACEABLE = ("PIPES", "STATUS")
"""What closing and resizing pipes change. A change to any other section calls for the whole reader."""


def read_back(network: Network, patch: Patch) -> Network:
    """The patched text as a network to solve. It cannot be patched again, since it may keep the original's text."""
    if not patch:
        return network
    export = network.patched(patch)
    text = None if patch.reopen else _solver_text(export, network._indexed, network.solver_text)
    if text is None:
        return Network.from_bytes(export, network.name)
    closed, diameter_mm = network.starts_closed.copy(), network.diameter_mm.copy()
    closed[list(patch.close)] = True
    diameter_mm[list(patch.diameters_mm)] = list(patch.diameters_mm.values())
    kind = np.where(closed & (network.link_kind == LinkKind.CHECK_VALVE_PIPE), LinkKind.PIPE, network.link_kind)
    return replace(network, solver_text=text, starts_closed=closed, diameter_mm=diameter_mm, link_kind=kind)


def _bodies(text: bytes, blocks: Sequence[Block], section: str) -> list[bytes]:
    return [text[block.body : block.end].strip() for block in blocks if block.section == section]


def _solver_text(export: bytes, original: IndexedText, solver_text: bytes) -> bytes | None:
    """The original's `solver_text` with the export's own pipes and statuses. None if anything else differs."""
    blocks = find_blocks(export)
    for section in _SOLVED:
        if _bodies(export, blocks, section) == _bodies(original.text, original.blocks, section):
            continue
        heading = b"[%b]\n" % section.encode()
        if section not in _REPLACEABLE or solver_text.count(heading) > 1:
            return None
        rows = heading + SectionTable.of(export, blocks, section).text
        start = solver_text.find(heading)
        if start < 0:  # statuses may stand anywhere after the links
            start = end = solver_text.index(b"[OPTIONS]\n")
        else:
            end = solver_text.index(b"\n[", start) + 1
        solver_text = solver_text[:start] + rows + solver_text[end:]
    return solver_text
