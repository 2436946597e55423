"""The best way to cover an utterance with known words, leaving the rest stray."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dialog.understanding.words import Kind
from spotter.hearing import Hearing
from spotter.matching import Match

SYLLABLE_GAIN = 4.5
"""In nats, what it is worth to explain a syllable: about its surprisal in running speech."""


@dataclass(frozen=True, slots=True)
class Word:
    kind: Kind
    match: Match
    cost: float
    """In nats, how unlikely a word of its kind is here."""

    @property
    def gain(self) -> float:
        return gain(self.match, self.cost)


def gain(match: Match, cost: float) -> float:
    return match.fit + SYLLABLE_GAIN * len(match.reading) - cost


def best_cover(words: Iterable[Word]) -> list[Word]:
    """The words, in order and not overlapping, that gain the most together."""
    covers: list[tuple[float, int, list[Word]]] = [(0.0, 0, [])]
    for word in sorted(words, key=lambda word: word.match.frames.stop):
        before, _, chosen = next(cover for cover in reversed(covers) if cover[1] <= word.match.frames.start)
        if before + word.gain > covers[-1][0]:
            covers.append((before + word.gain, word.match.frames.stop, [*chosen, word]))
    return covers[-1][2]


def stray_starts(hearing: Hearing, matches: Sequence[Match]) -> list[int]:
    """The frames at which syllables begin that none of the matches explains."""
    # A match begins at its first spike, which the free path may put a frame earlier.
    spans = [range(match.frames.start - 1, match.frames.stop) for match in matches]
    return [heard.start for heard in hearing.best_path if not any(heard.start in span for span in spans)]
