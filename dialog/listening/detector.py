"""Whether a frame is anybody's speech."""

from collections import deque

import numpy as np
import webrtcvad
from numpy.typing import NDArray

from dialog.listening.echo import EchoGuard
from dialog.pcm import FRAME_SAMPLES, FULL_SCALE, frames_in
from spotter.features import SAMPLE_RATE
from spotter.kernels import kernel

_QUIETEST = 10 ** (-66 / 10)
_ABOVE_NOISE = 10 ** (8 / 10)
_STIRRING = 10 ** (4 / 10)
_LONG_STILL, _HEARD_WHEN_STILL = frames_in(0.5), 4
"""On a line that stays still, one frame in so many is enough for WebRTC's detector to know its noise."""
_NOISE_WINDOW = frames_in(3.0)
_NOISE_UPDATE = 10


class SpeechDetector:
    """WebRTC's detector takes most sounds for speech, so a frame must also stand above the noise and our echo."""

    def __init__(self, echo_db: float) -> None:
        self._vad = webrtcvad.Vad(0)
        self._echo = EchoGuard(echo_db)
        self._powers: deque[float] = deque(maxlen=_NOISE_WINDOW)
        self._frames = 0
        self.noise = 0.0
        self.power = 0.0
        self.echo_possible = False
        self.still_for = 0
        """Frames since any stood above the noise."""

    def is_speech(self, pcm: bytes, played_power: float, residue: float = 0.0) -> bool:
        """`residue` is the power that a cancelled echo may have left in the frame."""
        self.power = _power(np.frombuffer(pcm, np.int16))
        self._powers.append(self.power)
        if self._frames % _NOISE_UPDATE == 0:
            self.noise = sorted(self._powers)[len(self._powers) // 10]
        self._frames += 1
        self.still_for = 0 if self.power > self.noise * _STIRRING else self.still_for + 1
        echo = max(residue, self._echo.ceiling(played_power, self.power))
        self.echo_possible = echo > _QUIETEST
        if self.still_for > _LONG_STILL and self._frames % _HEARD_WHEN_STILL:
            return False
        return bool(self._vad.is_speech(pcm, SAMPLE_RATE, FRAME_SAMPLES)) and self.power > max(
            _QUIETEST, self.noise * _ABOVE_NOISE, echo
        )


@kernel()
def _power(samples: NDArray[np.int16]) -> float:
    """Without any offset from zero, and with full scale at one."""
    return float(samples.var()) / FULL_SCALE**2
