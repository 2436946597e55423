"""Mandarin syllables, and the INITIAL and FINAL units that the models score.

A toned syllable is written as pinyin with a digit: `wang2`, `lv3`, `de5`. Every syllable is
exactly two units. One with no consonant takes a zero INITIAL named after its first vowel.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from spotter.errors import SpotterError

TONES = 5
NO_SYLLABLE = -1
Codes = NDArray[np.int16]
"""(readings, syllables) of `encode`d syllables, each row padded with NO_SYLLABLE."""

_SPELLINGS = {
    "b": "a ai an ang ao ei en eng i ian iang iao ie in ing o u",
    "p": "a ai an ang ao ei en eng i ian iao ie in ing o ou u",
    "m": "a ai an ang ao e ei en eng i ian iao ie in ing iu o ou u",
    "f": "a an ang ei en eng iao o ou u",
    "d": "a ai an ang ao e ei en eng i ia ian iao ie in ing iu ong ou u uan ui un uo",
    "t": "a ai an ang ao e ei eng i ian iao ie ing ong ou u uan ui un uo",
    "n": "a ai an ang ao e ei en eng i ia ian iang iao ie in ing iu ong ou u uan un uo v ve",
    "l": "a ai an ang ao e ei en eng i ia ian iang iao ie in ing iu o ong ou u uan un uo v van ve",
    "g": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "k": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "h": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "j": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "q": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "x": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "zh": "a ai an ang ao e ei en eng i ong ou u ua uai uan uang ui un uo",
    "ch": "a ai an ang ao e en eng i ong ou u ua uai uan uang ui un uo",
    "sh": "a ai an ang ao e ei en eng i ou u ua uai uan uang ui un uo",
    "r": "an ang ao e en eng i ong ou u ua uan ui un uo",
    "z": "a ai an ang ao e ei en eng i ong ou u uan ui un uo",
    "c": "a ai an ang ao e ei en eng i ong ou u uan ui un uo",
    "s": "a ai an ang ao e ei en eng i ong ou u uan ui un uo",
}
_WITHOUT_CONSONANT = {
    "a": "a", "ai": "ai", "an": "an", "ang": "ang", "ao": "ao", "o": "o", "ou": "ou",
    "e": "e", "ei": "ei", "en": "en", "eng": "eng", "er": "er",
    "yi": "i", "ya": "ia", "yan": "ian", "yang": "iang", "yao": "iao", "ye": "ie", "yin": "in",
    "ying": "ing", "yong": "iong", "you": "iu",
    "wu": "u", "wa": "ua", "wai": "uai", "wan": "uan", "wang": "uang", "wei": "ui", "wen": "un",
    "wo": "uo", "yu": "v", "yuan": "van", "yue": "ve", "yun": "vn",
}  # fmt: skip
# Too rare to have a FINAL of their own, so they borrow the nearest one.
_BORROWED = {"weng": ("_u", "eng"), "yo": ("_i", "o"), "yai": ("_i", "ai")}


def _spoken_final(initial: str, spelling: str) -> str:
    """Undo pinyin's spelling conventions, so that one FINAL is one sound."""
    if spelling == "i" and initial in ("z", "c", "s"):
        return "iz"
    if spelling == "i" and initial in ("zh", "ch", "sh", "r"):
        return "ir"
    if spelling.startswith("u") and initial in ("j", "q", "x"):
        return "v" + spelling[1:]
    if spelling == "o" and initial in ("b", "p", "m", "f"):
        return "uo"
    return spelling


PARTS: dict[str, tuple[str, str]] = (
    {i + s: (i, _spoken_final(i, s)) for i, spellings in _SPELLINGS.items() for s in spellings.split()}
    | {base: ("_" + final[0], final) for base, final in _WITHOUT_CONSONANT.items()}
    | _BORROWED
)
BASES = tuple(sorted(PARTS))
INITIALS = tuple(sorted({initial for initial, _ in PARTS.values()}))
FINALS = tuple(sorted({final for _, final in PARTS.values()}))

# The columns of a model's output: the CTC blank, then the INITIALs, then the FINALs.
BLANK = 0
FIRST_FINAL = 1 + len(INITIALS)
UNITS = FIRST_FINAL + len(FINALS)
UNIT_NAMES = ("", *INITIALS, *FINALS)
INITIAL_OF = np.array([UNIT_NAMES.index(PARTS[base][0]) for base in BASES], np.int16)
FINAL_OF = np.array([UNIT_NAMES.index(PARTS[base][1]) for base in BASES], np.int16)

_BASE_INDEX = {base: index for index, base in enumerate(BASES)}


@cache
def is_syllable(syllable: str) -> bool:
    return syllable[:-1] in _BASE_INDEX and syllable[-1] in "12345"


@cache
def encode(syllable: str) -> int:
    """Number a toned syllable: `code // TONES` indexes BASES and `code % TONES` is its tone less one."""
    if not is_syllable(syllable):
        raise SpotterError(f"{syllable!r} is not a toned Mandarin syllable such as 'wang2'")
    return _BASE_INDEX[syllable[:-1]] * TONES + int(syllable[-1]) - 1


def encode_all(readings: Sequence[Sequence[str]]) -> Codes:
    lengths = np.fromiter(map(len, readings), np.intp, len(readings))
    codes = np.full((len(readings), lengths.max(initial=1)), NO_SYLLABLE, np.int16)
    codes[np.arange(codes.shape[1]) < lengths[:, None]] = [encode(s) for reading in readings for s in reading]
    return codes


def decode(code: int) -> str:
    return f"{BASES[code // TONES]}{code % TONES + 1}"


def with_third_tone_sandhi(syllables: Sequence[str]) -> tuple[str, ...]:
    """A third tone before another is spoken as a second."""
    return tuple(
        s[:-1] + "2" if s.endswith("3") and after.endswith("3") else s for s, after in pairwise([*syllables, ""])
    )
