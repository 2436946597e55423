"""Finds every mention in a hearing, and places it among the syllables that were heard."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from dialog.understanding.digits import find_digits, spell
from dialog.understanding.finding.muting import muted
from dialog.understanding.mentions import Entity, Mention, Utterance
from dialog.understanding.parsing import SYLLABLE_GAIN, Word
from dialog.understanding.roster import Roster
from dialog.understanding.words import Kind
from spotter.features import FRAME_SECONDS, Seconds
from spotter.hearing import Hearing
from spotter.matching import Match

_PAUSE: Seconds = 0.16
"""From one syllable to the next, this much longer than the caller's usual pace is a pause."""
_SLOWEST_PACE: Seconds = 0.28
_DIVIDING = frozenset(("negation", "wrong", "slip", "rather", "我的", "我這邊", "我這裡", "我們"))
"""With one of these in it, a turn may hold two numbers."""
_AROUND_A_NUMBER = _DIVIDING | {
    "lead_in",
    "polite",
    "transfer",
    "seek",
    "glue",
    "extension",
    "thanks",
    "courtesy",
    "i_am",
}
_SHORTEST_NUMBER, _MOST_STRETCHES = 3, 4
_CLEAR_FIT = -3.0
_SPIKES = 3
"""In frames. A match ends at the spike of its last FINAL."""
_LEAST_GAIN, _LEAST_GAIN_ALONE = -1.5, -4.0
"""A word that fits so badly can still complete a rule, or be the whole of a turn, but no worse one."""


def find_mentions(hearing: Hearing, roster: Roster) -> Utterance:
    onsets = [heard.start for heard in hearing.best_path]
    any_gain = SYLLABLE_GAIN - roster.grammar.cost(Entity.SYLLABLE)
    syllables = (
        Mention(Entity.SYLLABLE, syllable, (syllable,), place, place + 1, 0.0, any_gain)
        for place, syllable in enumerate(hearing.syllables)
    )
    words, pauses = list(_words(hearing, roster)), _pauses(onsets)
    return Utterance(len(onsets), (*words, *_numbers(hearing, roster, words, pauses), *syllables), pauses)


def places(hearing: Hearing, frames: range) -> range:
    """The syllables of the best path that begin within a match. That path may put each a frame earlier."""
    onsets = [heard.start for heard in hearing.best_path]
    start, stop = np.searchsorted(onsets, [frames.start - 1, frames.stop]).tolist()
    return range(start, stop)


def _words(hearing: Hearing, roster: Roster) -> Iterator[Mention]:
    glossary, lattice = roster.glossary, hearing.lattice
    onsets = [heard.start for heard in hearing.best_path]
    edges = np.array([*onsets, onsets[-1] + _SLOWEST_PACE / FRAME_SECONDS])
    place_of = np.abs(lattice.nodes[:, None] / lattice.steps_per_frame - edges).argmin(axis=1).tolist()
    seen = set()
    for row, first, last, fit in glossary.scanner.scan(hearing):  # A reading's better fits come first.
        start, stop = place_of[first], place_of[last]
        reading = glossary.readings[row]
        if 2 * (stop - start) > len(reading) and (row, start, stop) not in seen:
            seen.add((row, start, stop))
            # A syllable that the best path lacks is only half explained.
            explained = (len(reading) + min(len(reading), stop - start)) / 2
            least = _LEAST_GAIN_ALONE if stop - start == len(onsets) else _LEAST_GAIN
            for sense in glossary.senses[row]:
                gain = fit + SYLLABLE_GAIN * explained - sense.cost
                # Part of a name gains little even when it fits, and is also needed as the rival of one that does.
                if gain > least or sense.symbol in (Entity.SURNAME, Entity.GIVEN):
                    yield Mention(sense.symbol, sense.text, reading, start, stop, fit, gain)


def _numbers(hearing: Hearing, roster: Roster, words: Sequence[Mention], pauses: frozenset[int]) -> Iterator[Mention]:
    """The best in the whole turn. Where it may hold a correction or the caller's own, also the best in each stretch."""
    length = len(hearing.best_path)
    cues = [
        word for word in words if word.symbol in _AROUND_A_NUMBER and len(word.reading) > 1 and word.fit > _CLEAR_FIT
    ]
    if (whole := _number(hearing, hearing, roster, cues)) is None:
        return
    yield whole
    dividers = [word for word in cues if word.symbol in _DIVIDING]
    if dividers and length >= 2 * _SHORTEST_NUMBER + 2:
        edges = sorted({0, length, *pauses, *(edge for word in dividers for edge in (word.start, word.stop))})
        stretches = [range(*pair) for pair in pairwise(edges) if pair[1] - pair[0] >= _SHORTEST_NUMBER]
        for stretch in stretches[-_MOST_STRETCHES:]:
            alone = muted(hearing, set(range(length)).difference(stretch))
            if number := _number(hearing, alone, roster, [word for word in cues if word.start in stretch]):
                yield number


def _number(hearing: Hearing, part: Hearing, roster: Roster, cues: Sequence[Mention]) -> Mention | None:
    """`part` is the hearing, or the same with some of it muted."""
    around = [Word(Kind.LEAD_IN, _match(hearing, cue), 0.0) for cue in cues]
    if (found := find_digits(part, roster.extensions, around)) is None:
        return None
    word, confidence = found
    match, span = word.match, places(hearing, word.match.frames)
    if not 0 < len(span) <= len(match.reading) + 1 or word.gain <= 0:
        return None
    number = spell(match.reading)
    return Mention(Entity.DIGITS, number, match.reading, span.start, span.stop, match.fit, word.gain, confidence)


def _match(hearing: Hearing, word: Mention) -> Match:
    first, last = hearing.best_path[word.start], hearing.best_path[word.stop - 1]
    return Match(0, word.reading, range(first.start, min(last.start + _SPIKES, last.end)), word.fit, word.gain, ())


def _pauses(onsets: Sequence[int]) -> frozenset[int]:
    gaps = np.diff(onsets) * FRAME_SECONDS
    pace = min(float(np.median(gaps)), _SLOWEST_PACE) if len(gaps) else 0.0
    return frozenset((np.flatnonzero(gaps > pace + _PAUSE - FRAME_SECONDS / 2) + 1).tolist())
