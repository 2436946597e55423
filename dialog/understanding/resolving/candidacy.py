"""One request and whom it may mean, and how several in one turn are weighed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from dialog.meaning import Guess, Missing

RIVAL = 0.5
"""When a second request is this likely to name someone, neither is acted on without a question."""
CUE, LATER, DESCRIBED, BY_DUTY, BY_CHANCE, SET_ASIDE = 2.0, 0.2, -1.0, -2.5, -3.0, -3.0
"""In nats, the terms of a preference."""


@dataclass(frozen=True, slots=True)
class Candidacy:
    guesses: Sequence[Guess]
    preference: float = 0.0
    """In nats, what counts for it against the turn's other requests."""
    missing: Missing | None = None

    @property
    def total(self) -> float:
        return sum(guess.confidence for guess in self.guesses)

    @property
    def odds(self) -> float:
        return self.total * math.exp(self.preference)


def weighed(candidacies: Sequence[Candidacy], in_doubt: bool) -> tuple[Guess, ...]:
    """The requests share the confidence of the surest, so that after a no the next of them is offered."""
    live = sorted((candidacy for candidacy in candidacies if candidacy.odds > 0), key=lambda one: -one.odds)
    if not live:
        return ()
    scale = max(candidacy.total for candidacy in live) / sum(candidacy.odds for candidacy in live)
    merged: dict[object, Guess] = {}
    for candidacy in live:
        for guess in scaled(candidacy.guesses, scale * math.exp(candidacy.preference)):
            earlier = merged.get(guess.parties, replace(guess, confidence=0.0))
            merged[guess.parties] = replace(earlier, confidence=earlier.confidence + guess.confidence)
    likely = {best_first(candidacy.guesses)[0].parties for candidacy in live if candidacy.total >= RIVAL}
    # No request is acted on with a confidence that it owes to another.
    borrowed = live[0].total < max(candidacy.total for candidacy in live)
    return best_first(doubtful(merged.values()) if in_doubt or borrowed or len(likely) > 1 else merged.values())


def best_first(guesses: Iterable[Guess]) -> tuple[Guess, ...]:
    return tuple(sorted(guesses, key=lambda guess: -guess.confidence))


def doubtful(guesses: Iterable[Guess]) -> list[Guess]:
    return [replace(guess, doubtful=True) for guess in guesses]


def scaled(guesses: Iterable[Guess], factor: float) -> list[Guess]:
    return [replace(guess, confidence=guess.confidence * factor) for guess in guesses]
