"""MFCC features for the Gaussian HMMs."""

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from spotter.features import HOPS_PER_FRAME, MARGIN_FRAMES, Samples, log_mel

STEPS_PER_FRAME = 2
CEPSTRA = 13
_BANDS = slice(6, 59)
"""The telephone band."""
_RANGE = 1.3
"""In `log_mel`'s units: 52 dB. What lies further below the peak differs between microphones more than sounds."""
_LOUD = 0.6
_SLOPE = np.array([2, 1, 0, -1, -2], np.float32) / 10
_PRIOR_STEPS = 20


def cepstra(samples: Samples) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
    """Every 20 ms, margins left out: (steps, 3 × CEPSTRA) with deltas and delta-deltas, and which steps are loud."""
    margin = MARGIN_FRAMES * HOPS_PER_FRAME
    bands = log_mel(samples)[:, _BANDS]
    bands, peak = bands[margin:-margin], bands.max()
    static = scipy.fft.dct(np.maximum(bands, peak - _RANGE), norm="ortho")[:, :CEPSTRA]
    delta = _slope(static)
    chosen = slice(1, None, HOPS_PER_FRAME // STEPS_PER_FRAME)
    return np.hstack([static, delta, _slope(delta)])[chosen], bands.max(axis=1)[chosen] > peak - _LOUD


def normalised(
    features: NDArray[np.float32], loud: NDArray[np.bool_], mean: NDArray[np.float32], deviation: NDArray[np.float32]
) -> NDArray[np.float32]:
    """Standardise by the loud steps of all training speech, and take out the channel's share of this recording's mean.

    A lone name's mean is mostly its own vowels, so a short recording is corrected less.
    """
    standard = (features - mean) / deviation
    standard[:, :CEPSTRA] -= standard[loud, :CEPSTRA].sum(axis=0) / (loud.sum() + _PRIOR_STEPS)
    return standard


def spliced(features: NDArray[np.float32]) -> NDArray[np.float32]:
    """Each step between the one before it and the one after: (steps, 3 × features)."""
    at = np.arange(len(features))
    return np.hstack([features[(at + shift).clip(0, len(features) - 1)] for shift in (-1, 0, 1)])


def _slope(rows: NDArray[np.float32]) -> NDArray[np.float32]:
    at = np.arange(len(rows))[:, None] + np.arange(2, -3, -1)
    return np.asarray(np.einsum("tkc,k->tc", rows[at.clip(0, len(rows) - 1)], _SLOPE))
