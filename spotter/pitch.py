"""Pitch and energy tracks: autocorrelation (Boersma, 1993) and a Viterbi path through the lags.

A telephone line cuts off most voices' fundamental, but the harmonics above it repeat at the same
period. The track runs on through unvoiced frames, and `voicing` says where to believe it.
"""

from dataclasses import dataclass

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from spotter.features import SAMPLE_RATE, Samples, windows
from spotter.kernels import kernel

_WINDOW = 360
_TRANSFORM = 512
_BAND_HERTZ = 1500
_CANDIDATES = np.geomspace(65, 480, 120)
_COMPRESSION = 0.6
"""The exponent on the power spectrum; below 1, a strong formant cannot pass for the pitch."""
_OCTAVE_COST = 0.06
_RANGE_OCTAVES = 0.6
_RANGE_COST = 0.6
_STEP_COST = 0.03
"""For each candidate moved between frames."""


@dataclass(frozen=True)
class PitchTrack:
    """A value every 10 ms, on the same hops as `features.log_mel`, margins included."""

    hertz: NDArray[np.float32]
    voicing: NDArray[np.float32]
    """From 0 for noise to 1 for a perfectly periodic frame."""
    energy: NDArray[np.float32]
    """In bels below the loudest frame, within the band of the first harmonics."""


def _lag_cosines() -> NDArray[np.float32]:
    """(bins, candidates): turns a power spectrum into autocorrelations, corrected for the window's own."""
    hertz = np.fft.rfftfreq(_TRANSFORM, 1 / SAMPLE_RATE)[:, None]
    cosines = np.cos(2 * np.pi * hertz / _CANDIDATES)
    window_power = np.abs(np.fft.rfft(_HANN, _TRANSFORM)) ** (2 * _COMPRESSION)
    window_power[0] /= 2
    taper = np.maximum(window_power @ cosines / window_power.sum(), 0.5)
    return np.asarray(cosines[: len(_BAND)] / taper, np.float32)


_HANN = np.hanning(_WINDOW).astype(np.float32)
_BAND = np.cos(np.linspace(0, np.pi / 2, _BAND_HERTZ * _TRANSFORM // SAMPLE_RATE), dtype=np.float32)
_COSINES = _lag_cosines()
_OCTAVES = np.log2(_CANDIDATES).astype(np.float32)
_PREFERENCE = _OCTAVE_COST * _OCTAVES


def track_pitch(samples: Samples) -> PitchTrack:
    spectrum = scipy.fft.rfft(windows(samples, _WINDOW) * _HANN, _TRANSFORM)[:, : len(_BAND)]
    power = spectrum.real**2 + spectrum.imag**2
    total = power.sum(axis=1)
    energy = np.log10(total / (total.max() + 1e-12) + 1e-6)
    flattened = power**_COMPRESSION * _BAND
    periodicity = flattened @ _COSINES / (flattened.sum(axis=1, keepdims=True) + 1e-12)
    loudness = np.clip(1 + energy / 5, 0, 1)[:, None]
    path = _best_path(((periodicity + _PREFERENCE) * loudness).astype(np.float32))
    # Once the speaker's range is known, a second pass keeps weak frames from leaping out of it.
    centre = np.median(_OCTAVES[path[energy >= min(-1, energy.max())]])
    stray = _RANGE_COST * np.maximum(0, np.abs(_OCTAVES - centre) - _RANGE_OCTAVES)
    path = _best_path(((periodicity + _PREFERENCE) * loudness - stray).astype(np.float32))
    voicing = periodicity[np.arange(len(path)), path].clip(0, 1)
    return PitchTrack(_CANDIDATES[path].astype(np.float32), voicing.astype(np.float32), energy.astype(np.float32))


@kernel()
def _best_path(merits: NDArray[np.float32]) -> NDArray[np.intp]:
    """Viterbi through (hops, candidates). The cost of a move is linear, so two sweeps find every best origin."""
    hops, candidates = merits.shape
    origins = np.empty((hops, candidates), np.int16)
    best = np.zeros(candidates, np.float32)
    for t in range(hops):
        for c in range(candidates):
            origins[t, c] = c
            if c and best[c - 1] - _STEP_COST > best[c]:
                best[c], origins[t, c] = best[c - 1] - _STEP_COST, origins[t, c - 1]
        for c in range(candidates - 2, -1, -1):
            if best[c + 1] - _STEP_COST > best[c]:
                best[c], origins[t, c] = best[c + 1] - _STEP_COST, origins[t, c + 1]
        best += merits[t]
    path = np.empty(hops, np.intp)
    path[-1] = best.argmax()
    for t in range(hops - 1, 0, -1):
        path[t - 1] = origins[t, path[t]]
    return path
