"""Speech without retroflexes, made from speech that has them.

The corpus has no speakers from Taiwan, where zh, ch and sh move towards z, c and s. With the tongue
tip forward the cavity in front of it is shorter, so the hiss moves up and mostly out of the telephone
band, and the second and third formants, which a curled tongue draws together, move apart: for a moment
in most syllables, and throughout in zhi, chi and shi. Both are a warp of the spectral envelope.
"""

from collections.abc import Sequence

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from spotter.features import SAMPLE_RATE, Samples, Seconds
from spotter.syllables import PARTS
from spotter.training.spectra import HERTZ, sound_of, spectra_of

_RETROFLEXES = ("zh", "ch", "sh")
_EARLY: Seconds = 0.03
"""A hiss may begin this long before its syllable's boundary."""
_HISS_WARP = ((0, 0), (1000, 1000), (2500, 1100), (4000, 2500))
_VOWEL_WARP = ((0, 0), (700, 700), (1300, 1650), (2050, 1950), (2850, 2300), (4000, 4000))
"""In hertz: places in the new envelope, and where in the old one each comes from."""
_HISS_DB, _VALLEY_DB = -16.0, -14.0
_VALLEY, _VALLEY_WIDTH = 2000.0, 450.0
_TRANSITION_FRAMES = 10
_ENVELOPE_BINS = 5
_MOST_GAIN_DB = 12.0


def without_retroflexes(
    samples: Samples, syllables: Sequence[str], boundaries: Sequence[Seconds], strength: float
) -> Samples:
    """`strength` runs from 0, as spoken, to 1, about as far as z, c and s. The timing is unchanged."""
    flattened = samples.copy()
    for syllable, start, end in zip(syllables, boundaries, boundaries[1:], strict=False):
        initial, final = PARTS[syllable[:-1]]
        span = slice(int(max(start - _EARLY, 0) * SAMPLE_RATE), int(end * SAMPLE_RATE))
        if initial in _RETROFLEXES:
            flattened[span] = _fronted(flattened[span], final == "ir", strength)
    return flattened


def _fronted(syllable: Samples, retroflex_vowel: bool, strength: float) -> Samples:
    spectra, hertz = spectra_of(syllable), HERTZ[:, None]
    power = np.abs(spectra) ** 2
    envelopes = scipy.ndimage.uniform_filter1d(power, _ENVELOPE_BINS, axis=0).clip(1e-14)
    since_onset = np.arange(power.shape[1]) - _vowel_onset(power[HERTZ < 1000].sum(axis=0))
    hiss = _warp_db(envelopes, _HISS_WARP, strength) + strength * _HISS_DB * (hertz > 1000)
    vowel = _warp_db(envelopes, _VOWEL_WARP, strength)
    vowel += strength * _VALLEY_DB * np.exp(-(((hertz - _VALLEY) / _VALLEY_WIDTH) ** 2))
    if not retroflex_vowel:
        vowel *= np.clip(1 - since_onset / _TRANSITION_FRAMES, 0, 1)
    gains = 10 ** (np.where(since_onset < 0, hiss, vowel) / 20)
    return sound_of(spectra * gains, len(syllable))


def _vowel_onset(voicing: NDArray[np.float64]) -> int:
    """The frame at which the power of the low band rises toward its peak; the first third may be the vowel before."""
    peak = len(voicing) // 3 + int(voicing[len(voicing) // 3 :].argmax())
    return int(np.flatnonzero(voicing[:peak] < voicing[peak] / 10).max(initial=-1)) + 1


def _warp_db(envelopes: NDArray[np.float64], warp: Sequence[tuple[int, int]], strength: float) -> NDArray[np.float64]:
    """(bins, frames) gains that give each envelope its warped shape."""
    new, old = np.transpose(warp)
    sources = np.round((HERTZ + strength * (np.interp(HERTZ, new, old) - HERTZ)) / HERTZ[1]).astype(int)
    return np.asarray(np.minimum(10 * np.log10(envelopes[sources] / envelopes), _MOST_GAIN_DB))
