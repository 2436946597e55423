"""Ranks a vocabulary's targets for one recording."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from spotter.hearing import Hearing
from spotter.matching import Match, match_of
from spotter.relations import ContextWords, Surroundings
from spotter.vocabulary import Vocabulary

SHORTLIST = 100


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
    without_target = context.around(None)
    if only is None:
        favoured = vocabulary.related_rows(word.keyword for word in without_target.others)
        rows, verified = vocabulary.primaries.look_up(hearing, shortlist, favoured)
    else:
        rows, verified = vocabulary.primaries.rescore(hearing, vocabulary.primaries.rows_of(np.fromiter(only, np.intp)))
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
