"""A spoken extension. It is decoded freely, so that a number that is not listed is not bent into one that is."""

import math
from collections.abc import Collection, Iterator
from itertools import groupby

import numpy as np

from dialog.understanding.parsing import Word
from dialog.understanding.words import DIGITS, Kind
from spotter.hearing import Hearing
from spotter.keywords import Reading
from spotter.matching import find

_BY_SOUND = {syllable[:-1]: syllable for syllable in DIGITS} | {
    "lin": "ling2", "shan": "san1", "sang": "san1", "shi": "si4", "niu": "liu4", "lou": "liu4", "a": "er4", "e": "er4",
}  # fmt: skip
"""With what a digit is often heard as. These only seed the search."""
_FEWEST, _MOST = 2, 12
_DIGIT_COST = math.log(10)
_UNLISTED_COST = 3.0
_ROUNDS = 4


def find_digits(hearing: Hearing, extensions: Collection[str]) -> tuple[Word, float] | None:
    """The best string of digits and its probability among its neighbours, by climbing from those plainly heard."""
    reading = _seed(hearing.syllables)
    for _ in range(_ROUNDS if _FEWEST <= len(reading) <= _MOST else 0):
        neighbours = [(near,) for near in dict.fromkeys(_edits(reading)) if _FEWEST <= len(near) <= _MOST]
        found = [
            Word(Kind.DIGITS, m, _DIGIT_COST * len(m.reading) + _UNLISTED_COST * (spell(m.reading) not in extensions))
            for m in find(hearing, neighbours)
        ]
        best = max(found, key=lambda word: word.gain, default=None)
        if best is None:
            break
        if best.match.reading == reading:
            return best, float(1 / np.exp([word.gain - best.gain for word in found]).sum())
        reading = best.match.reading
    return None


def spell(reading: Reading) -> str:
    return "".join(DIGITS[syllable] for syllable in reading)


def _seed(heard: Reading) -> Reading:
    """The digits in the longest run of them, which a single misheard syllable does not break."""
    digits = [_BY_SOUND.get(syllable[:-1], "") for syllable in heard]
    padded = ["", *digits, ""]
    inside = [bool(digit or (padded[at] and padded[at + 2])) for at, digit in enumerate(digits)]
    runs = [[d for d, _ in run if d] for _, run in groupby(zip(digits, inside, strict=True), key=lambda pair: pair[1])]
    return tuple(max(runs, key=len, default=[]))


def _edits(reading: Reading) -> Iterator[Reading]:
    for at in range(len(reading) + 1):
        yield reading[:at] + reading[at + 1 :]
        for digit in DIGITS:
            yield (*reading[:at], digit, *reading[at:])
            yield (*reading[:at], digit, *reading[at + 1 :])
