"""Guess a code page from a handful of words.

A model often has only a name or two outside ASCII, too few for general detectors, which want sentences. So each
language is asked how many bits it would need to spell the words, and the least surprised one wins.
"""

# ruff: noqa: RUF001
import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_SIGNS = "\xa0°²³µ·±£€©®«»–—‘’“”„…ºªØ"
_SIGN_BITS = 7  # for one of `_SIGNS`, which any language may use
_RARE_BITS = 18  # for a character that the language does not use
_MISFIT_BITS = 6  # for a letter among those of another script, or a capital inside a word
_INVALID_BITS = 30  # for a byte that the code page lacks


@dataclass(frozen=True)
class _Language:
    code_page: str
    frequent: str
    script: str = "LATIN"
    everyday: tuple[tuple[int, int], ...] = ()
    """For double-byte code pages, the ranges of codes that hold everyday characters."""
    vowels: str = ""
    """For alphabets that share their bytes: read as the wrong one, a word piles up consonants."""
    rarity_bits: float = 0

    def character_bits(self, character: str) -> float:
        if character.lower() in self.frequent or character in self.frequent:
            return math.log2(len(self.frequent)) + 1 + character.isupper()
        if self.everyday:
            code = int.from_bytes(character.encode(self.code_page, "replace"))
            usual = any(low <= code <= high and code % 256 >= low % 256 for low, high in self.everyday)
            return 12 if usual else 2 * _RARE_BITS
        if character in _SIGNS:
            return _SIGN_BITS
        native = self.script != "LATIN" and unicodedata.name(character, "").startswith(self.script)
        return 7 + character.isupper() if native else _RARE_BITS

    def bits(self, word: bytes) -> float:
        text = word.decode(self.code_page, "replace")
        total = 0.0
        for before, character, after in zip(" " + text, text, text[1:] + " ", strict=False):
            if character == "\ufffd":
                total += _INVALID_BITS
            elif not character.isascii():
                among_latin = any(other.isascii() and other.isalpha() for other in (before, after))
                is_letter = character.isalnum() and character not in _SIGNS
                misplaced = is_letter and among_latin != (self.script == "LATIN")
                wrong_case = character.isupper() and before.islower()
                total += self.character_bits(character) + _MISFIT_BITS * (misplaced + wrong_case)
                consonants = (c.isalpha() and c.lower() not in self.vowels for c in (before, character))
                total += bool(self.vowels) and all(consonants)
        return total


_WESTERN = ("éèàçêâîôûùëïœ", "áéíóúñüº", "ãçáéíóõúâêôàº", "äöüß", "åäöæøé", "àèéìòù")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_LANGUAGES = (
    *(_Language("cp1252", letters) for letters in _WESTERN),
    *(_Language("cp1250", letters) for letters in _CENTRAL),
    *(_Language("cp850", letters) for letters in _WESTERN[:4]),
    _Language("cp1254", "çğıİöşü"),
    _Language("cp1252", "áðéíóúýþæö", rarity_bits=4),
    _Language("cp1257", "ąčęėįšųūžāēģīķļņ"),
    _Language("cp1251", "оеаинтсрвлкмдпуз", "CYRILLIC", vowels="аеёиоуыэюяії"),
    _Language("cp1253", "αοιετνηυσρπκμςόί", "GREEK", vowels="αεηιουωάέήίόύώ"),
    _Language("cp1256", "اليمونرتبةعدسهك", "ARABIC"),
    _Language("cp1255", "יוהמלארתבשנ", "HEBREW"),
    _Language("cp874", "านรอกเงมยลวดทสตะปบัี่้ิ", "THAI"),
    _Language(
        "gb18030", "水管网节点泵站阀门池库厂压力流量模型区路的时用供", "CJK", ((0xB0A1, 0xD7FE), (0xA1A1, 0xA3FE))
    ),
    _Language("cp932", "水管網節点配池場弁圧流量浄のポンプモデルータク", "CJK", ((0x8140, 0x8396), (0x8840, 0x9872))),
    _Language("cp950", "水管網節點泵站閥門池庫廠壓力流量模型區路的時用供", "CJK", ((0xA140, 0xC67E),)),
    _Language("cp949", "수관망배지상도펌프밸브절점압력유량정장블록이의", "CJK", ((0xB0A1, 0xC8FE),)),
)
_HEAD_START_BITS = {"cp1252": 3, "cp1250": 1}  # the commonest in files that are not UTF-8


def likeliest_code_page(words: Sequence[bytes]) -> str:
    def surprise(language: _Language) -> float:
        return sum(map(language.bits, words)) + language.rarity_bits - _HEAD_START_BITS.get(language.code_page, 0)

    return min(_LANGUAGES, key=surprise).code_page
