"""pypinyin's characters and phrases, in our spelling and for either locale."""

from collections import defaultdict
from functools import cache

from data.directory import Locale, Reading
from data.readings.folding import simplify
from data.readings.spelling import bases, numbered
from data.readings.surnames import SURNAME_READINGS
from data.readings.terra import terra_readings
from data.readings.usage import IN_GIVEN_NAMES, POLYPHONES, TAIWAN, WORDS

LONGEST_WORD = 6
_CITED = {"一": "yi1", "不": "bu4"}
_CHANGED_TONES = {"一": ("yi2", "yi4"), "不": ("bu2",)}


@cache
def usual_reading(character: str) -> str | None:
    """By the character as written where it is known, since 乾 is not read as 干."""
    from pypinyin.pinyin_dict import pinyin_dict

    marked = pinyin_dict.get(ord(character)) or pinyin_dict.get(ord(simplify(character)), "")
    return next((s for s in map(numbered, marked.split(",")) if s[:-1] in bases()), None)


@cache
def lone_readings(character: str, locale: Locale) -> tuple[str, ...]:
    """Of a character that is in no known word: the usual one, and a second dictionary's where that differs."""
    usual, second = usual_reading(character), terra_readings().get(character)
    if usual is None or second is None or (simplify(character), usual) in TAIWAN:
        return (usual,) if usual else ()
    return (second, usual) if locale == "zh-TW" or second == usual_reading(simplify(character)) else (usual, second)


def word_readings(key: str) -> tuple[Reading, ...]:
    """The mainland readings of a word in Simplified characters, with 一 and 不 as cited; none if it is unknown."""
    from pypinyin.phrases_dict import phrases_dict

    if key in WORDS:
        return WORDS[key]
    if key not in phrases_dict:
        return ()
    reading = tuple(_CITED.get(c) or numbered(marked[0]) for c, marked in zip(key, phrases_dict[key], strict=True))
    return (reading,) if all(syllable[:-1] in bases() for syllable in reading) else ()


def localised(key: str, syllable: str, locale: Locale) -> tuple[str, ...]:
    """A mainland reading of a character as both locales say it, `locale` first."""
    taiwan = TAIWAN.get((key, syllable))
    if taiwan is None:
        return (syllable,)
    return (taiwan, syllable) if locale == "zh-TW" else (syllable, taiwan)


@cache
def _readings_in_words() -> dict[str, set[str]]:
    from pypinyin.phrases_dict import phrases_dict

    found = defaultdict(set)
    for word, marked in phrases_dict.items():
        for character, choices in zip(word, marked, strict=False):
            found[character].add(numbered(choices[0]))
    return found


@cache
def character_readings(character: str) -> tuple[str, ...]:
    """Every reading that a character has in some word or name in either locale, the usual one first.

    pypinyin's own list of heteronyms would add archaic ones.
    """
    key = simplify(character)
    mainland = [
        usual_reading(character) or "",
        *POLYPHONES.get(key, ()),
        *(reading[0] for reading in SURNAME_READINGS.get(key, ()) + WORDS.get(key, ())),
        *(reading[0] for reading in IN_GIVEN_NAMES.get(key, ())),
        terra_readings().get(character, ""),
        *sorted(_readings_in_words().get(key, ())),
        *_CHANGED_TONES.get(key, ()),
    ]
    spoken = (s for syllable in mainland for s in localised(key, syllable, "zh-CN"))
    return tuple(dict.fromkeys(s for s in spoken if s[:-1] in bases()))
