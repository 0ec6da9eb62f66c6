"""Which columns of a sheet name the meters, and which hold their flows."""

import re
from collections import Counter
from collections.abc import Collection

from sectora.errors import InputError
from sectora.messages import Message
from sectora.nights.flow_units import flows_mentioned, is_other_quantity, split_unit
from sectora.nights.layout import FLOW, MEAN, METER, NAME, OTHER_QUANTITY, VALUE, SeriesLayout
from sectora.tables.cells import has, words_of
from sectora.tables.layout import letter
from sectora.tables.questions import Choices, Question

_NOT_FLOW = (  # Such a word inside a heading may be part of a name, as in Max Street or High Pressure Zone.
    rf"(?:{OTHER_QUANTITY}|std\w*|quality|calidad|status|estado|flags?|valid\w*|comments?|notes?|ids?)(?: \w{{1,3}})?$"
    rf"|^(?:{OTHER_QUANTITY})\b(?! zone)"
    r"|^(?:index|row|record|no|n|unnamed \d+|year|month|day|weekday|hour|minute|ano|mes|dia)$"
)
_EXTREME = rf"(?:min|max)(?:im\w+)?(?:$| (?:{FLOW}))"
_REPEATED = 1.3  # rows for each time, over which times repeat for more than clock changes


def _chosen(layout: SeriesLayout, answer: str) -> int:
    by_letter = [at for at in layout.free if letter(at) == answer]
    found = by_letter or [at for at in layout.free if layout.heading(at).casefold() == answer.casefold()]
    if len(found) != 1:
        labels = [layout.label(position) for position in layout.free]
        raise InputError(Message("tables.no_such_column", name=layout.name, column=answer, columns=labels))
    return found[0]


def _only(layout: SeriesLayout, positions: list[int], choice: str, *preferred: str) -> int:
    """The one column that is left after each preferred pattern of heading, or else a question."""
    for pattern in preferred:
        positions = [at for at in positions if has(pattern, layout.words(at))] or positions
    if len(positions) > 1:
        labels = [layout.label(position) for position in positions]
        message = Message("tables.which_column", name=layout.name, columns=labels, heading=choice)
        raise Question(message, choice, [letter(position) for position in positions])
    return positions[0]


def name_column(layout: SeriesLayout, known: Collection[str], choices: Choices) -> int | None:
    """The column that names each row's meter. A wide table has none."""
    if "meter" in choices:
        return _chosen(layout, choices["meter"])
    repeats = Counter(layout.stamps)
    times_repeat = len(layout.rows) > _REPEATED * len(repeats)
    told_apart = {}
    for position in layout.free:
        cells, words = layout.column(position), layout.words(position)
        if position == layout.unit_column or not all(cells):
            continue
        if layout.holds_numbers(position):
            is_id = has(rf"^(?:{NAME})$|ids?$", words) and len(layout.free) > 1 and len(set(cells)) < len(cells) / 24
            names = len(set(cells)) <= 2 * max(repeats.values()) if times_repeat else is_id
        else:
            names = times_repeat or (has(NAME, words) and not has("status|quality|estado|nan", words_of(cells[0])))
        if names:
            told_apart[position] = len(set(zip(layout.stamps, cells, strict=True)))
    best = [at for at, count in told_apart.items() if count == max(told_apart.values())]
    if not best or (times_repeat and told_apart[best[0]] == len(repeats) and not has(NAME, layout.words(best[0]))):
        return None
    best = [at for at in best if not set(layout.column(at)).isdisjoint(known)] or best
    return _only(layout, best, "meter", f"^(?:{METER})$", NAME)


def _may_be_flow(layout: SeriesLayout, position: int) -> bool:
    name, unit = split_unit(layout.heading(position))
    if unit:
        return not is_other_quantity(unit) and not has(_EXTREME, words_of(name))
    return not has(f"{_NOT_FLOW}|{_EXTREME}", words_of(name))


def flow_column(layout: SeriesLayout, names: int, choices: Choices) -> int:
    """Of a long table."""
    if "flow" in choices:
        return _chosen(layout, choices["flow"])
    numeric = [at for at in layout.free if at != names and layout.holds_numbers(at)]
    if not numeric:
        raise InputError(Message("nights.no_flows", name=layout.name))
    likely = [at for at in numeric if _may_be_flow(layout, at)]
    if not likely:
        labels = [layout.label(position) for position in numeric]
        message = Message("nights.which_flow", name=layout.name, columns=labels)
        raise Question(message, "flow", [letter(position) for position in numeric])
    with_unit = [at for at in likely if flows_mentioned(layout.heading(at))]
    return _only(layout, with_unit or likely, "flow", FLOW, MEAN, VALUE)


def flow_columns(layout: SeriesLayout, known: Collection[str], choices: Choices) -> list[int]:
    """Of a wide table. A column with a heading and no numbers is a dead meter."""
    if "flow" in choices:
        return [_chosen(layout, choices["flow"])]

    def is_meter(position: int) -> bool:
        if layout.heading(position) in known:
            return True
        is_index = position == 0 and bool(layout.headings) and not layout.heading(0)
        is_dead = all(len(cell) < len("no reading.") and not re.search(r"\d", cell) for cell in layout.sample(position))
        return not is_index and _may_be_flow(layout, position) and (layout.holds_numbers(position) or is_dead)

    found = [position for position in layout.free if position != layout.unit_column and is_meter(position)]
    if not any(map(layout.holds_numbers, found)):
        raise InputError(Message("nights.no_flows", name=layout.name))
    return found
