"""Short-time spectra that can be edited and turned back into sound.

scipy's `ShortTimeFFT` loops over frames in Python, and took a third of the time of making a batch.
"""

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from spotter.features import SAMPLE_RATE, Samples

_HOP = 64
_WINDOW = np.sin(np.pi * np.arange(2 * _HOP) / (2 * _HOP)).astype(np.float32)
HERTZ = np.fft.rfftfreq(2 * _HOP, 1 / SAMPLE_RATE)


def spectra_of(samples: Samples) -> NDArray[np.complex64]:
    """(HERTZ, frames), 8 ms apart."""
    blocks = np.pad(samples, (_HOP, _HOP + -len(samples) % _HOP)).reshape(-1, _HOP)
    return np.asarray(scipy.fft.rfft(np.hstack([blocks[:-1], blocks[1:]]) * _WINDOW).T, np.complex64)


def sound_of(spectra: NDArray[np.complexfloating], length: int) -> Samples:
    frames = scipy.fft.irfft(spectra.T) * _WINDOW
    return np.asarray((frames[:-1, _HOP:] + frames[1:, :_HOP]).ravel()[:length], np.float32)
