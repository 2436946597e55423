"""Wu, Chen and Hung: Telephone Speech Multi-Keyword Spotting Using Fuzzy Search Algorithm and Prosodic Verification."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from spotter.alignment import Alignments
from spotter.confusions import NO_EDITS
from spotter.hearing import Hearing
from spotter.papers.anti_models import anti_model_ratios
from spotter.papers.method import Ordering
from spotter.papers.slots import slot_lattice
from spotter.search import FuzzyLattice, fuzzy_lattice, viterbi_scores
from spotter.vocabulary import Lexicon, Vocabulary

# c, λ and DN of equation 2, which the paper does not give. A secondary's distance is its misfit a syllable, in nats.
_MOST_DISCOUNT = 0.6
_STEEPNESS = 1.5
_USUAL_DISTANCE = 2.5
_BEST_DISTANCE = 8.0
"""A primary keyword's distance is this plus how far its Viterbi score is behind the best one's."""
_VERIFICATION_WEIGHT = 3.0
_CANDIDATES = 30


@dataclass(frozen=True)
class FuzzyProsody:
    fuzzy: bool = True
    prosody_weight: float = 0.3
    """β of equation 10."""
    depth: int = 20

    def order(self, hearing: Hearing, vocabulary: Vocabulary) -> Ordering:
        slots = slot_lattice(hearing.scores, self.depth)
        toneless = replace(slots, tones=np.ones_like(slots.tones))
        lattice = fuzzy_lattice(
            toneless, hearing.calibration.confusions.nearest_neighbour_costs if self.fuzzy else NO_EDITS
        )
        rows, primaries = _spot(hearing, lattice, vocabulary.primaries)
        words, secondaries = _spot(hearing, lattice, vocabulary.context)
        verification = _VERIFICATION_WEIGHT * self._verification(hearing, primaries)
        viterbi = viterbi_scores(primaries)
        distances = viterbi.max(initial=0) - viterbi + _BEST_DISTANCE
        scores: dict[int, float] = {}
        for index, row in enumerate(rows):
            apart = ~_overlapping(secondaries, primaries, index)
            for target in vocabulary.primaries.owners(row).tolist():
                own = vocabulary.context.rows_of(np.array(vocabulary.relations[target], np.intp))
                weight = secondary_weight((-secondaries.fit / secondaries.lengths)[apart & np.isin(words, own)])
                score = verification[index] - weight * distances[index]
                scores[target] = max(scores.get(target, score), float(score))
        return Ordering(dict(sorted(scores.items(), key=lambda item: -item[1])))

    def _verification(self, hearing: Hearing, alignments: Alignments) -> NDArray[np.float64]:
        """Equation 10."""
        prosodic = hearing.tone_models.verify(hearing.prosody, alignments).sum(axis=(1, 2)) / alignments.lengths
        return np.asarray(anti_model_ratios(hearing.scores, alignments) + self.prosody_weight * prosodic)


def secondary_weight(distances: NDArray[np.floating]) -> float:
    """Equation 2: 1 with no secondary keyword, and less the closer the spotted ones are."""
    if not len(distances):
        return 1.0
    each = _MOST_DISCOUNT / (1 + np.exp(-_STEEPNESS * (distances - _USUAL_DISTANCE)))
    return float(each.prod() ** (1 / len(each)) + 1 - _MOST_DISCOUNT)


def _spot(hearing: Hearing, lattice: FuzzyLattice, lexicon: Lexicon) -> tuple[NDArray[np.intp], Alignments]:
    rows, _ = lexicon.tree.search(lattice, _CANDIDATES)
    return rows, hearing.scores.align_anywhere(lexicon.codes[rows])


def _overlapping(others: Alignments, ones: Alignments, index: int) -> NDArray[np.bool_]:
    start, end = ones.steps[index, 0, 0, 0], ones.steps[index].max()
    return np.asarray((others.steps[:, 0, 0, 0] < end) & (start < others.steps.max(axis=(1, 2, 3), initial=0)))
