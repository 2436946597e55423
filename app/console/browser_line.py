"""A browser as a telephone line: its microphone's audio becomes a call's frames, and nothing is dialled."""

from datetime import UTC, datetime

import numpy as np
import scipy.signal
import soxr

from data.calls import CallRecord
from dialog.actions import Action, Play, StopPlaying, Transfer
from dialog.call import Call
from dialog.pcm import FRAME_SAMPLES, FRAME_TIME, split_frames, to_pcm, to_samples
from spotter.channel import TELEPHONE_BAND
from spotter.features import SAMPLE_RATE, Seconds

_BAND = scipy.signal.butter(4, TELEPHONE_BAND, "bandpass", fs=SAMPLE_RATE, output="sos")


class BrowserLine:
    """Each method gives what the browser is to play, in order, with None for a stop."""

    def __init__(self, call: Call, rate: int) -> None:
        self.call = call
        self.seconds: Seconds = 0
        self._resampler = soxr.ResampleStream(rate, SAMPLE_RATE, 1, quality="LQ")
        self._filter_state = np.zeros((len(_BAND), 2))
        self._left = np.zeros(0, np.float32)

    @property
    def record(self) -> CallRecord:
        return self.call.record("", datetime.now(UTC))

    def start(self) -> list[bytes | None]:
        return self._obey(self.call.start())

    def press(self, key: str) -> list[bytes | None]:
        return self._obey(self.call.key(key))

    def hear(self, pcm: bytes) -> list[bytes | None]:
        """16-bit samples at the browser's own rate."""
        samples = self._resampler.resample_chunk(to_samples(pcm[: len(pcm) // 2 * 2]))
        if len(samples):
            samples, self._filter_state = scipy.signal.sosfilt(_BAND, samples, zi=self._filter_state)
        samples = np.concatenate([self._left, samples], dtype=np.float32)
        whole, self._left = np.split(samples, [len(samples) // FRAME_SAMPLES * FRAME_SAMPLES])
        frames = split_frames(to_pcm(whole))
        self.seconds += len(frames) * FRAME_TIME
        return [sound for frame in frames for sound in self._obey(self.call.frame(frame))]

    def _obey(self, actions: list[Action]) -> list[bytes | None]:
        if any(isinstance(action, Transfer) for action in actions):
            self.call.transfer_result(True)
        return [a.pcm if isinstance(a, Play) else None for a in actions if isinstance(a, Play | StopPlaying)]
