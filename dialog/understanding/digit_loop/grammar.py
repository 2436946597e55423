"""The ways to say a number: 六二五零, 六兩五洞, 六兩個五零 and 六千兩百五十."""

import re
from functools import lru_cache

from dialog.understanding.words import DIGITS
from spotter.keywords import Reading

_SIGNS = DIGITS | {"dong4": "0", "guai3": "7", "ge4": "個", "shi2": "十", "bai3": "百", "qian1": "千", "wan4": "萬"}
SYLLABLES = tuple(_SIGNS)
_RARITY = {"yao1": 1.0, "liang3": 2.0, "dong4": 3.5, "guai3": 3.5, "ge4": 2.0}
_PLACES_RARITY = 3.5
"""In nats, against plain digits. 十, 百 and 千 are close to 四, 八 and 七, and must not win on a coin's toss."""

_PLACES = {"萬": 10000, "千": 1000, "百": 100, "十": 10}
_GROUP = re.compile(
    r"""
    (?P<times>[2-6])個(?P<repeated>\d)
    | (?P<counted> (?=[1-9][萬千百十] | ^十)
        (?:[1-9]萬)? (?:0?[1-9]千)? (?:0?[1-9]百)? (?:(?:0?[1-9]|^)十)?
        (?: (?<=十)[1-9](?![個十]) | (?<!十)0[1-9] | (?P<abridged>[1-9]$) )? (?:(?<=[萬千百])(?!.) | (?<![萬千百]))
    )
    | \d
    """,
    re.VERBOSE,
)
_TERM = re.compile(r"([1-9]?)([萬千百十])|([1-9])")


@lru_cache(maxsize=4096)
def digits_of(reading: Reading) -> str | None:
    """None if it is no way to say a number."""
    signs, digits, at = "".join(_SIGNS[syllable] for syllable in reading), "", 0
    while at < len(signs):
        group = _GROUP.match(signs, at)
        if group is None or not group[0]:
            return None
        if group["counted"]:
            digits += str(_value(group["counted"], bool(group["abridged"])))
        else:
            digits += group["repeated"] * int(group["times"]) if group["times"] else group[0]
        at = group.end()
    return digits


def opening_of(reading: Reading) -> str | None:
    """The digits that the number must start with, if more may follow. None if it cannot be completed."""
    if (digits := digits_of(reading)) is not None:
        return digits.rstrip("0") if _has_places(reading) else digits
    if reading[-1] == "ge4" and digits_of((*reading, "yi1")):
        return digits_of(reading[:-2])
    completed = _SIGNS[reading[-1]].isdigit() and any(digits_of((*reading, more)) for more in ("yi1", "shi2"))
    return opening_of(reading[:-1]) if completed else None


def rarity(reading: Reading) -> float:
    """In nats, how unusual this way of saying its number is."""
    if _has_places(reading):
        return _PLACES_RARITY + sum(_RARITY.get(syllable, 0.0) for syllable in reading if syllable != "liang3")
    return sum(_RARITY.get(syllable, 0.0) for syllable in set(reading))


def _has_places(reading: Reading) -> bool:
    return any(_SIGNS[syllable] in _PLACES for syllable in reading)


def _value(signs: str, abridged: bool) -> int:
    """In the `abridged` 六千二, the last digit is in the place after the one before it."""
    total, place = 0, 1
    for count, sign, units in _TERM.findall(signs):
        place = _PLACES[sign] if sign else place // 10 if abridged else 1
        total += int(count or units or 1) * place
    return total
