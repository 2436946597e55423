"""Syllable boundaries in time, from an alignment.

A CTC network marks a syllable with two short spikes about where its vowel starts, and says
nothing of how long it lasts. The boundary is put a consonant's length before that, at a dip in energy.
"""

import numpy as np
from numpy.typing import NDArray

from spotter.alignment import Alignments
from spotter.features import (
    HOP,
    HOPS_PER_FRAME,
    MARGIN_FRAMES,
    SAMPLE_RATE,
    WINDOW,
    Samples,
    Seconds,
    windows,
)
from spotter.syllables import INITIAL_OF, TONES, UNIT_NAMES

_CONSONANT_HOPS = {"s sh x c ch q": 12, "f h p t k": 9, "z zh j": 7, "m n l r": 5}
_OTHER_CONSONANT_HOPS = 3
_LEAD = np.array(
    [
        next((hops for names, hops in _CONSONANT_HOPS.items() if name in names.split()), _OTHER_CONSONANT_HOPS)
        for name in UNIT_NAMES
    ]
)
_SEARCH_HOPS = 3
_SHORTEST_FINAL_HOPS = 4
_LONGEST_FINAL_HOPS = 40
_FADED_BELS = 2.5


def final_spans(alignments: Alignments, hops: int) -> NDArray[np.intp]:
    """(readings, syllables, 2): the hops that each FINAL is likely to fill, in a recording of `hops`."""
    starts = alignments.steps[..., 1, 0].astype(np.intp) * (HOPS_PER_FRAME // alignments.steps_per_frame)
    next_starts = np.roll(starts - _LEAD[INITIAL_OF[alignments.codes // TONES]], -1, axis=1)
    last = np.arange(starts.shape[1]) >= alignments.lengths[:, None] - 1
    ends = np.clip(np.where(last, hops, next_starts), starts + _SHORTEST_FINAL_HOPS, starts + _LONGEST_FINAL_HOPS)
    return np.stack([starts, ends], axis=-1).clip(0, hops).astype(np.intp)


def syllable_boundaries(alignment: Alignments, samples: Samples) -> tuple[Seconds, ...]:
    """Where each syllable of a single reading starts, and where the last one ends."""
    framed = windows(samples, WINDOW)
    energy = np.log10(np.einsum("ij,ij->i", framed, framed) + 1e-9)
    spans = final_spans(alignment, len(energy) - 1)[0]
    hops, earliest = [], 0
    for (vowel, _), code in zip(spans, alignment.codes[0], strict=True):
        expected = max(vowel - _LEAD[INITIAL_OF[code // TONES]], earliest)
        near = np.arange(max(expected - _SEARCH_HOPS, earliest), expected + _SEARCH_HOPS + 1).clip(0, len(energy) - 1)
        hops.append(near[np.argmin(energy[near] + 0.1 * np.abs(near - expected))])
        earliest = vowel + _SHORTEST_FINAL_HOPS
    start, end = spans[-1]
    tail = energy[start - 1 : end]
    hops.append(start + np.flatnonzero(tail > tail.max() - _FADED_BELS)[-1] + _SEARCH_HOPS)
    seconds = (np.array(hops) - MARGIN_FRAMES * HOPS_PER_FRAME) * HOP / SAMPLE_RATE
    return tuple(seconds.clip(0, len(samples) / SAMPLE_RATE).tolist())
