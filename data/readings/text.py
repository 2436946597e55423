"""Running text as syllables: words first, then single characters, letters and digits."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations, islice, product

from data.directory import Locale, Reading, Term
from data.errors import DataError
from data.readings.dictionary import LONGEST_WORD, localised, lone_readings, word_readings
from data.readings.folding import simplify
from data.readings.spelling import parse_reading
from data.readings.usage import DIGITS, LETTERS, NEUTRAL_BEFORE_ZI, OUTSIDE_WORDS, POLYPHONES

MOST_READINGS = 8
"""Each reading is one more keyword for the spotter to tell apart."""
Choices = tuple[Reading, ...]
"""The ways to say one piece of a text, the preferred one first. Empty if there is no way."""

_SPELT = re.compile(r"[ㄅ-ㄩ]|^([a-zü:]+[0-5] *)+$|^[a-z' ]*[āáǎàēéěèīíǐìōóǒòūúǔùǖǘǚǜ]", re.IGNORECASE)
_PIECES = re.compile(r"[0-9]+|[a-z]|(?:[^\W0-9a-z_]|[\ue000-\uf8ff\ufffd\U000f0000-\U0010ffff])+")
_NUMERALS = frozenset("第按零〇一二三四五六七八九十")
_COUNTED_IN_ORDER = frozenset("号楼馆组科课部室系区厂院舍年月")


@lru_cache(maxsize=1 << 14)
def read_text(text: str, locale: Locale = "zh-TW") -> Term:
    """Punctuation is skipped, and a text that is all pinyin or zhuyin is read as it is spelt."""
    if _SPELT.search(text):
        try:
            return Term(text, (parse_reading(text),))
        except DataError:
            pass  # B2 and José only look like pinyin.
    return Term(text, in_both_locales(lambda where: list(text_choices(text, where)), locale))


def text_choices(text: str, locale: Locale) -> Iterator[Choices]:
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text).lower() if not unicodedata.combining(c))
    for piece in _PIECES.findall(unaccented):
        if piece in LETTERS:
            yield LETTERS[piece]
        elif piece[0] in DIGITS:
            yield from _number_choices(piece)
        else:
            yield from _han_choices(piece, locale)


def in_both_locales(pieces_in: Callable[[Locale], Sequence[Choices]], locale: Locale) -> tuple[Reading, ...]:
    """The preferred reading, the other locale's, and then those that depart least from the first."""
    readings = combine(pieces_in(locale))
    if len(readings) <= 2:
        return readings
    other = combine(pieces_in("zh-CN" if locale == "zh-TW" else "zh-TW"))[0]
    return tuple(dict.fromkeys((readings[0], other, *readings)))[:MOST_READINGS]


def combine(pieces: Sequence[Choices]) -> tuple[Reading, ...]:
    if not pieces or not all(pieces):
        return ()
    preferred = [choices[0] for choices in pieces]
    varying = [place for place, choices in enumerate(pieces) if len(choices) > 1]
    if not varying:
        return (tuple(chain.from_iterable(preferred)),)
    changes = (
        dict(zip(places, others, strict=True))
        for count in range(len(varying) + 1)
        for places in combinations(varying, count)
        for others in product(*(pieces[place][1:] for place in places))
    )
    readings = (tuple(s for place, said in enumerate(preferred) for s in change.get(place, said)) for change in changes)
    return tuple(islice(readings, MOST_READINGS))


def _number_choices(digits: str) -> list[Choices]:
    if len(digits) != 2 or digits[0] == "0":
        return [DIGITS[digit] for digit in digits]
    tens, units = (DIGITS[digit][0] for digit in digits)
    counted = (*(tens if digits[0] != "1" else ()), "shi2", *(units if digits[1] != "0" else ()))
    return [((*tens, *units), counted)]


def _han_choices(text: str, locale: Locale) -> list[Choices]:
    key = simplify(text)
    syllables: list[tuple[str, ...]] = []
    word_ends = set()
    for start, end in _words(key):
        if readings := word_readings(key[start:end]):
            syllables += zip(*readings, strict=True)
            word_ends.add(end - 1)
        else:
            syllables.append(_outside_words(text, start, locale))
    for place, character in enumerate(key):
        if character == "子" and place and "zi5" in syllables[place]:
            syllables[place] = ("zi5", "zi3") if key[place - 1] in NEUTRAL_BEFORE_ZI else ("zi3", "zi5")
    for place, character in enumerate(key[:-1]):
        if syllables[place + 1] and (character == "不" or (character == "一" and _counts(key, place, word_ends))):
            syllables[place] = with_changed_tone(syllables[place][0], syllables[place + 1][0])
    return [as_choices(character, options, locale) for character, options in zip(key, syllables, strict=True)]


def _outside_words(text: str, place: int, locale: Locale) -> tuple[str, ...]:
    key, lone = simplify(text[place]), lone_readings(text[place], locale)
    if key == "行" and place == len(text) - 1 > 1:
        return ("hang2", "xing2")  # It ends the name of a shop: 五金行.
    preferred = (syllable for (syllable,) in OUTSIDE_WORDS.get(key, ()))
    return (*preferred, *lone, *POLYPHONES.get(key, ())) if lone else ()


def as_choices(key: str, mainland: Sequence[str], locale: Locale) -> Choices:
    return tuple((s,) for s in dict.fromkeys(s for syllable in mainland for s in localised(key, syllable, locale)))


def with_changed_tone(syllable: str, following: str) -> tuple[str, ...]:
    """一 and 不 rise before a fourth tone, and 一 falls before any other. 一 may also keep its own."""
    if syllable == "bu4":
        return ("bu2",) if following.endswith("4") else ("bu4",)
    return ("yi2" if following.endswith(("4", "5")) else "yi4", "yi1")


def _counts(key: str, place: int, word_ends: set[int]) -> bool:
    """一 keeps its tone as an ordinal, as a digit, and at the end of a word such as 統一."""
    beside = {key[place - 1] if place else "", key[place + 1]}
    return place not in word_ends and not beside & _NUMERALS and key[place + 1] not in _COUNTED_IN_ORDER


def _words(key: str) -> list[tuple[int, int]]:
    """The longest known words, taken from the end: a name's last word is its head, as in 學生會長."""
    spans = []
    end = len(key)
    while end:
        start = next((s for s in range(max(0, end - LONGEST_WORD), end - 1) if word_readings(key[s:end])), end - 1)
        spans.append((start, end))
        end = start
    return spans[::-1]
