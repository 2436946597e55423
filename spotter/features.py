"""Log-mel features of 8 kHz speech, on Whisper's mel scale so that both networks share them."""

import numpy as np
import scipy.fft
from numpy.typing import NDArray

Samples = NDArray[np.float32]
"""Mono audio at SAMPLE_RATE, full scale at ±1."""
Seconds = float

SAMPLE_RATE = 8000
WINDOW = 200
HOP = 80
HOPS_PER_FRAME = 4
FRAME = HOP * HOPS_PER_FRAME
FRAME_SECONDS: Seconds = FRAME / SAMPLE_RATE
MARGIN_FRAMES = 2
"""Silence put on each side of a recording, so that its first and last units have room."""

WHISPER_BANDS = 80
BANDS = 62
"""Whisper's other bands lie above 4 kHz."""
_DECADES = 8.0
_PEAK = 1.25
FLOOR = _PEAK - _DECADES / 4
"""The feature value of digital silence."""


def _mel_filters() -> NDArray[np.float32]:
    """Slaney's area-normalised triangles over 0-8 kHz: (bins, BANDS)."""
    linear_step, knee, log_step = 200 / 3, 15.0, np.log(6.4) / 27
    mels = np.linspace(0, knee + np.log(8.0) / log_step, WHISPER_BANDS + 2)[: BANDS + 2]
    edges = np.where(mels < knee, mels * linear_step, 1000 * np.exp((mels - knee) * log_step))
    hertz = np.fft.rfftfreq(WINDOW, 1 / SAMPLE_RATE)[:, None]
    rising = (hertz - edges[:-2]) / (edges[1:-1] - edges[:-2])
    falling = (edges[2:] - hertz) / (edges[2:] - edges[1:-1])
    triangles = np.maximum(0, np.minimum(rising, falling)) * 2 / (edges[2:] - edges[:-2])
    return np.asarray(triangles, np.float32)


_FILTERS = _mel_filters()
_HANN = np.hanning(WINDOW + 1)[:-1].astype(np.float32)


def frame_count(samples: int) -> int:
    """How many frames a model gives for a recording, margins included."""
    return -(-samples // FRAME) + 2 * MARGIN_FRAMES


def frame_time(frame: float) -> Seconds:
    """Where a frame starts in the recording; negative within the leading margin."""
    return (frame - MARGIN_FRAMES) * FRAME_SECONDS


def windows(samples: Samples, length: int) -> NDArray[np.float32]:
    """Windows centred every HOP samples, margins included: (HOPS_PER_FRAME × frame_count, length)."""
    hops = frame_count(len(samples)) * HOPS_PER_FRAME
    padded = np.zeros(hops * HOP + length, np.float32)
    start = MARGIN_FRAMES * FRAME + length // 2
    padded[start : start + len(samples)] = samples
    return np.lib.stride_tricks.sliding_window_view(padded, length)[::HOP][:hops]


def log_mel(samples: Samples) -> NDArray[np.float32]:
    """Features at 10 ms, (HOPS_PER_FRAME × frame_count, BANDS), the same at any recording level."""
    spectrum = scipy.fft.rfft(windows(samples, WINDOW) * _HANN)
    power = (spectrum.real**2 + spectrum.imag**2) @ _FILTERS
    decades = np.log10(np.maximum(power, 1e-20) / max(power.max(), 1e-10))
    return np.asarray(np.maximum(decades / 4 + _PEAK, FLOOR), np.float32)
