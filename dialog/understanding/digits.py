"""A spoken extension. The list chooses among the numbers that may have been said, but never makes one of them sure."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from dialog.understanding.digit_loop.grammar import digits_of
from dialog.understanding.digit_loop.prior import number_prior
from dialog.understanding.digit_loop.search import Decoded, DigitLoop
from dialog.understanding.digit_loop.segments import segments_of
from dialog.understanding.parsing import SYLLABLE_GAIN, Word
from dialog.understanding.words import Kind
from spotter.hearing import Hearing
from spotter.keywords import Reading
from spotter.matching import Match

_CLEAR_FIT = -3.0
_LEAST_PROMISE = 0.0
_WORD_SCALE = 2.5
"""In nats. The costs of other words leave out which one of their kind was said, and a number's prior does not."""
_HOPELESS = -_WORD_SCALE - 3.0
"""A number under the first term gains nothing. The second allows for the search's rough guess at the prior."""
_LEAST_COST = 4.5
"""About that of a name, however few numbers the office has."""
_CAUTION = 0.7
"""The weight on the scores in a confidence. At 1, some wrong numbers by held-out speakers were sure."""
_LISTED_BONUS = 2.0
"""In nats, all that being listed adds to a confidence. Against a likelier unlisted number it stays below 0.89."""


def find_digits(hearing: Hearing, extensions: Collection[str], words: Sequence[Word] = ()) -> tuple[Word, float] | None:
    """The likeliest number in the turn, and the probability that its digits are the ones said.

    `words` are the others that may have been said, so that the 機 of 分機 is not taken for a 七.
    """
    clear = [word.match for word in words if len(word.match.reading) > 1 and word.match.fit > _CLEAR_FIT]
    segments = segments_of(hearing, clear)
    loop, prior = DigitLoop(segments), number_prior(frozenset(extensions))
    if loop.promise() < _LEAST_PROMISE:
        return None
    numbers: dict[str, Decoded] = {}
    for decoded in sorted(loop.decode(prior, _HOPELESS), key=lambda decoded: -decoded.score):
        numbers.setdefault(decoded.digits, decoded)
    best = max(numbers.values(), key=lambda decoded: decoded.score + prior.of(decoded.digits), default=None)
    if best is None:
        return None
    odds = {n: _CAUTION * d.score + prior.by_length(n) + _LISTED_BONUS * (n in extensions) for n, d in numbers.items()}
    confidence = math.exp(odds[best.digits] - np.logaddexp.reduce(list(odds.values())))
    frames = range(loop.start_of(best.reading), best.end)
    fit = min(0.0, best.score - float(segments.strays[frames.stop] - segments.strays[frames.start]))
    heard = sum(frames.start - 1 <= syllable.start < frames.stop for syllable in hearing.best_path)
    # A digit that only its length gave away explains no syllable.
    cost = SYLLABLE_GAIN * max(0, len(best.reading) - heard - 1)
    cost += max(-prior.of(best.digits) - _WORD_SCALE, _LEAST_COST)
    return Word(Kind.DIGITS, Match(0, best.reading, frames, fit, best.score, ()), cost), confidence


def spell(reading: Reading) -> str:
    """The digits of a reading that `find_digits` gave."""
    return digits_of(reading) or ""
