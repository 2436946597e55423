"""Log scores for each syllable of the grammar on each stretch of a turn.

A network marks a syllable once, near the start of its vowel, and often not at all where one vowel runs
into the next: 五五 gets one mark, and the 一 of 二一九 none. Only time shows that, so a stretch runs from one
mark to the next, and its length is scored against the caller's pace, which is searched for too.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from dialog.understanding.digit_loop.grammar import SYLLABLES
from spotter.features import FRAME_SECONDS, HOPS_PER_FRAME, Seconds
from spotter.fillers import silence
from spotter.hearing import Hearing
from spotter.matching import Match
from spotter.syllables import TONES, encode
from spotter.tones import THIRD_BEFORE_THIRD, tone_scores
from spotter.trellis import IMPOSSIBLE, sweep

Scores = NDArray[np.float32]

LONGEST = 18
"""In frames. Whatever else lies before the next syllable is a pause."""
_TRUST = 0.5
"""The weight on the network's log odds: among so few words, it is far too sure of those that it hears instead."""
_VOWELS = ("yi1", "er4", "wu3")
_UNMARKED, UNMARKED_REPEAT = 5.0, 2.0
"""In nats, for one of _VOWELS that the network passed over; and for that after the same digit."""
_SHORTEST_UNMARKED: Seconds = 0.11

_PACES = np.geomspace(0.15, 0.6, 8)
_USUAL_PACE: Seconds = 0.25
_PACE_SPREAD, _LENGTH_SPREAD = 0.5, 0.25
"""Deviations of the log of seconds a syllable: among callers, and within a number."""
_WORST_LENGTH = 5.0

_LOUD_BELS, _OVER_NOISE_BELS = 2.0, 0.8
_CONSONANT_HOPS = 13
_STRAY_SYLLABLE, _STRAY_FRAME, _SOUNDING_PAUSE = 3.0, 0.3, 0.8
"""In nats: for a syllable and for a frame of speech outside the number, and for such a frame between its digits."""

_CODES = np.array([encode(syllable) for syllable in SYLLABLES])
_THIRD = 2


@dataclass(frozen=True)
class Segments:
    """A stretch is [start, length - 1], in frames; `before`, `after` and `pauses` are (frames + 1,)."""

    marked: Scores
    """(SYLLABLES, frames, LONGEST)"""
    unmarked: Scores
    """The same for a syllable that the network passed over, with `unmarked_costs` still to pay."""
    unmarked_costs: Scores
    """(SYLLABLES,)"""
    lengths: Scores
    """(paces, frames, LONGEST)"""
    paces: Scores
    before: Scores
    after: Scores
    pauses: Scores
    """A running sum."""
    strays: Scores
    """A running sum of what `before` and `after` charge for speech that is left out."""


def segments_of(hearing: Hearing, other_words: Sequence[Match]) -> Segments:
    """Leaving `other_words` out of the number is free."""
    scores, stride = hearing.scores, hearing.scores.topology.steps_per_frame
    frames = len(scores.ratios) // stride
    starts = np.arange(frames)[:, None]
    ends = np.minimum(starts + np.arange(1, LONGEST + 1), frames)
    past_the_end = np.where(ends - starts <= np.arange(LONGEST), IMPOSSIBLE, 0)
    speech = _speech(hearing)[:frames]
    spoken, blanks = _running(speech), _TRUST * silence(scores.ratios)[::stride]
    seconds = (spoken[ends] - spoken[starts]) * FRAME_SECONDS
    deviations = np.log(np.maximum(seconds, FRAME_SECONDS) / _PACES[:, None, None]) / _LENGTH_SPREAD
    charges = _STRAY_FRAME * speech
    charges[[heard.start for heard in hearing.best_path]] += _STRAY_SYLLABLE
    for word in other_words:
        charges[max(word.frames.start - 1, 0) : word.frames.stop + 2] = 0
    strays = _running(charges)
    arrays = (
        _TRUST * (_sounds(hearing, frames) + _tones(hearing, starts * stride, ends * stride)) + past_the_end,
        np.where(seconds < _SHORTEST_UNMARKED, IMPOSSIBLE, blanks[ends] - blanks[starts]) + past_the_end,
        np.where(np.isin(SYLLABLES, _VOWELS), _UNMARKED, -IMPOSSIBLE),
        -np.minimum(deviations**2 / 2, _WORST_LENGTH),
        -((np.log(_PACES / _USUAL_PACE) / _PACE_SPREAD) ** 2) / 2,
        _TRUST * scores.fillers.before[::stride] - strays,
        _TRUST * scores.fillers.after[::stride] - (strays[-1] - strays),
        blanks - _SOUNDING_PAUSE * spoken,
        strays,
    )
    return Segments(*(array.astype(np.float32) for array in arrays))


def _sounds(hearing: Hearing, frames: int) -> Scores:
    topology, stride = hearing.scores.topology, hearing.scores.topology.steps_per_frame
    chains = np.ascontiguousarray(topology.syllables[:, _CODES // TONES])
    at_once = np.full(LONGEST * stride + 1, IMPOSSIBLE, np.float32)
    at_once[0] = topology.entry
    table = np.full((len(SYLLABLES), frames, LONGEST), IMPOSSIBLE, np.float32)
    for start in range(frames):
        leaving = sweep(hearing.scores.ratios[start * stride : (start + LONGEST) * stride], chains, at_once, True)
        table[:, start, : len(leaving[stride::stride])] = leaving[stride::stride].T
    return table


def _tones(hearing: Hearing, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> Scores:
    """A third tone may be before another, and so rise."""
    fits = tone_scores(hearing.scores.tones_between(starts, ends))
    fits[..., _THIRD] = np.maximum(fits[..., _THIRD], fits[..., THIRD_BEFORE_THIRD] - 1)
    return np.moveaxis(fits[..., _CODES % TONES], -1, 0)


def _speech(hearing: Hearing) -> NDArray[np.float64]:
    """(frames,) the share of each that is a vowel, or a gap between two that is short enough to be a consonant."""
    energy = hearing.pitch.energy
    noise = min(float(np.quantile(energy[energy > -6], 0.1)), -1.8) if energy.max() > -6 else 0.0
    loud = energy > max(-_LOUD_BELS, noise + _OVER_NOISE_BELS)
    filled = loud | scipy.ndimage.binary_closing(loud, np.ones(_CONSONANT_HOPS, bool))
    return np.asarray(filled.reshape(-1, HOPS_PER_FRAME).mean(axis=1))


def _running(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.concatenate([[0], np.cumsum(values)])
