"""The best strings of the grammar, a syllable at a time.

A backward pass through the free loop gives the best completion from every frame, so each prefix is
judged by the whole turn, as in Soong and Huang's tree-trellis search. Paths are (paces, frames + 1).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dialog.understanding.digit_loop.grammar import SYLLABLES, digits_of, opening_of, rarity
from dialog.understanding.digit_loop.prior import FEWEST, MOST, NumberPrior
from dialog.understanding.digit_loop.segments import LONGEST, UNMARKED_REPEAT, Scores, Segments
from spotter.keywords import Reading
from spotter.trellis import IMPOSSIBLE

_KEPT_BY_PRIOR, _KEPT_BY_SOUND = 16, 6
"""Some prefixes are kept on sound alone, so that a listed number always meets its best unlisted rivals."""
_CONSIDERED = 120
_BEAM = 16.0
_DIGIT_COST = 2.0
"""About what the prior will ask for each further digit."""


@dataclass(frozen=True)
class Decoded:
    reading: Reading
    digits: str
    score: float
    """The log odds of the sound and of this way of saying the digits, against there being no number."""
    end: int


class DigitLoop:
    def __init__(self, segments: Segments) -> None:
        self._segments = segments
        self._frames = segments.marked.shape[1]
        self._ahead = self._completions()

    def promise(self) -> float:
        """About the most that a number could score, less its prior."""
        segments = self._segments
        return float((self._ahead.max(axis=0) + segments.paces[:, None] + segments.before).max() + segments.strays[-1])

    def decode(self, prior: NumberPrior, least: float = -np.inf) -> Iterator[Decoded]:
        """It gives up once no number has scored `least`, with its prior, and no prefix is on the way to that."""
        segments = self._segments
        beam: dict[Reading, Scores] = {(): segments.paces[:, None] + segments.before}
        best = -np.inf
        while beam:
            prefixes = list(beam)
            bounds = np.stack([(path + self._ahead).max(axis=(1, 2)) for path in beam.values()]) + segments.strays[-1]
            kept, options = {}, list(_worth_extending(prefixes, bounds, prior))
            if max([best, *(hope for _, hope in options)]) < least:
                return
            for reading, hope in options:
                if hope < best - _BEAM:
                    continue
                path = self._extended(beam[reading[:-1]], reading)
                kept[reading] = np.maximum.accumulate(path - segments.pauses, axis=1) + segments.pauses
                endings = (path + segments.after).max(axis=0)
                digits = digits_of(reading)
                if digits is not None and FEWEST <= len(digits) <= MOST:
                    score = float(endings.max() + segments.strays[-1]) - rarity(reading)
                    best = max(best, score + prior.of(digits))
                    yield Decoded(reading, digits, score, int(endings.argmax()))
            beam = kept

    def start_of(self, reading: Reading) -> int:
        """The frame at which its best path begins."""
        segments = self._segments
        leaving = starting = np.broadcast_to(segments.after, (len(segments.paces), self._frames + 1))
        for end in range(len(reading), 0, -1):
            following = np.pad(leaving[:, 1:], ((0, 0), (0, LONGEST - 1)), constant_values=IMPOSSIBLE)
            stretches = self._stretches(reading[:end]) + np.lib.stride_tricks.sliding_window_view(following, LONGEST, 1)
            starting = np.pad(stretches.max(axis=2), ((0, 0), (0, 1)), constant_values=IMPOSSIBLE)
            leaving = np.maximum.accumulate((starting + segments.pauses)[:, ::-1], axis=1)[:, ::-1] - segments.pauses
        return int((starting + segments.paces[:, None] + segments.before).max(axis=0).argmax())

    def _stretches(self, reading: Reading) -> Scores:
        """(paces, frames, LONGEST) for its last syllable."""
        segments, index = self._segments, SYLLABLES.index(reading[-1])
        repeats = reading[-2:-1] == reading[-1:] and segments.unmarked_costs[index] < -IMPOSSIBLE / 2
        unmarked = segments.unmarked - (UNMARKED_REPEAT if repeats else segments.unmarked_costs[index])
        return np.asarray(np.maximum(segments.marked[index], unmarked) + segments.lengths)

    def _extended(self, path: Scores, reading: Reading) -> Scores:
        stretches = path[:, :-1, None] + self._stretches(reading)
        # Shearing the rows puts all the stretches that end on one frame into one column.
        rows = np.full((len(path), LONGEST, self._frames + LONGEST + 1), IMPOSSIBLE, np.float32)
        rows[..., 1 : self._frames + 1] = stretches.transpose(0, 2, 1)
        sheared = rows.reshape(len(path), -1)[:, :-LONGEST].reshape(len(path), LONGEST, -1)
        return np.asarray(sheared.max(axis=1)[:, : self._frames + 1])

    def _completions(self) -> Scores:
        """(SYLLABLES, paces, frames + 1): the best way to the end of the turn that starts with each."""
        segments, frames = self._segments, self._frames
        sounds = np.maximum(segments.marked, segments.unmarked - segments.unmarked_costs[:, None, None])
        ahead = np.full((len(SYLLABLES), len(segments.paces), frames + 1), IMPOSSIBLE, np.float32)
        leaving = np.full((len(segments.paces), frames + 1 + LONGEST), IMPOSSIBLE, np.float32)
        leaving[:, frames] = segments.after[frames]
        going_on = np.full(len(segments.paces), IMPOSSIBLE, np.float32)
        for start in range(frames - 1, -1, -1):
            then = segments.lengths[:, start] + leaving[:, start + 1 : start + 1 + LONGEST]
            ahead[..., start] = (sounds[:, None, start] + then).max(axis=2)
            pause = segments.pauses[start + 1] - segments.pauses[start]
            going_on = np.maximum(going_on + pause, ahead[..., start].max(axis=0) - _DIGIT_COST)
            leaving[:, start] = np.maximum(going_on, segments.after[start])
        return ahead


def _worth_extending(prefixes: list[Reading], bounds: Scores, prior: NumberPrior) -> Iterator[tuple[Reading, float]]:
    """Prefixes a syllable longer, each with about the most that it could score. `bounds` is (prefixes, SYLLABLES)."""
    options = []
    for place in np.argsort(-bounds, axis=None)[:_CONSIDERED].tolist():
        row, index = divmod(place, len(SYLLABLES))
        reading = (*prefixes[row], SYLLABLES[index])
        opening = opening_of(reading)
        if opening is not None and len(opening) <= MOST and bounds[row, index] > IMPOSSIBLE / 4:
            sound = float(bounds[row, index]) - rarity(reading)
            options.append((reading, sound, sound + prior.of_opening(opening)))
    by_sound = sorted(options, key=lambda option: -option[1])[:_KEPT_BY_SOUND]
    by_prior = sorted(options, key=lambda option: -option[2])[:_KEPT_BY_PRIOR]
    return ((reading, hope) for reading, _, hope in dict.fromkeys(by_prior + by_sound))
