"""Keyword spotting by searching a syllable lattice: scores that are ranks, not likelihoods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.hearing import Hearing
from spotter.papers.method import Ordering, best_targets
from spotter.papers.slots import slot_lattice
from spotter.syllables import BASES, NO_SYLLABLE, TONES, Codes
from spotter.trellis import IMPOSSIBLE
from spotter.vocabulary import Vocabulary


@dataclass(frozen=True)
class RankScoring:
    """The defaults are the paper's N, T and R."""

    depth: int = 14
    long_word_margin: float = 2.0
    worst_accepted: float = 3.0

    def order(self, hearing: Hearing, vocabulary: Vocabulary) -> Ordering:
        """A score is minus the mean rank; a favoured long word comes first whatever its score."""
        slots = slot_lattice(hearing.scores, self.depth)
        lexicon = vocabulary.primaries
        ranks, starts = mean_ranks(slots.bases[0, :-1][slots.scores[0, :-1, 0] > slots.silences], lexicon.codes)
        if not np.isfinite(ranks).any():
            return Ordering({}, rejected=True)
        chosen = favour_long(ranks, starts, (lexicon.codes != NO_SYLLABLE).sum(axis=1), self.long_word_margin)
        first = {target: -float(ranks[chosen]) for target in lexicon.owners(chosen).tolist()}
        others = best_targets(lexicon, np.arange(len(ranks)), np.maximum(-ranks, IMPOSSIBLE))
        return Ordering(first | others, rejected=bool(ranks[chosen] >= self.worst_accepted))


def mean_ranks(slots: NDArray[np.intp], codes: Codes) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Each reading's best mean rank over consecutive slots, from 1, and its first slot; inf if it is nowhere whole.

    `slots` is (slots, depth) of indices into BASES, best first.
    """
    # One more column, of zeros, is what NO_SYLLABLE indexes; the rows past the end hold no syllable.
    table = np.full((len(slots) + codes.shape[1], len(BASES) + 1), np.inf)
    table[np.arange(len(slots))[:, None], slots] = np.arange(1, slots.shape[1] + 1)
    table[:, NO_SYLLABLE] = 0
    sums = np.sum([table[at : at + len(slots) + 1, bases] for at, bases in enumerate(codes.T // TONES)], axis=0)
    return sums.min(axis=0) / (codes != NO_SYLLABLE).sum(axis=1), sums.argmin(axis=0)


def favour_long(ranks: NDArray[np.float64], starts: NDArray[np.intp], lengths: NDArray[np.intp], margin: float) -> int:
    """The best reading, or the longest that overlaps it and is within `margin` of its mean rank."""
    top = np.lexsort((-lengths, ranks))[0]
    overlapping = (starts < starts[top] + lengths[top]) & (starts[top] < starts + lengths)
    close = np.flatnonzero(overlapping & (ranks <= ranks[top] + margin))
    return int(close[np.lexsort((ranks[close], -lengths[close]))[0]])
