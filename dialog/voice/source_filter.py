"""Pulses and noise through minimum-phase filters, as WORLD synthesises, but for all pulses at once.

WORLD takes seven transforms of 512 points for each pulse, a sixth of a call's CPU time. A filter's log spectrum is
linear in the log envelope, phase and all, so here it is one matrix product.
"""

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from spotter.features import SAMPLE_RATE, Samples

Floats = NDArray[np.float32]

_FFT = 256
"""A smooth envelope's response has died away in these 32 ms."""
HERTZ = np.fft.rfftfreq(_FFT, 1 / SAMPLE_RATE)
_RADIANS = (2 * np.pi * HERTZ / SAMPLE_RATE).astype(np.float32)
_LEAD = 8
"""Samples left before each pulse, for the ripple that a fraction of a sample's delay brings."""
_NOISE_STEPS = 1000
_BUMP = (np.hanning(_FFT) / np.hanning(_FFT).sum()).astype(np.float32)


class SourceFilter:
    def __init__(self, to_bins: NDArray[np.floating], aperiodicity: NDArray[np.floating], hop: int) -> None:
        """`to_bins` takes an envelope to HERTZ, at which `aperiodicity` is the amplitude of a voice's noise."""
        cepstra = scipy.fft.irfft(to_bins / 2)
        cepstra[:, 1 : _FFT // 2] *= 2
        cepstra[:, _FFT // 2 + 1 :] = 0
        spectra = scipy.fft.rfft(cepstra)
        self._gains, self._phases = spectra.real.astype(np.float32), spectra.imag.astype(np.float32)
        self._aperiodic, self._periodic = (
            aperiodicity.astype(np.float32),
            np.sqrt(1 - aperiodicity**2, dtype=np.float32),
        )
        self._hop = hop
        white = np.random.default_rng(0).standard_normal((_NOISE_STEPS, hop), np.float32)
        self._white = scipy.fft.rfft(white - white.mean(axis=1, keepdims=True), _FFT)

    def run(self, f0: Floats, voiced: NDArray[np.bool_], envelopes: Floats) -> Samples:
        """A step for each hop. The envelopes are in nepers of power."""
        pulses, noise = self._pulses(f0, voiced, envelopes), self._noise(voiced, envelopes)
        sounds, starts = np.concatenate([pulses[0], noise[0]]), np.concatenate([pulses[1], noise[1]])
        samples = np.bincount((starts[:, None] + np.arange(_FFT)).ravel(), sounds.ravel())
        return samples[self._hop : self._hop * (len(f0) + 1)].astype(np.float32)

    def _pulses(self, f0: Floats, voiced: NDArray[np.bool_], envelopes: Floats) -> tuple[Floats, NDArray[np.intp]]:
        """Each one's sound, and the sample at which that starts, counting from a hop before the first step."""
        steps = np.arange(len(f0))
        cycles = np.cumsum(f0, dtype=float) * (self._hop / SAMPLE_RATE)
        at = np.interp(np.arange(np.ceil(cycles[0]), cycles[-1]), cycles, steps)
        at = at[voiced[np.rint(at).astype(np.intp)]]
        step, between = at.astype(np.intp), (at % 1).astype(np.float32)[:, None]
        envelope = (1 - between) * envelopes[step] + between * envelopes[np.minimum(step + 1, len(f0) - 1)]
        start, fraction = np.divmod((at + 1) * self._hop - _LEAD, 1)
        delay = (_LEAD + fraction).astype(np.float32)[:, None] * _RADIANS
        sounds = scipy.fft.irfft(self._filters(envelope, self._periodic * np.sqrt(SAMPLE_RATE / f0[step, None]), delay))
        return sounds - sounds.sum(axis=1, keepdims=True) * _BUMP, start.astype(np.intp)

    def _noise(self, voiced: NDArray[np.bool_], envelopes: Floats) -> tuple[Floats, NDArray[np.intp]]:
        """The same of each step's noise, which is the same noise every time."""
        filters = self._filters(envelopes, np.where(voiced[:, None], self._aperiodic, 1), np.float32(0))
        steps = np.arange(len(voiced))
        return scipy.fft.irfft(filters * self._white[steps % _NOISE_STEPS]), steps * self._hop + self._hop // 2

    def _filters(self, envelopes: Floats, gains: Floats, delay: Floats | np.float32) -> NDArray[np.complex64]:
        # numpy has vector code for a real exponential, sine and cosine, and none for a complex exponential.
        sizes, phases = np.exp(envelopes @ self._gains) * gains, envelopes @ self._phases - delay
        filters = np.empty(sizes.shape, np.complex64)
        filters.real, filters.imag = sizes * np.cos(phases), sizes * np.sin(phases)
        return filters
