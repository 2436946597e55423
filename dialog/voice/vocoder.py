"""Speech to parameters and back, in the manner of the WORLD vocoder (Morise, Yokomori and Ozawa, 2016)."""

import numpy as np
import pyworld
from numpy.typing import NDArray

from dialog.voice.source_filter import HERTZ, SourceFilter
from spotter.features import SAMPLE_RATE, Samples, Seconds

Parameters = NDArray[np.float32]
"""(steps, WIDTH): log F0, carried through unvoiced stretches; voicing from 0 to 1; the log power envelope."""

STEP: Seconds = 0.01
BANDS = 48
PITCH, VOICING, ENVELOPE = 0, 1, slice(2, None)
WIDTH = 2 + BANDS
FLOOR = -12.0
"""The envelope of silence, in nepers of power below loud speech."""

_FFT = 512
_F0_RANGE = (65.0, 500.0)
_VOICED_FROM = 0.35
"""Under a half, since the pitch tracker misses more voiced steps than it invents."""
_LOUD_PERCENTILE = 95
_MEL_KNEE = 1000.0
_BIN_HERTZ = np.fft.rfftfreq(_FFT, 1 / SAMPLE_RATE)
_BAND_HERTZ = _MEL_KNEE * np.expm1(np.linspace(0, np.log1p(_BIN_HERTZ[-1] / _MEL_KNEE), BANDS))
# WORLD measures aperiodicity in 3 kHz bands, of which 8 kHz audio has none, so voiced speech gets a fixed slope.
_VOICED_APERIODICITY = 10 ** (np.interp(HERTZ, (0, 2000, 4000), (-60, -25, -8)) / 20)


def _interpolation(source: NDArray[np.floating], target: NDArray[np.floating]) -> NDArray[np.float64]:
    return np.array([np.interp(target, source, row) for row in np.eye(len(source))])


_TO_BANDS = _interpolation(_BIN_HERTZ, _BAND_HERTZ)
_SOURCE_FILTER = SourceFilter(_interpolation(_BAND_HERTZ, HERTZ), _VOICED_APERIODICITY, round(STEP * SAMPLE_RATE))


def analyse(samples: Samples) -> Parameters | None:
    """The same at any recording level. None if nothing in it is voiced."""
    signal = samples.astype(np.float64)
    f0, times = pyworld.dio(signal, SAMPLE_RATE, *_F0_RANGE, frame_period=1000 * STEP, speed=2, allowed_range=0.15)
    voiced = f0 > 0
    if not voiced.any():
        return None
    pitch = np.interp(times, times[voiced], np.log(f0[voiced]))
    power = pyworld.cheaptrick(signal, np.exp(pitch), times, SAMPLE_RATE, fft_size=_FFT)
    power /= np.percentile(power.mean(axis=1), _LOUD_PERCENTILE)
    envelope = np.log(power + np.exp(FLOOR)) @ _TO_BANDS
    return np.column_stack([pitch, voiced, envelope]).astype(np.float32)


def level(parameters: Parameters) -> NDArray[np.float32]:
    """The log power of each step."""
    return np.asarray(np.log(np.exp(parameters[:, ENVELOPE]).mean(axis=1)), np.float32)


def synthesise(parameters: Parameters) -> Samples:
    """Loud speech comes out with a power of about one."""
    parameters = np.asarray(parameters, np.float32)
    voiced = parameters[:, VOICING] > _VOICED_FROM
    return _SOURCE_FILTER.run(np.exp(parameters[:, PITCH]), voiced, parameters[:, ENVELOPE])
