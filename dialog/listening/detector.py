"""Whether a frame is the caller's speech."""

from collections import deque

import numpy as np
import webrtcvad

from dialog.listening.echo import EchoGuard
from dialog.pcm import SILENCE, frames_in, to_samples
from spotter.features import SAMPLE_RATE

_QUIETEST = 10 ** (-62 / 10)
_ABOVE_NOISE = 10 ** (8 / 10)
_NOISE_WINDOW = frames_in(3.0)
_NOISE_UPDATE = 10
_SHORTEST_PERIOD, _LONGEST_PERIOD = SAMPLE_RATE // 500, SAMPLE_RATE // 65
_PERIODIC = 0.6
_PRE_EMPHASIS = 0.6
"""Tilts away the rumble of a cough or a breath, which would otherwise correlate with itself."""


class SpeechDetector:
    """WebRTC's detector takes most sounds for speech, so a frame must also stand above the noise and our echo."""

    def __init__(self, echo_db: float) -> None:
        self._vad = webrtcvad.Vad(0)
        self._echo = EchoGuard(echo_db)
        self._powers: deque[float] = deque(maxlen=_NOISE_WINDOW)
        self._frames = 0
        self._noise = 0.0
        self._last_two = (SILENCE, SILENCE)
        self.power = 0.0
        self.echo_possible = False

    def is_speech(self, pcm: bytes, played_power: float) -> bool:
        samples = to_samples(pcm)
        self.power = float(samples @ samples - samples.sum() ** 2 / len(samples)) / len(samples)
        self._last_two = self._last_two[1], pcm
        self._powers.append(self.power)
        if self._frames % _NOISE_UPDATE == 0:
            self._noise = sorted(self._powers)[len(self._powers) // 10]
        self._frames += 1
        echo = self._echo.ceiling(played_power, self.power)
        self.echo_possible = echo > _QUIETEST
        return bool(self._vad.is_speech(pcm, SAMPLE_RATE)) and self.power > max(
            _QUIETEST, self._noise * _ABOVE_NOISE, echo
        )

    def is_voiced(self) -> bool:
        """Whether the last 40 ms repeat at a voice's pitch, as a vowel does and a cough or a click does not."""
        samples = to_samples(b"".join(self._last_two))
        signal = samples[1:] - _PRE_EMPHASIS * samples[:-1]
        signal -= signal.mean()
        size = len(signal) - _LONGEST_PERIOD
        products = np.correlate(signal, signal[-size:])[::-1]
        energies = np.convolve(signal * signal, np.ones(size, np.float32), "valid")[::-1]
        similarity = 2 * products / (energies + energies[0] + 1e-12)
        return bool(similarity[_SHORTEST_PERIOD:].max() > _PERIODIC)
