"""What a paper's method gives."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from spotter.hearing import Hearing
from spotter.trellis import IMPOSSIBLE
from spotter.vocabulary import Lexicon, Vocabulary

N_BEST = 10


@dataclass(frozen=True)
class Ordering:
    scores: dict[int, float]
    """The best targets, best first, with scores on the method's own scale."""
    rejected: bool = False


class Method(Protocol):
    def order(self, hearing: Hearing, vocabulary: Vocabulary) -> Ordering: ...


def best_targets(lexicon: Lexicon, rows: NDArray[np.intp], scores: NDArray[np.floating]) -> dict[int, float]:
    """From scored readings to the N_BEST keywords that have them."""
    best: dict[int, float] = {}
    for index in np.argsort(-scores, kind="stable"):
        if len(best) >= N_BEST or scores[index] < IMPOSSIBLE / 100:
            break
        for target in lexicon.owners(rows[index]).tolist():
            best.setdefault(target, float(scores[index]))
    return best
