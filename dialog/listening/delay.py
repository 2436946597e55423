"""Whether what we played comes back, and how late: cross-correlation with the phase transform (Knapp, Carter, 1976)."""

import numpy as np
import scipy.fft

from spotter.features import SAMPLE_RATE, Samples

LONGEST_DELAY = round(0.8 * SAMPLE_RATE)
WINDOW = round(0.2 * SAMPLE_RATE)
_TRANSFORM = 8192
_BAND = slice(250 * _TRANSFORM // SAMPLE_RATE, 3400 * _TRANSFORM // SAMPLE_RATE)
_MEMORY = 0.7
"""The weight of all earlier windows against the latest. It is short, since a jitter buffer moves the echo."""
_STANDS_OUT = 16.0
"""In standard deviations. Unrelated speech reaches about 12, and an echo 25 within its first syllable."""
_TAPER = np.minimum(1, np.minimum(np.arange(WINDOW), np.arange(WINDOW)[::-1]) / 80).astype(np.float32)


class DelayFinder:
    def __init__(self) -> None:
        self._cross = np.zeros(_TRANSFORM // 2 + 1, np.complex64)

    def look(self, heard: Samples, played: Samples) -> int | None:
        """The delay in samples, if there is an echo. Both end now: WINDOW samples, and LONGEST_DELAY more."""
        spectra = scipy.fft.rfft(heard * _TAPER, _TRANSFORM), scipy.fft.rfft(played, _TRANSFORM)
        cross = spectra[0][_BAND].conj() * spectra[1][_BAND]
        # Each window counts alike, or a loud caller would drown the echo in the windows around them.
        self._cross[_BAND] = _MEMORY * self._cross[_BAND] + cross / (np.abs(cross) + 1e-12)
        correlation = np.abs(scipy.fft.irfft(self._cross)[LONGEST_DELAY::-1])
        delay = int(correlation.argmax())
        return delay if correlation[delay] ** 2 > _STANDS_OUT**2 * np.square(correlation).mean() else None
