"""Which heard tones fit a cited one."""

import numpy as np
from numpy.typing import NDArray

from spotter.syllables import NO_SYLLABLE, TONES, Codes

# A syllable's tone in context: the five cited tones, and two more places for a third tone.
_THIRD = 2
THIRD_BEFORE_THIRD = 5
THIRD_AT_END = 6
"""What follows the keyword is unknown, and may well be another third tone (李老師)."""

# How well each heard tone (column) fits. No entry is zero, so that tone alone never vetoes.
_FITS = np.array(
    [
        [1.0, 0.0, 0.0, 0.0, 0.1],
        [0.0, 1.0, 0.0, 0.0, 0.1],
        [0.0, 0.0, 1.0, 0.0, 0.1],
        [0.0, 0.0, 0.0, 1.0, 0.1],
        [0.1, 0.1, 0.1, 0.1, 1.0],
        [0.0, 0.9, 0.3, 0.0, 0.1],
        [0.0, 0.1, 1.0, 0.0, 0.1],
    ],
    np.float32,
).clip(0.002)


def tones_in_context(codes: Codes) -> NDArray[np.int16]:
    """For each syllable, its row of `tone_scores`."""
    tones = codes % TONES
    following = np.full_like(codes, NO_SYLLABLE)
    following[:, :-1] = codes[:, 1:]
    third = tones == _THIRD
    tones[third & (following % TONES == _THIRD)] = THIRD_BEFORE_THIRD
    tones[third & (following == NO_SYLLABLE)] = THIRD_AT_END
    return tones


def spoken_tones(codes: Codes) -> NDArray[np.int16]:
    """The likeliest tone to be heard for each syllable, from 0."""
    return np.asarray(_FITS.argmax(axis=1).astype(np.int16)[tones_in_context(codes)])


def tone_scores(heard: NDArray[np.float32]) -> NDArray[np.float32]:
    """From (..., TONES) probabilities, the log ratio of each tone in context to the best tone."""
    return np.asarray(np.minimum(0, np.log(heard @ _FITS.T / heard.max(axis=-1, keepdims=True))), np.float32)
