"""Which numbers callers say: mostly listed ones, and otherwise ones about as long as those."""

import math
import string
from collections import Counter
from functools import lru_cache

FEWEST, MOST = 2, 12
_UNLISTED = 0.03
"""Lower than in life, since a wrong offer costs one question and a wrong "no such extension" costs the call."""
_SLIP = 0.3
"""The share of unlisted numbers that are a listed one with one digit wrong."""
_ODD_LENGTH = 0.2
"""The share of unlisted numbers whose length says nothing of the office, as when a caller pauses halfway."""


class NumberPrior:
    """Every result is a log probability."""

    def __init__(self, extensions: frozenset[str]) -> None:
        self._extensions = extensions
        self._openings = Counter(number[:end] for number in extensions for end in range(len(number) + 1))
        self._each = (1 - _UNLISTED) / max(len(extensions), 1)
        lengths = Counter(map(len, extensions))
        self._lengths = {length: count / len(extensions) for length, count in lengths.items()}

    def of(self, number: str) -> float:
        changed = {number[:at] + digit + number[at + 1 :] for at in range(len(number)) for digit in string.digits}
        slips = self._each * len(changed & self._extensions) / len(changed)
        unlisted = _UNLISTED * ((1 - _SLIP) * math.exp(self.by_length(number)) + _SLIP * slips)
        return math.log(unlisted + self._each * (number in self._extensions))

    def of_opening(self, digits: str) -> float:
        """Of all the numbers that start so."""
        return math.log(_UNLISTED * 10.0 ** -len(digits) + self._each * self._openings[digits])

    def by_length(self, number: str) -> float:
        """For a caller who knows only how long the office's numbers are."""
        share = (1 - _ODD_LENGTH) * self._lengths.get(len(number), 0.0) + _ODD_LENGTH / (MOST - FEWEST + 1)
        return math.log(share) - len(number) * math.log(10)


@lru_cache(maxsize=2)
def number_prior(extensions: frozenset[str]) -> NumberPrior:
    return NumberPrior(extensions)
