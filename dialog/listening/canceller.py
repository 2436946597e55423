"""Takes the echo of our own prompts out of what is heard. On a line with none, it only keeps looking for one."""

from collections import deque
from itertools import islice

import numpy as np

from dialog.listening.delay import LONGEST_DELAY, WINDOW, DelayFinder
from dialog.listening.echo_filter import SPAN, TAPS, EchoFilter
from dialog.pcm import FRAME_SAMPLES, SILENCE, frames_in, split_frames, to_pcm, to_samples
from spotter.features import Samples

REPLAYED = frames_in(1.0)
"""Once an echo is found, the filter learns it from this much of the past, and cleans that too."""
_TAIL = TAPS // FRAME_SAMPLES + 1
_REACH = LONGEST_DELAY // FRAME_SAMPLES + _TAIL
_LOOK_EVERY, _LOOK_SELDOM = WINDOW // FRAME_SAMPLES, frames_in(0.6)
_FIRST_LOOKS = 6
"""By then an echo has been learnt, or there is probably none."""
_FAINTEST = 10 ** (-62 / 10)
_EARLY = 48
"""Samples by which the filter starts before the echo's peak."""
_MOVED = 3
_FAILING = 0.25
"""The share of power left, from which the echo is looked for again."""
_DECAY = 0.6
"""Of an echo's power, from frame to frame."""
_LOUD = 1e-3
_MEASURED = frames_in(1.2)
_MARGIN = 10 ** (7 / 10)
"""From the upper quartile of what the filter leaves, to the most."""


class EchoCanceller:
    def __init__(self) -> None:
        self._finder = DelayFinder()
        self._filter = EchoFilter()
        self._heard = deque([SILENCE] * REPLAYED, REPLAYED)
        self._played = deque([SILENCE] * (REPLAYED + _REACH), REPLAYED + _REACH)
        self._since_played, self._since_look, self._looks = _REACH, 0, 0
        self._since_first = 0
        self._envelope = 0.0
        self._leaks: deque[float] = deque(maxlen=_MEASURED)
        self.delay: int | None = None
        """In samples; None until an echo is found."""
        self.residue = 0.0
        """The power up to which the latest frame may be what is left of the echo."""

    @property
    def due(self) -> bool:
        """It is time to `look`."""
        return self._since_look >= (_LOOK_EVERY if self._looks < _FIRST_LOOKS else _LOOK_SELDOM)

    @property
    def untried(self) -> bool:
        """The first words that we played may yet come back."""
        return self.delay is None and 0 < self._since_first <= _REACH + _LOOK_EVERY

    def cancel(self, heard: bytes, played: bytes) -> bytes:
        """One frame each way."""
        self._heard.append(heard)
        self._played.append(played)
        self._since_played = self._since_played + 1 if played == SILENCE else 0
        self._since_look += 1
        self._since_first += self._since_first > 0 or played != SILENCE
        if self.delay is None or self._since_played > self.delay // FRAME_SAMPLES + _TAIL:
            self.residue = self._envelope = 0.0
            return heard
        returning = self._returning(FRAME_SAMPLES + TAPS - 1)
        left = self._filter.remove(to_samples(heard), returning)
        self._measure(left, returning[-FRAME_SAMPLES:])
        return to_pcm(left)

    def look(self, silent: bool = False) -> list[bytes]:
        """Learn from the latest sound. If an echo has just been found or has moved, the last frames without it.

        `silent` if nothing has stood above the line's noise for REPLAYED frames, so that no new echo is worth finding.
        """
        looked, self._since_look = self._since_look == 0, 0
        if looked or self._since_played >= _REACH or (silent and self.delay is None):
            return []
        heard = _latest(self._heard, REPLAYED * FRAME_SAMPLES)
        if _power(heard[-WINDOW:]) < _FAINTEST:
            return []
        self._looks += 1
        if self.delay is None or self._fails(heard[-WINDOW:]):
            delay = self._finder.look(heard[-WINDOW:], _latest(self._played, WINDOW + LONGEST_DELAY))
            if delay is not None and self.delay is None:
                return self._start(delay, heard)
            if delay is not None and self.delay is not None and abs(delay - self.delay) >= _MOVED:
                return self._start(delay, heard[-SPAN:])  # What came earlier took the old path.
        if self.delay is not None:
            self._filter.learn(heard[-SPAN:], self._returning(SPAN))
        return []

    def _fails(self, heard: Samples) -> bool:
        return _power(self._filter.remove(heard, self._returning(len(heard) + TAPS - 1))) > _FAILING * _power(heard)

    def _start(self, delay: int, heard: Samples) -> list[bytes]:
        self.delay, self._finder, self._filter, self._looks = delay, DelayFinder(), EchoFilter(), 0
        returning = self._returning(len(heard) + TAPS - 1)
        played = returning[TAPS - 1 :]
        # The newest window has its latest sound at its faint edge, so one more is centred on the present.
        padded = np.pad(np.stack([heard, played]), ((0, 0), (0, SPAN // 2)))
        for start in range(0, len(heard) - SPAN // 2 + 1, SPAN // 2):
            self._filter.learn(*padded[:, start : start + SPAN])
        left = self._filter.remove(heard, returning)
        self._leaks.clear()
        for frames in zip(left.reshape(-1, FRAME_SAMPLES), played.reshape(-1, FRAME_SAMPLES), strict=True):
            self._measure(*frames)
        return split_frames(to_pcm(left))

    def _returning(self, samples: int) -> Samples:
        """What was played, up to that whose echo is about to arrive."""
        return _latest(self._played, samples + max(0, (self.delay or 0) - _EARLY))[:samples]

    def _measure(self, left: Samples, played: Samples) -> None:
        self._envelope = max(_power(played), _DECAY * self._envelope)
        if self._envelope > _LOUD:
            self._leaks.append(_power(left) / self._envelope)
        leak = sorted(self._leaks)[len(self._leaks) * 3 // 4] if self._leaks else 0.0
        self.residue = _MARGIN * leak * self._envelope


def _latest(frames: deque[bytes], samples: int) -> Samples:
    return to_samples(b"".join(islice(frames, len(frames) + -samples // FRAME_SAMPLES, None)))[-samples:]


def _power(samples: Samples) -> float:
    return float(samples @ samples) / len(samples)
