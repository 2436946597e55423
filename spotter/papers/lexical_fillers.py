"""El Méliani and O'Shaughnessy: Accurate Keyword Spotting Using Strictly Lexical Fillers.

Fillers and keywords share their acoustic models. Only the language model tells them apart: a
filler pays for each unit or syllable by a bigram, and a keyword pays once.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from spotter.fillers import Fillers, looped
from spotter.hearing import Hearing
from spotter.papers.filler_structures import unit_chains
from spotter.papers.method import Ordering, best_targets
from spotter.syllables import FINAL_OF, INITIAL_OF, UNITS
from spotter.vocabulary import Vocabulary

_BACK_OFF = 100.0
"""The unigram counts as this many sightings after each word."""


@dataclass(frozen=True)
class LexicalFillers:
    unit: Literal["phonemic", "syllabic"] = "syllabic"
    bigram: bool = True
    """Without it every filler word is as likely as any other."""
    weight: float = 1.0
    """α of equation 1."""

    def order(self, hearing: Hearing, vocabulary: Vocabulary) -> Ordering:
        ratios = self.ratios(hearing, vocabulary)
        return Ordering(best_targets(vocabulary.primaries, np.arange(len(ratios)), ratios))

    def ratios(self, hearing: Hearing, vocabulary: Vocabulary) -> NDArray[np.float32]:
        """For each primary reading, the log ratio of the best path with it to the best path of fillers alone."""
        return replace(hearing.scores, fillers=self.fillers(hearing)).align_anywhere(vocabulary.primaries.codes).fit

    def fillers(self, hearing: Hearing) -> Fillers:
        topology, counts = hearing.scores.topology, hearing.calibration.bigram_counts.astype(float)
        if self.unit == "syllabic":
            chains, parts, follows = topology.syllables, topology.parts, log_bigram(counts)
        else:
            chains, units = unit_chains(topology, False)
            parts, follows = (len(chains), len(chains)), log_bigram(unit_counts(counts))[np.ix_(units, units)]
        if not self.bigram:
            follows = np.full((1, 1), -np.log(chains.shape[1]))
        return looped(hearing.scores.ratios, chains, (self.weight * follows).astype(np.float32), parts)


def log_bigram(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    unigram = (counts.sum(axis=0) + 1) / (counts.sum() + len(counts))
    return np.asarray(np.log((counts + _BACK_OFF * unigram) / (counts.sum(axis=1, keepdims=True) + _BACK_OFF)))


def unit_counts(syllable_counts: NDArray[np.float64]) -> NDArray[np.float64]:
    """(UNITS, UNITS): each FINAL after its INITIAL, and each INITIAL after the FINAL before it."""
    initials, finals = np.eye(UNITS)[INITIAL_OF], np.eye(UNITS)[FINAL_OF]
    within = initials.T * syllable_counts.sum(axis=0) @ finals
    return np.asarray(within + finals.T @ syllable_counts @ initials)
