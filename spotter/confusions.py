"""What a model hears in place of each unit, and the costs of fuzzy matching that follow from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from spotter.syllables import BLANK, FINAL_OF, FIRST_FINAL, INITIAL_OF, UNIT_NAMES, UNITS

# Pairs that accents of Taiwan and the south merge. The training speakers seldom do, so the counts alone miss them.
_ACCENT_PAIRS = "zh/z ch/c sh/s ir/iz in/ing en/eng r/l n/l f/h v/i ve/ie van/ian vn/in"
_ACCENT_SHARE = 0.02
_UNSEEN_COUNT = 0.02
_DOUBT = 0.005
"""The share of each frame's probability that is handed on to the units it is confused with."""


@dataclass(frozen=True)
class Confusions:
    counts: NDArray[np.float32]
    """(UNITS, UNITS) soft counts of [said, heard]. The BLANK row holds insertions, the BLANK column deletions."""

    @cached_property
    def _said_given_heard(self) -> NDArray[np.float32]:
        counts = self.counts + _UNSEEN_COUNT + np.eye(UNITS)
        for pair in _ACCENT_PAIRS.split():
            one, other = map(UNIT_NAMES.index, pair.split("/"))
            counts[one, other] += _ACCENT_SHARE * counts[other, other]
            counts[other, one] += _ACCENT_SHARE * counts[one, one]
        return np.asarray(counts / counts.sum(axis=0), np.float32)

    def softened(self, units: NDArray[np.float32]) -> NDArray[np.float32]:
        """Log scores from (frames, UNITS) probabilities, with a floor under each unit's usual confusions.

        A network is at times wrong with great certainty, and one such unit must not sink a name.
        """
        return np.asarray(np.log(units + _DOUBT * units @ self._said_given_heard.T), np.float32)

    @cached_property
    def substitution(self) -> NDArray[np.float32]:
        """(BASES, BASES) log odds of [heard, said] against the syllable having been heard rightly."""
        odds = np.minimum(0, np.log(self._said_given_heard / self._said_given_heard.diagonal())).T
        return np.asarray(odds[np.ix_(INITIAL_OF, INITIAL_OF)] + odds[np.ix_(FINAL_OF, FINAL_OF)], np.float32)

    @cached_property
    def deletion(self) -> float:
        """The log odds that a syllable leaves no trace in the lattice: both of its units are dropped."""
        return self._log_rate_of_both(self.counts[:, BLANK])

    @cached_property
    def insertion(self) -> float:
        """The log odds that a syllable in the lattice was never said."""
        return self._log_rate_of_both(self.counts[BLANK])

    def _log_rate_of_both(self, errors: NDArray[np.float32]) -> float:
        kinds = slice(1, FIRST_FINAL), slice(FIRST_FINAL, UNITS)
        return float(sum(np.log((errors[kind].sum() + 1) / (self.counts[kind].sum() + 100)) for kind in kinds))
