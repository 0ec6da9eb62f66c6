"""Reading one row word by word, repairing or refusing each word that EPANET would not read rightly."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Literal

from sectora.messages import Message, joined
from sectora.network.reading.draft import Draft
from sectora.network.reading.names import Names
from sectora.network.text.sections import HYDRAULIC_SECTIONS, MAP_SECTIONS
from sectora.network.text.spelling import DOUBTFUL_COMMA, code_points, number_in, plain, read_time, respell_number
from sectora.network.text.table import SectionTable

Sign = Literal["any", "positive", "not negative"]
ANY_VALUE = "files.value"

_STARTS_AS_NUMBER = re.compile(r"[-+]?[.,]?\d")
_REMARK = re.compile(
    rb"(#+|//+) |[-=_*#]{3,} |(id|node|junction|link|pipe|name|label) "
    rb"(elev|elevation|head|node1|demand|multipliers|x-value|x-coord|coefficient|status|status/setting) ",
    re.IGNORECASE,
)


class Keywords:
    """The words allowed in one place. Capitals mark how much of each EPANET 2.3 compares: "DURAtion"."""

    def __init__(self, *words: str, also: Mapping[str, str] | None = None) -> None:
        self.names = [word.upper() for word in words]
        self._prefixes = [(re.sub("[a-z]", "", word).encode(), word.upper()) for word in words]
        self._synonyms = also or {}
        self._in_full = {name.encode(): name for name in self.names}

    def exact(self, word: bytes) -> str | None:
        """The keyword that EPANET reads in a word."""
        upper = word.upper()
        if upper in self._in_full:
            return self._in_full[upper]
        if upper.decode("latin-1") in self._synonyms:
            return None
        return next((name for prefix, name in self._prefixes if upper.startswith(prefix)), None)

    def meant(self, text: str) -> str | None:
        """The keyword that a synonym, a shortened form or a typographic spelling stands for."""
        text = plain(text).upper()
        shortened = [name for name in self.names if len(text) >= 4 and name.startswith(text)]
        return self._synonyms.get(text) or self.exact(text.encode()) or (shortened[0] if len(shortened) == 1 else None)


class Row:
    """One row of a section. What a fault in it leads to depends on the section: see `fault`."""

    def __init__(self, draft: Draft, table: SectionTable, index: int) -> None:
        self.draft = draft
        self.table = table
        self.line = int(table.line[index])
        self.words = table.row(index)

    def __len__(self) -> int:
        return len(self.words)

    def show(self, position: int) -> str:
        return self.draft.show(self.words[position])

    def warn(self, code: str, message: str) -> None:
        self.draft.warn(self.line, code, message)

    def set_aside(self, code: str, reason: str) -> None:
        self.draft.set_aside(self.line, code, reason)

    def replace(self, words: dict[int, bytes], code: str, message: str) -> None:
        self.draft.respell(self.line, words, code, message)

    def fault(self, code: str, problem: str, remedy: str | None = None) -> None:
        """Refuse a row that bears on hydraulics. Any other is set aside, or is a map row that 2.3 skips."""
        if self.set_aside_if_remark():
            return
        if self.table.section in HYDRAULIC_SECTIONS:
            self.draft.refuse(self.line, code, joined(problem, remedy))
        elif self.table.section in MAP_SECTIONS and self.draft.needs_2_3:
            self.warn("unusable_map_row", Message("files.left_off_map", problem=problem))
        elif self.table.section in MAP_SECTIONS:
            self.set_aside("unusable_map_row", Message("versions.map_row", problem=problem))
        else:
            self.set_aside("unusable_row", Message("files.no_bearing", problem=problem))

    def set_aside_if_remark(self) -> bool:
        """For a row that makes no sense as data: column titles, a ruled line, or a comment in another style."""
        is_remark = _REMARK.match(b" ".join(self.words[:2]) + b" ") is not None
        if is_remark and not (self.table.section in MAP_SECTIONS and self.draft.needs_2_3):
            self.set_aside("remark", Message("files.remark"))
        return is_remark

    def respell(self, position: int, new: bytes, code: str) -> None:
        self.replace({position: new}, code, Message("files.read_as", old=self.show(position), new=self.draft.show(new)))

    def has(self, count: int, form: str) -> bool:
        if len(self) < count:
            has_separators = re.search(rb"[,;]\S", self.draft.line(self.line))
            remedy = Message("files.write_with_blanks" if has_separators else "files.write", form=form)
            self.fault("incomplete_row", Message("files.incomplete_row", id=self.show(0)), remedy)
        return len(self) >= count

    def is_numeric(self, position: int) -> bool:
        word = self.words[position]
        return not word.isalpha() and _STARTS_AS_NUMBER.match(plain(self.draft.show(word))) is not None

    def number(self, position: int, sign: Sign = "any", what: str = ANY_VALUE) -> float:
        """The word's value, or NaN after a fault. `what` is the code of the value's name in the catalogue."""
        value = number_in(self.words[position].decode("latin-1"))
        if value is None:
            value = self._repaired_number(position, what)
        if (sign == "positive" and value <= 0) or (sign == "not negative" and value < 0):
            code = "files.not_positive" if sign == "positive" else "files.negative"
            self.fault("out_of_range", Message(code, what=Message(what), text=self.show(position)))
            return math.nan
        return value

    def _repaired_number(self, position: int, what: str) -> float:
        text = self.show(position)
        repair = respell_number(text)
        if repair is None:
            problem = Message("files.not_a_number", what=Message(what), text=text)
            self.fault("not_a_number", problem, Message("files.write_a_number"))
            return math.nan
        new, code = repair
        if DOUBTFUL_COMMA.fullmatch(plain(text)) and not self.draft.commas_are_decimal(self.table):
            problem = Message("files.doubtful_comma", what=Message(what), text=text)
            self.fault("doubtful_comma", problem, Message("files.write_either", first=new, second=new.replace(".", "")))
            return math.nan
        if code == "typographic_character":
            text = f"{text} ({code_points(set(text) - set(new))})"
        wording = "files.decimal_comma" if code == "decimal_comma" else "files.read_as"
        self.replace({position: new.encode()}, code, Message(wording, old=text, new=new))
        return float(new)

    def maybe(self, position: int, keywords: Keywords) -> str | None:
        """The keyword that stands here, if one does."""
        if position >= len(self):
            return None
        name = keywords.exact(self.words[position])
        if name is None and (name := keywords.meant(self.show(position))):
            self.respell(position, name.encode(), "keyword")
        return name

    def keyword(self, position: int, keywords: Keywords) -> str | None:
        name = self.maybe(position, keywords)
        if name is None:
            problem = Message("files.missing_keyword")
            if position < len(self):
                problem = Message("files.unknown_keyword", word=self.show(position))
            self.fault("unknown_keyword", problem, Message("files.write_one_of", words=", ".join(keywords.names)))
        return name

    def find(self, position: int, names: Names, *, exactly: bool = False) -> int:
        """The position of the element that a word names, or -1 after a fault."""
        found = names.index.get(self.words[position], -1)
        if found < 0 and not exactly and (found := names.resembling(self.words[position])) >= 0:
            self.respell(position, names.words[found], "id_spelling")
        if found < 0:
            problem = Message("files.unknown_id", kind=names.kind, id=self.show(position))
            self.fault(f"unknown_{names.what}", problem, Message("files.define_it"))
        elif names.anywhere:
            names.used.add(found)
        elif names.lines[found] > self.line:
            self.draft.comes_early(self.line)
        return found

    def spans(self, names: Names) -> None:
        """The row applies to a range of ids, so all of them must be defined by now."""
        if len(names) and names.last_line > self.line:
            self.draft.comes_early(self.line)

    def time(self, start: int, end: int) -> float:
        """The seconds that these words spell, or NaN after a fault."""
        text = self.draft.show(b" ".join(self.words[start:end]))
        time = read_time(text)
        if time is None:
            problem = Message("files.bad_time" if text else "files.missing_time", text=text)
            self.fault("bad_time", problem, Message("files.write_a_time"))
            return math.nan
        seconds, spelling = time
        if spelling is not None:
            words = dict.fromkeys(range(start, end), b"") | {start: spelling.encode()}
            self.replace(words, "time_spelling", Message("files.time_read_as", old=text, new=spelling))
        return seconds


def rows(draft: Draft, section: str) -> Iterator[Row]:
    table = draft.table(section)
    return (Row(draft, table, index) for index in range(len(table)))
