"""Where audio passes between pjsua2's media thread and ours."""

import ctypes
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from telephony.frames import FRAME_BYTES, FRAME_SECONDS, SAMPLE_RATE, SILENCE, split
from telephony.library import pj

_MOST_HEARD = 500
"""Frames kept while the main thread is busy: ten seconds."""
_Bounds = ctypes.c_size_t * 2


def _read_in_place(vector: pj.ByteVector) -> bytes:
    begin, end = _Bounds.from_address(int(vector.this))
    return ctypes.string_at(begin, end - begin)


def _fastest_reader() -> Callable[[pj.ByteVector], bytes]:
    """`bytes(vector)` takes 149 µs a frame and a read in place 2.4, but that depends on std::vector's layout."""
    sample = bytes(range(200))
    vector = pj.ByteVector(sample)
    begin, end = _Bounds.from_address(int(vector.this))
    return _read_in_place if end - begin == len(sample) and _read_in_place(vector) == sample else bytes


_read = _fastest_reader()


class Port(pj.AudioMediaPort):  # type: ignore[misc]
    """Freeing a port while the media clock runs corrupts the heap, so ports are made once and lent to calls."""

    def __init__(self) -> None:
        super().__init__()
        self.listening = False
        self.paused = False
        self._heard: deque[tuple[bytes, bytes]] = deque(maxlen=_MOST_HEARD)
        self._played: deque[bytes] = deque(maxlen=_MOST_HEARD)
        self._to_play: deque[bytes] = deque()
        self._silence = pj.ByteVector(SILENCE)
        audio = pj.MediaFormatAudio()
        audio.init(pj.PJMEDIA_FORMAT_PCM, SAMPLE_RATE, 1, round(FRAME_SECONDS * 1e6), 16)
        self.createPort("line", audio)

    @property
    def playing(self) -> bool:
        return bool(self._to_play)

    def play(self, pcm: bytes) -> None:
        self._to_play.extend(split(pcm))

    def stop_playing(self) -> None:
        self._to_play.clear()

    def take_heard(self) -> list[bytes]:
        return [heard for heard, _ in self.take_frames()]

    def take_frames(self) -> list[tuple[bytes, bytes]]:
        """Each frame heard, with the one that was played on the same tick, or none."""
        return [self._heard.popleft() for _ in range(len(self._heard))]

    def reset(self) -> None:
        self.listening = self.paused = False
        self._heard.clear()
        self._played.clear()
        self._to_play.clear()

    def onFrameReceived(self, frame: pj.MediaFrame) -> None:
        if self.listening and not self.paused:
            pcm = _read(frame.buf) if frame.type == pj.PJMEDIA_FRAME_TYPE_AUDIO else SILENCE
            played = b""
            with suppress(IndexError):
                played = self._played.popleft()
            self._heard.append((pcm if len(pcm) == FRAME_BYTES else SILENCE, played))

    def onFrameRequested(self, frame: pj.MediaFrame) -> None:
        # Silence is sent too: it keeps NAT bindings open and the far end's jitter buffer steady.
        vector = self._silence
        if self._to_play and not self.paused:
            with suppress(IndexError):  # The main thread may have emptied it since.
                pcm = self._to_play.popleft()
                self._played.append(pcm)
                vector = pj.ByteVector(pcm)
        frame.type = pj.PJMEDIA_FRAME_TYPE_AUDIO
        frame.buf = vector
        frame.size = FRAME_BYTES
