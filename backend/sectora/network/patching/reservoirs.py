"""Lowering reservoirs, whose head is their base head times their pattern."""

from collections import defaultdict
from itertools import count

from sectora.network.indexed_text import IndexedText
from sectora.network.kinds import NodeKind
from sectora.network.text.edits import TextEdits
from sectora.network.text.words import number, row_of

_WORDS_WITH_PATTERN = 3  # id, head and pattern; a longer row is a tank's, with no diameter
_FACTORS_PER_ROW = 6


def lower_reservoirs(edits: TextEdits, indexed: IndexedText, metres: float, *, base_only: bool) -> None:
    """Take the same off every head at all times. A reservoir with a pattern gets a new one, as others may share it."""
    drop = metres / indexed.units.metres
    patterns: dict[bytes, list[float]] = defaultdict(list)
    for _, words in indexed.rows("PATTERNS"):
        patterns[words[0]] += map(float, words[1:])
    taken = {name.upper() for name in patterns}
    names = (name for n in count(1) if (name := b"LOWERED-%d" % n) not in taken)
    for start, words in [*indexed.rows("RESERVOIRS"), *indexed.rows("TANKS")]:
        if indexed.node_kind[indexed.node_positions[words[0]]] != NodeKind.RESERVOIR:
            continue
        base = float(words[1])
        if base_only or len(words) != _WORDS_WITH_PATTERN:
            edits.set_words(start, {1: number(base - drop)})
            continue
        name = next(names)
        edits.set_words(start, {2: name} if base else {1: b"1", 2: name})
        factors = [number((base * factor - drop) / (base or 1)) for factor in patterns[words[2]] or [1.0]]
        rows = (factors[first : first + _FACTORS_PER_ROW] for first in range(0, len(factors), _FACTORS_PER_ROW))
        edits.add_rows("PATTERNS", [row_of([name, *row]) for row in rows])
