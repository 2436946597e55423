"""Ranks a vocabulary's targets for one recording."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from spotter.hearing import Hearing
from spotter.matching import Match, match_of
from spotter.relations import ContextWords, Surroundings
from spotter.verification import Verified, with_second_opinion
from spotter.vocabulary import Vocabulary

SHORTLIST = 100
_CLOSE = 2.5
"""Within these log odds, a second listen is worth doubling the cost."""
_HOPELESS = -5.0
"""Below these, nobody listed was named, and it does not matter who comes nearest."""


@dataclass(frozen=True)
class Hypothesis:
    target: int
    score: float
    """Log odds against no target having been said: evidence, surroundings and the target's prior."""
    primary: Match
    surroundings: Surroundings


def rank(
    hearing: Hearing, vocabulary: Vocabulary, shortlist: int | None = SHORTLIST, only: Collection[int] | None = None
) -> list[Hypothesis]:
    """Best first, each target once. A `shortlist` of None scores every keyword without the lattice.

    With `only`, there is no search, and just those targets are scored.
    """
    context = ContextWords(hearing, vocabulary)
    if only is None:
        favoured = vocabulary.related_rows(word.keyword for word in context.around(None).others)
        rows, verified = vocabulary.primaries.look_up(hearing, shortlist, favoured)
    else:
        rows, verified = vocabulary.primaries.rescore(hearing, vocabulary.primaries.rows_of(np.fromiter(only, np.intp)))
    ranked = _hypotheses(vocabulary, context, rows, verified)
    if only is None and hearing.again is not None and _is_close(ranked):
        return _hypotheses(vocabulary, context, rows, with_second_opinion(hearing, hearing.again(), verified))
    return ranked


def _is_close(ranked: list[Hypothesis]) -> bool:
    """Whether the best has a chance, and is only just ahead of something that sounds different."""
    rival = next((other for other in ranked if other.primary.reading != ranked[0].primary.reading), None)
    return rival is not None and max(_HOPELESS, rival.score) <= ranked[0].score < rival.score + _CLOSE


def _hypotheses(
    vocabulary: Vocabulary, context: ContextWords, rows: NDArray[np.intp], verified: Verified
) -> list[Hypothesis]:
    without_target = context.around(None)
    best: dict[int, Hypothesis] = {}
    for index, row in enumerate(rows):
        targets = vocabulary.primaries.owners(row).tolist()
        match = match_of(verified, index, targets[0])
        for target in targets:
            surroundings = context.around(match, vocabulary.relations[target])
            score = match.evidence + surroundings.score - without_target.score + float(vocabulary.log_priors[target])
            if target not in best or score > best[target].score:
                primary = match if target == match.keyword else replace(match, keyword=target)
                best[target] = Hypothesis(target, score, primary, surroundings)
    return sorted(best.values(), key=lambda hypothesis: (-hypothesis.score, hypothesis.target))
