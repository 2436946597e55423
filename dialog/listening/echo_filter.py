"""The path of an echo, fitted by weighted least squares to all that has been played and heard.

Each frequency of each window counts inversely to what the fit leaves there. The caller's speech is then all but
ignored, with no double-talk detector. The echo is only subtracted, so their words over a prompt come through whole.
"""

import numpy as np
import scipy.fft
import scipy.linalg
import scipy.ndimage

from spotter.features import Samples

TAPS = 512
"""64 ms: far more than a line's echo lasts, and the loud part of a speakerphone's."""
SPAN = 3200
"""Samples in a window."""
_TRANSFORM = 4096
_WINDOW = np.hanning(SPAN).astype(np.float32)
_MEMORY = 0.9
_SMOOTHED_BINS = 48
_BEST = 1e-3
"""No fit is trusted to leave less than this share of what was heard."""
_RIDGE = 1.0


class EchoFilter:
    def __init__(self) -> None:
        self._taps = np.zeros(TAPS, np.float32)
        self._auto = np.zeros(_TRANSFORM // 2 + 1)
        self._cross = np.zeros(_TRANSFORM // 2 + 1, complex)

    def remove(self, heard: Samples, played: Samples) -> Samples:
        """`played` ends with what is just starting to come back, and is TAPS - 1 samples longer than `heard`."""
        return np.asarray(heard - np.convolve(played, self._taps, "valid"), np.float32)

    def learn(self, heard: Samples, played: Samples) -> None:
        """From SPAN samples of each."""
        back, out = scipy.fft.rfft(np.stack([heard, played]) * _WINDOW, _TRANSFORM)
        left = np.abs(back - scipy.fft.rfft(self._taps, _TRANSFORM) * out) ** 2 + _BEST * np.abs(back) ** 2
        weights = 1 / (scipy.ndimage.uniform_filter1d(left, _SMOOTHED_BINS) + _BEST * left.mean() + 1e-6)
        self._auto = _MEMORY * self._auto + weights * np.abs(out) ** 2
        self._cross = _MEMORY * self._cross + weights * back * out.conj()
        auto, cross = scipy.fft.irfft(self._auto + _RIDGE)[:TAPS], scipy.fft.irfft(self._cross)[:TAPS]
        self._taps = scipy.linalg.solve_toeplitz(auto, cross, check_finite=False).astype(np.float32)
