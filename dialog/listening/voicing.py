"""Tells a voice from a cough or a click: only a voice repeats itself, at a period that changes slowly."""

from collections import deque

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from dialog.pcm import to_samples
from spotter.features import SAMPLE_RATE

_SHORTEST_PERIOD, _LONGEST_PERIOD = SAMPLE_RATE // 500, SAMPLE_RATE // 72
_WINDOW = 170
_PRE_EMPHASIS = 0.6
"""Tilts away the rumble of a cough or a breath, which would otherwise correlate with itself."""
_FRAMES = 3
_DRIFT = 2
"""Samples by which the period may change from one frame to the next."""
_PERIODIC = 0.44


class VoicingTracker:
    def __init__(self) -> None:
        self._correlations: deque[NDArray[np.float32]] = deque(maxlen=_FRAMES)

    def reset(self) -> None:
        self._correlations.clear()

    def is_voice(self, last_two_frames: bytes) -> bool:
        """Whether some smooth track of periods correlates well, through the last few frames given."""
        self._correlations.append(_correlation(last_two_frames))
        track, *later = self._correlations
        for correlation in later:
            track = correlation + scipy.ndimage.maximum_filter1d(track, 2 * _DRIFT + 1)
        return len(self._correlations) == _FRAMES and bool(track.max() > _PERIODIC * _FRAMES)


def _correlation(pcm: bytes) -> NDArray[np.float32]:
    """Normalised, for each period from the shortest to the longest."""
    samples = to_samples(pcm)
    signal = (samples[1:] - _PRE_EMPHASIS * samples[:-1])[-_WINDOW - _LONGEST_PERIOD :]
    signal -= signal.mean()
    products = np.correlate(signal, signal[-_WINDOW:])[::-1]
    energies = np.convolve(signal * signal, np.ones(_WINDOW, np.float32), "valid")[::-1]
    return np.asarray(products / np.sqrt(energies * energies[0] + 1e-20), np.float32)[_SHORTEST_PERIOD:]
