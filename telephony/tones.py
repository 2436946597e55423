"""Tones in the audio itself: hearing keys (ITU-T Q.23 and Q.24), and the ringing that a bridged caller hears."""

import numpy as np

from telephony.frames import FRAME_SAMPLES, SAMPLE_RATE, SILENCE, is_faint, is_low

_ROWS = (697, 770, 852, 941)
_COLUMNS = (1209, 1336, 1477)
_PAD = ("123", "456", "789", "*0#")
_DETUNINGS = (0.988, 1.0, 1.012)
"""A key may be 1.5% off, which is more than a 20 ms window's resolution at the upper tones."""
_FAINTEST = FRAME_SAMPLES * 250.0**2
"""A window's energy at about -42 dBov."""
_LOWEST = 550
"""In hertz. Most voiced speech crosses zero less often than this, and no key does."""
_PURITY = 0.8
"""The share of a window's energy that the two tones must hold."""
_TWIST = (10 ** (-9 / 20), 10 ** (5 / 20))
"""How much weaker or stronger than the lower tone the upper may be."""
_WINDOWS_DOWN = 3
_WINDOWS_UP = 3
_HOP = FRAME_SAMPLES // 2

_PHASES = np.outer(np.arange(FRAME_SAMPLES), np.outer(_ROWS + _COLUMNS, _DETUNINGS)) * (2 * np.pi / SAMPLE_RATE)
_PROBES = (np.exp(1j * _PHASES) * np.sqrt(2 / FRAME_SAMPLES)).astype(np.complex64).view(np.float32)
"""(samples, tones × detunings × 2), scaled so that a pure tone's squared magnitude is the window's energy."""


class ToneDetector:
    """Finds keys in 20 ms windows, one every 10 ms."""

    def __init__(self) -> None:
        self._tail = SILENCE[2 * _HOP :]
        self._latest: str | None = None
        self._run = 0
        self._down: str | None = None

    @property
    def sounding(self) -> bool:
        """Whether the last frame was part of a key's tone, and so no speech."""
        return self._down is not None

    def hear(self, frame: bytes) -> str | None:
        """The key that went down in this frame, if one did."""
        keys = (None, None) if is_faint(frame) or is_low(frame, _LOWEST) else _keys_in(self._tail + frame)
        self._tail = frame[2 * _HOP :]
        pressed = None
        for key in keys:
            self._run = self._run + 1 if key == self._latest else 1
            self._latest = key
            if key is None and self._run >= _WINDOWS_UP:
                self._down = None
            elif key not in (None, self._down) and self._run >= _WINDOWS_DOWN:
                pressed = self._down = key
        return pressed


def _keys_in(pcm: bytes) -> tuple[str | None, str | None]:
    samples = np.frombuffer(pcm, np.int16).astype(np.float32)
    return _key_in(samples[:FRAME_SAMPLES]), _key_in(samples[_HOP:])


def _key_in(window: np.typing.NDArray[np.float32]) -> str | None:
    energy = float(window.dot(window))
    if energy < _FAINTEST:
        return None
    magnitudes = np.abs(window.dot(_PROBES).view(np.complex64)).tolist()
    split = len(_ROWS) * len(_DETUNINGS)
    low, high = max(magnitudes[:split]), max(magnitudes[split:])
    if low**2 + high**2 < _PURITY * energy or not _TWIST[0] * low < high < _TWIST[1] * low:
        return None
    row, column = magnitudes.index(low), magnitudes.index(high, split) - split
    return _PAD[row // len(_DETUNINGS)][column // len(_DETUNINGS)]


def ringing() -> bytes:
    """One cycle of Taiwan's ringing tone: 440 and 480 Hz for a second, then two seconds of silence."""
    time = np.arange(3 * SAMPLE_RATE) / SAMPLE_RATE
    tone = 2500 * (np.sin(2 * np.pi * 440 * time) + np.sin(2 * np.pi * 480 * time)) * (time < 1)
    return bytes(tone.astype(np.int16).tobytes())
