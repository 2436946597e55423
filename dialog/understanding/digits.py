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
from spotter.syllables import PARTS

_BY_BASE = {syllable[:-1]: syllable for syllable in DIGITS}
_BY_FINAL = {PARTS[base][1]: digit for base, digit in _BY_BASE.items()} | {
    "in": "ling2", "ir": "si4", "ang": "san1", "ou": "liu4", "e": "er4",
}  # fmt: skip
"""What a misheard digit probably was. These only seed the search."""
_FEWEST, _MOST = 2, 12
_DIGIT_COST = math.log(10)
_UNLISTED_COST = 3.0
_ROUNDS = 6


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
    """Of the runs of syllables that rhyme with digits, the one with most that plainly are digits, if it has enough."""
    runs = [list(run) for _, run in groupby((s[:-1] for s in heard), key=lambda base: PARTS[base][1] in _BY_FINAL)]
    best = max(runs, key=lambda run: sum(base in _BY_BASE for base in run), default=[])
    if 3 * sum(base in _BY_BASE for base in best) < max(len(best), 1):
        return ()
    return tuple(_BY_BASE.get(base) or _BY_FINAL[PARTS[base][1]] for base in best)


def _edits(reading: Reading) -> Iterator[Reading]:
    for at in range(len(reading) + 1):
        yield reading[:at] + reading[at + 1 :]
        for digit in DIGITS:
            yield (*reading[:at], digit, *reading[at:])
            yield (*reading[:at], digit, *reading[at + 1 :])
