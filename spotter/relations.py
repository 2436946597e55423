"""Joins primary keywords with the secondary keywords and carrier words around them.

Wu, Chen and Hung (section 3.2) scale a primary keyword's score by its secondaries'. Here each
target gets the best reading of the whole utterance: its primary keyword, and whatever other words
fit beside it, each adding its evidence and the log of its chance of being said. A target's own
secondaries are far likelier to be said than other targets', which tells namesakes apart; and a name
that overlaps a well-heard department or carrier phrase forfeits that word's evidence.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from spotter.hearing import Hearing
from spotter.matching import Match, match_of
from spotter.vocabulary import Vocabulary

# The chances that a word of each kind starts at a given syllable, shared among the words of that kind.
_OWN_SECONDARY = 0.1
_OTHER_SECONDARY = 0.004
_CARRIER = 0.3
_SHORTLIST = 40
_SLIGHTEST_GAIN = 0.02


@dataclass(frozen=True)
class Surroundings:
    score: float = 0.0
    """What these words add to the primary keyword's evidence."""
    secondaries: tuple[Match, ...] = ()
    """The target's own, numbered as it lists them."""
    carriers: tuple[Match, ...] = ()
    others: tuple[Match, ...] = ()
    """Secondary keywords of other targets."""


class ContextWords:
    """The secondary keywords and carriers that may have been said in one recording."""

    def __init__(self, hearing: Hearing, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        rows, verified = vocabulary.context.look_up(hearing, _SHORTLIST)
        best: dict[int, Match] = {}
        for index, row in enumerate(rows):
            if _gain(verified.evidence[index], _CARRIER) > _SLIGHTEST_GAIN:
                for word in vocabulary.context.owners(row).tolist():
                    if word not in best:
                        best[word] = match_of(verified, index, word)
        self._words = sorted(best.values(), key=lambda match: match.frames.stop)
        self._heard = frozenset(best)
        self._known: dict[tuple[range | None, tuple[int | None, ...]], Surroundings] = {}

    def around(self, primary: Match | None, own: Sequence[int] = ()) -> Surroundings:
        """The best set of words that overlap neither each other nor `primary`, for a target with these secondaries."""
        heard = tuple(word if word in self._heard else None for word in own)
        key = primary.frames if primary else None, heard
        if key not in self._known:
            self._known[key] = self._best_cover([w for w in self._words if not (primary and w.overlaps(primary))], own)
        return self._known[key]

    def _best_cover(self, words: list[Match], own: Sequence[int]) -> Surroundings:
        """Weighted interval scheduling; `words` are in order of their ends."""
        covers: list[tuple[float, tuple[Match, ...]]] = [(0.0, ())]
        for index, word in enumerate(words):
            while index and words[index - 1].frames.stop > word.frames.start:
                index -= 1
            gain = _gain(word.evidence, self._chance(word.keyword, own))
            joined = covers[index][0] + gain, (*covers[index][1], word)
            covers.append(joined if gain > _SLIGHTEST_GAIN and joined[0] > covers[-1][0] else covers[-1])
        score, chosen = covers[-1]
        # A faint word may tip the balance between namesakes, but is not reported as said.
        said = [word for word in chosen if word.evidence + math.log(self._chance(word.keyword, own)) > 0]
        first_carrier = self._vocabulary.secondary_count
        return Surroundings(
            score,
            tuple(replace(w, keyword=own.index(w.keyword)) for w in said if w.keyword in own),
            tuple(replace(w, keyword=w.keyword - first_carrier) for w in said if w.keyword >= first_carrier),
            tuple(w for w in said if w.keyword < first_carrier and w.keyword not in own),
        )

    def _chance(self, word: int, own: Sequence[int]) -> float:
        if word >= self._vocabulary.secondary_count:
            return _CARRIER / self._vocabulary.carrier_count
        return _OWN_SECONDARY if word in own else _OTHER_SECONDARY / self._vocabulary.secondary_count


def _gain(evidence: float, chance: float) -> float:
    """log(1 + odds): the word was said, or it was not."""
    log_odds = evidence + math.log(chance)
    return max(log_odds, 0) + math.log1p(math.exp(-abs(log_odds)))
