"""Names as syllables. A surname has readings of its own, and a given name is not made of words."""

import re
from functools import cache

from data.directory import Locale, Term
from data.readings.dictionary import lone_readings, usual_reading, word_readings
from data.readings.folding import VARIATION_SELECTOR, simplify
from data.readings.surnames import SURNAME_READINGS, surname_length
from data.readings.text import Choices, as_choices, combine, in_both_locales, read_text, text_choices, with_changed_tone
from data.readings.usage import IN_GIVEN_NAMES, POLYPHONES

LOST_CHARACTER = re.compile("[?？\ufffd\ue000-\uf8ff\U000f0000-\U0010ffff]")
"""What is left of a character that an export could not hold: Big5 has no 峯, 堃 or 喆."""
ALL_HAN = re.compile("[\u3400-\u9fff\U00020000-\U000323af]+")
_MASKED = re.compile("[\u3400-\u9fff]{1,2}[○◯〇●◎□OoＯXxＸ×*＊_]{1,2}[\u3400-\u9fff]?")


def is_masked(name: str) -> bool:
    """王○明, as lists are published. To read it as 王明 would put that person's callers through to this one."""
    match = _MASKED.fullmatch(name)
    return match is not None and surname_length(name[0] + "明") > 0


def read_name(name: str, locale: Locale = "zh-TW", surname: int | None = None) -> Term:
    """`surname` is its length in characters, where that is known."""
    if LOST_CHARACTER.search(name) or is_masked(name):
        return Term(name, ())
    plain = VARIATION_SELECTOR.sub("", name)
    if surname is None:
        surname = surname_length(plain)
    if not surname:
        return read_text(name, locale)

    def pieces_in(where: Locale) -> list[Choices]:
        return [*_surname_choices(plain[:surname], where), *_given_choices(plain[surname:], where)]

    return Term(name, in_both_locales(pieces_in, locale))


@cache
def _surname_choices(surname: str, locale: Locale) -> tuple[Choices, ...]:
    key = simplify(surname)
    proper = SURNAME_READINGS.get(key, ())
    if len(surname) == 1:
        everyday = usual_reading(surname)
        return (as_choices(key, [*(reading[0] for reading in proper), *([everyday] if everyday else [])], locale),)
    singly = tuple(_surname_choices(character, locale)[0] for character in surname)
    return (tuple(dict.fromkeys((*proper, *combine(singly)))),) if proper else singly


def _given_choices(given: str, locale: Locale) -> list[Choices]:
    if not ALL_HAN.fullmatch(simplify(given)):
        return list(text_choices(given, locale))
    if len(given) > 1 and (whole := IN_GIVEN_NAMES.get(simplify(given))):
        return [(*whole, *combine([_character_choices(character, locale) for character in given]))]
    pieces = [_character_choices(character, locale) for character in given]
    if any(len(choices) > 1 for choices in pieces):
        # A known word settles which reading to prefer (王組長, 李朝陽), unless it would make a tone neutral.
        for reading in word_readings(key := simplify(given))[:1]:
            words = [as_choices(c, [s] if s[-1] != "5" else [], locale) for c, s in zip(key, reading, strict=True)]
            pieces = [tuple(dict.fromkeys(word + own)) for word, own in zip(words, pieces, strict=True)]
    if len(given) == 2 and given[0] in "一不" and pieces[1]:
        pieces[0] = as_choices(given[0], with_changed_tone(pieces[0][0][0], pieces[1][0][0]), locale)
    return pieces


@cache
def _character_choices(character: str, locale: Locale) -> Choices:
    key = simplify(character)
    in_names = [syllable for (syllable,) in IN_GIVEN_NAMES.get(key, ())]
    return as_choices(key, in_names or POLYPHONES.get(key) or lone_readings(character, locale), locale)
