"""Emitters, and the leaks of [LEAKAGE]."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.network.indexed_text import IndexedText
from sectora.network.kinds import NodeKind
from sectora.network.text.edits import TextEdits
from sectora.network.text.words import number, row_of

STEADY_EXPONENT = 1.7
"""Above this EPANET's iterations overshoot on emitters, and from 2 they diverge, unless every one is damped."""


@dataclass(frozen=True, eq=False)
class NewEmitters:
    """Leaks of q = K p^N, for a model that has none."""

    coefficients: Floats
    """K by node, in L/s at a pressure of 1 m."""
    exponent: float


@dataclass(frozen=True, eq=False)
class ExistingLeaks:
    """Where a model leaks of itself."""

    nodes: Mask
    pipes: Mask
    exponent: float
    """The emitters' exponent."""

    def __bool__(self) -> bool:
        return bool(self.nodes.any() or self.pipes.any())


def existing_leaks(indexed: IndexedText) -> ExistingLeaks:
    nodes, pipes = np.zeros(len(indexed.node_kind), bool), np.zeros(len(indexed.link_kind), bool)
    for _, words in indexed.rows("EMITTERS"):
        nodes[indexed.node_positions[words[0]]] = float(words[1]) > 0
    for _, words in indexed.rows("LEAKAGE"):
        pipes[indexed.link_positions[words[0]]] = float(words[1]) > 0 or float(words[2]) > 0
    exponents = [float(words[2]) for _, words in _exponent_rows(indexed)]
    return ExistingLeaks(nodes & (indexed.node_kind == NodeKind.JUNCTION), pipes, exponents[-1] if exponents else 0.5)


def _exponent_rows(indexed: IndexedText) -> list[tuple[int, list[bytes]]]:
    return [row for row in indexed.rows("OPTIONS") if len(row[1]) > 2 and row[1][0].upper().startswith(b"EMIT")]


def add_emitters(edits: TextEdits, indexed: IndexedText, emitters: NewEmitters) -> None:
    """EPANET 2.3 reads a coefficient per metre or per psi, as the flow unit goes, whatever the pressure unit."""
    units = indexed.units
    words = indexed.node_words.split(b"\n")
    scale = units.litres_per_second * units.usual().pressure_per_metre ** emitters.exponent
    leaking = np.flatnonzero(emitters.coefficients).tolist()
    edits.add_rows("EMITTERS", [row_of([words[n], b"%.7g" % (emitters.coefficients[n] / scale)]) for n in leaking])
    given = _exponent_rows(indexed)
    for start, _ in given:
        edits.set_words(start, {2: number(emitters.exponent)})
    if not given:
        edits.add_rows("OPTIONS", [b" Emitter Exponent " + number(emitters.exponent)])
    if emitters.exponent > STEADY_EXPONENT:
        edits.add_rows("OPTIONS", [b" DampLimit 1000", b" Trials 200"])


def scale_leaks(edits: TextEdits, indexed: IndexedText, nodes: Mapping[int, float], pipes: Mapping[int, float]) -> None:
    """Multiply the emitters of some nodes, and the leak areas of some pipes."""
    for start, words in indexed.rows("EMITTERS") if nodes else ():
        if (factor := nodes.get(indexed.node_positions[words[0]], 1)) != 1:
            edits.set_words(start, {1: number(float(words[1]) * factor)})
    for start, words in indexed.rows("LEAKAGE") if pipes else ():
        if (factor := pipes.get(indexed.link_positions[words[0]], 1)) != 1:
            edits.set_words(start, {column: number(float(words[column]) * factor) for column in (1, 2)})
