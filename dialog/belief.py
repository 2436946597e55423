"""What the tries of one request say together about who is wanted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from dialog.meaning import Guess
from dialog.party import Party

_AGREEMENT = 4.0
"""How much a sure earlier try multiplies the odds. It is modest because a voice misheard once is misheard again."""


@dataclass(frozen=True, slots=True)
class Belief:
    guesses: tuple[Guess, ...] = ()
    """Best first."""
    declined: frozenset[Party] = frozenset()

    @property
    def total(self) -> float:
        return sum(guess.confidence for guess in self.guesses)

    def after_hearing(self, guesses: Sequence[Guess]) -> Self:
        """Earlier tries strengthen what this one agrees with, and add nobody of their own."""
        earlier = {party: guess.confidence for guess in self.guesses for party in guess.parties}
        weights = [1 + _AGREEMENT * max(earlier.get(party, 0.0) for party in guess.parties) for guess in guesses]
        return self._reweighed(guesses, weights)

    def after_declining(self, parties: Sequence[Party]) -> Self:
        declining = replace(self, declined=self.declined.union(parties))
        return declining._reweighed(self.guesses, [1.0] * len(self.guesses))

    def _reweighed(self, guesses: Sequence[Guess], weights: Sequence[float]) -> Self:
        """Bayes' rule, in which "nobody listed" keeps its weight of one and the declined get none."""
        kept = []
        for guess, weight in zip(guesses, weights, strict=True):
            if left := tuple(party for party in guess.parties if party not in self.declined):
                odds = guess.confidence * weight * len(left) / len(guess.parties)
                kept.append(replace(guess, parties=left, confidence=odds))
        nobody = max(1 - sum(guess.confidence for guess in guesses), 1e-6)
        total = nobody + sum(guess.confidence for guess in kept)
        kept.sort(key=lambda guess: -guess.confidence)
        return replace(self, guesses=tuple(replace(guess, confidence=guess.confidence / total) for guess in kept))
