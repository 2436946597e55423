"""Readings as people write them: pinyin with digits or marks, or zhuyin."""

import re
import unicodedata
from functools import cache

from data.directory import Reading
from data.errors import DataError

_MARKS = {"\u0304": "1", "\u0301": "2", "\u030c": "3", "\u0306": "3", "\u0300": "4"}
_ZHUYIN_TONES = {"ˉ": "1", "ˊ": "2", "ˇ": "3", "ˋ": "4", "˙": "5"}
_ZHUYIN = re.compile("[ㄅ-ㄩ]")
# Interjections with no FINAL, and spellings that only dictionaries use.
_UNSPOKEN = {"m", "n", "ng", "hm", "hng", "e\u0302", "wong", "bong"}
_LONGEST_SYLLABLE = len("zhuang")
_LONGEST_READING = 400
_HOW = "write it like wang2 xiao3 ming2, wáng xiǎo míng or ㄨㄤˊ ㄒㄧㄠˇ ㄇㄧㄥˊ"


def _decompose(pinyin: str) -> str:
    return unicodedata.normalize("NFD", pinyin.lower()).replace("u:", "v").replace("u\u0308", "v")


@cache
def numbered(marked: str) -> str:
    """One syllable of the dictionary's: `lǚ` is `lv3`."""
    letters = _decompose(marked)
    tone = next((_MARKS[c] for c in letters if c in _MARKS), "5")
    return "".join(c for c in letters if c not in _MARKS) + tone


@cache
def bases() -> frozenset[str]:
    """Every syllable, without its tone."""
    from pypinyin.pinyin_dict import pinyin_dict

    marked = set(",".join(set(pinyin_dict.values())).split(","))
    return frozenset({numbered(syllable)[:-1] for syllable in marked} - _UNSPOKEN | {"yai"})


@cache
def toned_syllables() -> frozenset[str]:
    return frozenset(base + tone for base in bases() for tone in "12345")


@cache
def _from_zhuyin() -> dict[str, str]:
    from pypinyin.style.bopomofo import BopomofoConverter

    convert = BopomofoConverter().to_bopomofo
    return {convert(base + "1"): base for base in bases()}


def parse_readings(written: str) -> tuple[Reading, ...]:
    """Several readings have `/` or `;` between them."""
    return tuple(dict.fromkeys(parse_reading(part) for part in re.split("[/;／；|]", written) if part.strip()))


def parse_reading(written: str) -> Reading:
    """Syllables need no spaces where their tones or the spelling tell them apart."""
    plain = tuple(written.split())
    if plain and toned_syllables().issuperset(plain):
        return plain
    if len(written) > _LONGEST_READING:
        raise DataError(f"the reading {written[:20]!r}... is too long")
    reading = _parse_zhuyin(written) if _ZHUYIN.search(written) else _parse_pinyin(written)
    if not reading:
        raise DataError(f"{written!r} is not a reading; {_HOW}")
    if all(syllable.endswith("5") for syllable in reading) and not re.search("[05˙]", written):
        raise DataError(f"the reading {written!r} has no tones; {_HOW}")
    return reading


def _parse_pinyin(written: str) -> Reading | None:
    letters = _decompose(unicodedata.normalize("NFKC", written))
    letters = re.sub("(?<=[jqxy])v", "u", re.sub("(?<=[ln])u(?=e)", "v", letters))
    syllables: list[str] = []
    for word in re.findall(r"[^\s,，、'’·\-0-9]+[0-9]?|[0-9]", letters):
        tone = word[-1] if word[-1] in "012345" else ""
        parts = _split_pinyin(word.removesuffix(tone))
        # A digit marks one syllable; xiaoming2 leaves the first tone unknown.
        if not parts or (tone and (len(parts) > 1 or not parts[0].endswith("5"))):
            return None
        syllables += [parts[0][:-1] + tone.replace("0", "5")] if tone else parts
    return tuple(syllables)


@cache
def _split_pinyin(word: str) -> Reading | None:
    """Within a word no syllable begins with a, e or o: that takes an apostrophe, as in Xī'ān."""
    if not word:
        return ()
    for inner_vowels in (False, True):
        for end in range(min(len(word), _LONGEST_SYLLABLE + 1), 0, -1):
            head, tail = word[:end], word[end:]
            if sum(c in _MARKS for c in head) > 1 or numbered(head)[:-1] not in bases():
                continue
            if (inner_vowels or not tail.startswith(("a", "e", "o"))) and (rest := _split_pinyin(tail)) is not None:
                return (numbered(head), *rest)
    return None


def _parse_zhuyin(written: str) -> Reading | None:
    """The first tone has no mark, and the neutral tone's dot may stand before or after."""
    syllables = []
    for word in re.split(r"[\s,，、\-]+", written.strip().replace("一", "ㄧ").replace("丨", "ㄧ")):
        while word:
            match = re.match("(˙?)([ㄅ-ㄙ]?[ㄧㄨㄩ]?[ㄚ-ㄦ]?)([ˉˊˇˋ]|˙$)?", word)
            if match is None or (base := _from_zhuyin().get(match[2])) is None:
                return None
            syllables.append(base + _ZHUYIN_TONES[match[1] or match[3] or "ˉ"])
            word = word[match.end() :]
    return tuple(syllables)


def format_readings(readings: tuple[Reading, ...]) -> str:
    return " / ".join(" ".join(reading) for reading in readings)
