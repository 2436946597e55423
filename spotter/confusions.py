"""What a model hears in place of each unit, and the costs of fuzzy matching that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from spotter.syllables import BASES, BLANK, FINAL_OF, FIRST_FINAL, INITIAL_OF, TONES, UNIT_NAMES, UNITS, encode_all
from spotter.trellis import IMPOSSIBLE

# Pairs that accents of Taiwan and the south merge. The training speakers seldom do, so the counts alone miss them.
# With each, the odds of either having been meant when the other is heard. The INITIAL decides between ir and iz.
_ACCENT_PAIRS = {
    "zh/z ch/c sh/s": 0.1,
    "ir/iz": 0.8,
    "in/ing en/eng": 0.1,
    "r/l n/l": 0.01,
    "f/h v/i ve/ie van/ian vn/in": 0.002,
}
_ACCENT_SHARE = 0.02
_UNSEEN_COUNT = 0.02
_DOUBT = 0.005
"""The share of each frame's probability that is handed on to the units it is confused with."""


def _accent_odds() -> NDArray[np.float32]:
    odds = np.zeros((UNITS, UNITS), np.float32)
    for pairs, value in _ACCENT_PAIRS.items():
        for pair in pairs.split():
            one, other = map(UNIT_NAMES.index, pair.split("/"))
            odds[one, other] = odds[other, one] = value
    return odds


ACCENT_ODDS = _accent_odds()
"""(UNITS, UNITS), and 0 for units that no accent merges."""


def same_but_for_accent(heard: Sequence[str], reading: Sequence[str]) -> bool:
    """Whether the syllables differ in nothing but tones and what an accent merges."""
    if len(heard) != len(reading):
        return False
    bases = encode_all([heard, reading]) // TONES
    one, other = np.hstack([INITIAL_OF[bases], FINAL_OF[bases]])
    return bool(((one == other) | (ACCENT_ODDS[one, other] > 0)).all())


@dataclass(frozen=True)
class EditCosts:
    """Log odds of the three ways in which a lattice can be wrong about a syllable."""

    substitution: NDArray[np.float32]
    """(BASES, BASES), for [heard, said]."""
    insertion: float
    deletion: float


NO_EDITS = EditCosts(IMPOSSIBLE * (1 - np.eye(len(BASES), dtype=np.float32)), IMPOSSIBLE, IMPOSSIBLE)


@dataclass(frozen=True)
class Confusions:
    counts: NDArray[np.float32]
    """(UNITS, UNITS) soft counts of [said, heard]. The BLANK row holds insertions, the BLANK column deletions."""

    @cached_property
    def _said_given_heard(self) -> NDArray[np.float32]:
        counts = self.counts + _UNSEEN_COUNT + np.eye(UNITS)
        counts += _ACCENT_SHARE * (ACCENT_ODDS > 0) * counts.diagonal()
        return np.asarray(counts / counts.sum(axis=0), np.float32)

    def softened(self, units: NDArray[np.float32]) -> NDArray[np.float32]:
        """Log scores from (frames, UNITS) probabilities, with a floor under each unit's usual confusions.

        A network is at times wrong with great certainty, and one such unit must not sink a name. It may
        also be right, and the caller have an accent. All matching reads these scores, so all of it forgives both.
        """
        return np.asarray(np.log(units + units @ (_DOUBT * self._said_given_heard.T + ACCENT_ODDS)), np.float32)

    @cached_property
    def edit_costs(self) -> EditCosts:
        """Any unit may stand for any other, at its learnt odds."""
        return self._costs(self._unit_odds)

    @cached_property
    def nearest_neighbour_costs(self) -> EditCosts:
        """A unit may be heard only as itself or as the one it is most often taken for (Wu, Chen and Hung)."""
        mistakes = np.where(np.eye(UNITS), 0, self.counts)
        mistakes[:, BLANK] = 0
        allowed = np.eye(UNITS, dtype=bool) | (np.arange(UNITS)[:, None] == mistakes.argmax(axis=1))
        return self._costs(np.where(allowed, self._unit_odds, IMPOSSIBLE))

    @property
    def _unit_odds(self) -> NDArray[np.float32]:
        """(UNITS, UNITS) log odds of [heard, said] against the unit having been heard rightly."""
        return np.asarray(np.minimum(0, np.log(self._said_given_heard / self._said_given_heard.diagonal())).T)

    def _costs(self, odds: NDArray[np.float32]) -> EditCosts:
        substitution = (odds[np.ix_(INITIAL_OF, INITIAL_OF)] + odds[np.ix_(FINAL_OF, FINAL_OF)]).astype(np.float32)
        insertion, deletion = map(self._log_rate_of_both, (self.counts[BLANK], self.counts[:, BLANK]))
        return EditCosts(substitution, insertion, deletion)

    def _log_rate_of_both(self, errors: NDArray[np.float32]) -> float:
        """A whole syllable is inserted or dropped when its INITIAL and its FINAL both are."""
        kinds = slice(1, FIRST_FINAL), slice(FIRST_FINAL, UNITS)
        return float(sum(np.log((errors[kind].sum() + 1) / (self.counts[kind].sum() + 100)) for kind in kinds))
