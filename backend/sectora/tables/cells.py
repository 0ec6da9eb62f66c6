"""What a cell can hold: a number, the id of an element, or the words of a heading."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, Self

from sectora.network import LinkKind, Network, NodeKind

Element = Literal["link", "pipe", "node", "junction"]

DECIMAL_MARKS = {"point": ".", "comma": ","}

_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹]|USD|EUR|GBP|CHF|MXN)"
_AMOUNT = re.compile(
    rf"(?:{_CURRENCY}|DN|Ø)?\s*(?P<digits>[-+]?[.,]?\d(?:[\d.,]|[\s'\u2019](?=\d{{3}}(?!\d)))*(?:[eE][-+]?\d+)?)"
    rf"\s*{_CURRENCY}?\s*(?P<unit>(?:[^\W\d]|[/\"\u2033\u201d]).{{0,24}})?"
)
_FRACTION = re.compile(
    r"(?:(?P<whole>\d+)[ -])?(?P<above>[1357])/(?P<below>[248])\s*(?P<unit>[\"\u2033\u201d]|in\w*\.?)?"
)
_RUN_TOGETHER = re.compile(  # as in COSTPERFT: the names of a shapefile's fields have ten letters at most
    r"(cost|price|breaks?|brks?|bursts?|failures?|rate|diam(?:eter)?|size|flow|press(?:ure)?)(per)?"
    r"(ft|foot|lf|km|mi|miles?|mm?|cm|in|inch|inches|gpm|lp[sm]|cm[hd]|psi|kpa|bar)?(per)?(yr|year)?(?![a-z])"
)
_DATE_OR_POWER = re.compile(
    r"\d{1,2}-[^\W\d]{3}(-\d+)?|[^\W\d]{3}-\d\d|\d+([-/.])\d\d?\2\d+( [\d:]+)?|\d([.,]\d+)?E\+\d+"
)
_LONGEST_NUMBER = 60  # characters, with its currency and unit
_LONGEST_HEADING = 200  # characters; more is prose, and only slows the patterns


class StoredNumber(str):
    """A number that a workbook stores as one, so that its decimal mark is in no doubt. The text is how it shows."""

    value: float
    label: str
    """The words that its format shows beside it, such as /ft."""

    @classmethod
    def of(cls, value: float, text: str, label: str) -> Self:
        cell = cls(text)
        cell.value = value
        cell.label = label
        return cell


@dataclass(frozen=True)
class Amount:
    """A cell's number by each decimal mark that it can be read with, and whatever follows it, such as a unit."""

    by_mark: dict[str, float]
    unit: str = ""


def _number(digits: str, mark: str) -> float | None:
    thousands = "," if mark == "." else r"\."
    whole = rf"\d*|[1-9]\d{{0,2}}(?:{thousands}\d{{2,3}})*{thousands}\d{{3}}"
    if not re.fullmatch(rf"[-+]?(?:{whole})(?:[{mark}]\d+|\.)?(?:[eE][-+]?\d+)?", digits):
        return None
    return float(re.sub(thousands, "", digits).replace(",", "."))


def amount_in(cell: str) -> Amount | None:
    """The number in a cell, with or without a currency and thousands marks."""
    if isinstance(cell, StoredNumber):
        return Amount(dict.fromkeys(DECIMAL_MARKS.values(), cell.value))
    if len(cell) > _LONGEST_NUMBER:
        return None
    if fraction := _FRACTION.fullmatch(cell):
        inches = int(fraction["whole"] or 0) + int(fraction["above"]) / int(fraction["below"])
        return Amount(dict.fromkeys(DECIMAL_MARKS.values(), inches), fraction["unit"] or "in")
    found = _AMOUNT.fullmatch(cell.replace("\u2212", "-"))
    if not found:
        return None
    digits = re.sub(r"[\s'\u2019]", "", found["digits"])
    by_mark = {mark: number for mark in DECIMAL_MARKS.values() if (number := _number(digits, mark)) is not None}
    return Amount(by_mark, found["unit"] or "") if by_mark else None


def decimal_mark(amounts: Iterable[Amount]) -> str | None:
    """The one mark that a table's numbers show to be decimal; None if they do not show it."""
    shown = {mark for amount in amounts if len(amount.by_mark) == 1 for mark in amount.by_mark}
    return shown.pop() if len(shown) == 1 else None


@lru_cache(maxsize=4096)
def words_of(heading: str) -> str:
    """A heading in plain lower-case words: "Cost ($/100ft)" gives "cost per 100 ft"."""
    text = re.sub(r"[\"\u2033\u201d]|''", " inch ", heading[:_LONGEST_HEADING])
    text = re.sub(r"(?<=[/\d])['\u2032\u2019](?!\w)", " ft ", text)
    text = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    text = _RUN_TOGETHER.sub(lambda found: " ".join(filter(None, found.groups())), text)
    text = re.sub(r"(?<=\d)[., ](?=000)", "", text).replace("/", " per ").replace("%", " percent ")
    return " ".join("per" if word == "por" else word for word in re.findall(r"\d+|[^\W\d_]+", text))


def has(pattern: str, words: str) -> bool:
    """Whether the pattern matches whole words. An empty pattern matches none."""
    return bool(pattern and re.search(rf"\b(?:{pattern})\b", words))


class Ids:
    """The ids that a table may name."""

    def __init__(self, network: Network | None, element: Element | None) -> None:
        self.known: set[str] = set()
        if network and element in ("link", "pipe"):
            links = zip(network.link_ids, network.link_kind.tolist(), strict=True)
            self.known = {name for name, kind in links if element == "link" or kind <= LinkKind.PIPE}
        elif network and element:
            nodes = zip(network.node_ids, network.node_kind.tolist(), strict=True)
            self.known = {name for name, kind in nodes if element == "node" or kind == NodeKind.JUNCTION}

    @cached_property
    def _by_number(self) -> dict[float, list[str]]:
        found = defaultdict(list)
        for name in sorted(self.known):
            if re.fullmatch(r"\d+(\.\d+)?", name):
                found[float(name)].append(name)
        return found

    def named_by(self, cell: str) -> list[str]:
        """The ids that a cell can mean. A workbook stores both 012 and 12 as 12, and some programs write 4 as 4.0."""
        if isinstance(cell, StoredNumber) and not re.match(r"0\d", cell):
            return self._by_number.get(cell.value, [])
        if cell in self.known:
            return [cell]
        if (composed := unicodedata.normalize("NFC", cell)) in self.known:  # macOS may write ö as o and two dots.
            return [composed]
        whole = re.fullmatch(r"(\d+)[.,]0+", cell)
        return [whole[1]] if whole and whole[1] in self.known and not re.fullmatch(r"\d+[.,]000", cell) else []

    def is_spoiled(self, cell: str) -> bool:
        """Whether a cell looks like what a spreadsheet makes of an id: a date, 1.2E+11, or 123 for 0123."""
        return bool(_DATE_OR_POWER.fullmatch(cell)) or (cell.isdecimal() and float(cell) in self._by_number)
