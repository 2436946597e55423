"""Where audio passes between pjsua2's media thread and ours.

The port's frames are several of the line's. pjsua2's bridge cuts them up and gathers them, so RTP stays regular while
Python, the socket and the recognition process are woken a fraction as often.
"""

import ctypes
import threading
from collections import deque
from contextlib import suppress

from telephony.frames import BATCH, FRAME_BYTES, FRAME_SECONDS, SAMPLE_RATE, SILENCE, is_faint, split
from telephony.library import pj

_BATCH_BYTES = BATCH * FRAME_BYTES
_SILENT_BATCH = SILENCE * BATCH
_NOTHING_PLAYED = (b"",) * BATCH
_MOST_HEARD = 500 // BATCH
"""Batches kept while the main thread is busy: ten seconds."""
_CALM = round(1.8 / FRAME_SECONDS) // BATCH
"""Faint batches after which any turn has ended, so that nothing waits on the next."""
_HELD_WHEN_CALM = 7
_WELL_AHEAD = round(0.9 / FRAME_SECONDS)
"""With so many frames still to play, no prompt is about to end or to run dry."""
_SYLLABLE_GAP = 2
_Bounds = ctypes.c_size_t * 2
_BUFFER_AT = ctypes.sizeof(ctypes.c_size_t)
_threads = threading.local()


def _read_in_place(frame: pj.MediaFrame) -> bytes:
    begin, end = _Bounds.from_address(int(frame.this) + _BUFFER_AT)
    return ctypes.string_at(begin, end - begin)


def _write_in_place(vector: pj.ByteVector, pcm: bytes) -> pj.ByteVector:
    ctypes.memmove(_Bounds.from_address(int(vector.this))[0], pcm, len(pcm))
    return vector


def _layout_is_known() -> bool:
    """pjsua2 copies a vector a byte at a time, sixty times slower than can be done knowing where its bounds are."""
    sample, frame = bytes(range(200)), pj.MediaFrame()
    frame.buf = pj.ByteVector(sample)
    begin, end = _Bounds.from_address(int(frame.this) + _BUFFER_AT)
    in_place = int(frame.buf.this) == int(frame.this) + _BUFFER_AT and end - begin == len(sample)
    return in_place and _read_in_place(frame) == sample


_read, _write = _read_in_place, _write_in_place
if not _layout_is_known():
    _read, _write = lambda frame: bytes(frame.buf), lambda vector, pcm: pj.ByteVector(pcm)


def _keep_thread_state() -> None:
    """Python would otherwise make the media thread's state, and map a stack for it, anew for each callback."""
    if not hasattr(_threads, "kept"):
        _threads.kept = ctypes.pythonapi.PyGILState_Ensure()


class Port(pj.AudioMediaPort):  # type: ignore[misc]
    """Freeing a port while the media clock runs corrupts the heap, so ports are made once and lent to calls."""

    def __init__(self) -> None:
        super().__init__()
        self.listening = False
        self.paused = False
        self.due = self._taken = 0
        """Frames, from the start of the call: how many must have come before any is wanted, and how many are taken."""
        self._heard: deque[tuple[bytes, tuple[bytes, ...]]] = deque(maxlen=_MOST_HEARD)
        self._played: deque[tuple[bytes, ...]] = deque(maxlen=_MOST_HEARD)
        self._to_play: deque[bytes] = deque()
        self._sounding = self._looped = self._stirred = False
        self._to_flush = 0
        self._faint_for = _CALM
        self._sound = pj.ByteVector(_SILENT_BATCH)
        audio = pj.MediaFormatAudio()
        audio.init(pj.PJMEDIA_FORMAT_PCM, SAMPLE_RATE, 1, round(BATCH * FRAME_SECONDS * 1e6), 16)
        self.createPort("line", audio)

    @property
    def playing(self) -> bool:
        return bool(self._to_play) or self._sounding

    @property
    def talked_over(self) -> bool:
        return self._sounding and self._faint_for < _SYLLABLE_GAP

    @property
    def worth_taking(self) -> bool:
        """On a calm line the frames only tell the time, and can wait for more. A sound ends that at once."""
        waiting = len(self._heard)
        if self._stirred or not waiting:
            return bool(waiting)
        calm = self._faint_for >= (waiting if len(self._to_play) > _WELL_AHEAD else _CALM)
        return self._taken + BATCH * waiting >= self.due and waiting >= (_HELD_WHEN_CALM if calm else 1)

    def stir(self) -> None:
        """Something has happened that is not a sound."""
        self._faint_for, self._stirred, self.due = min(self._faint_for, _SYLLABLE_GAP), True, 0

    def play(self, pcm: bytes) -> None:
        self.due = 0
        self._to_play.extend(split(pcm))

    def stop_playing(self) -> None:
        self._to_play.clear()
        self._sounding = False

    def take_heard(self) -> list[bytes]:
        return [heard for heard, _ in self.take_frames()]

    def take_frames(self) -> list[tuple[bytes, bytes]]:
        """Each frame heard, with the one that was played then or up to a batch later, or none."""
        frames: list[tuple[bytes, bytes]] = []
        while self._heard:
            heard, played = self._heard.popleft()
            frames += zip(split(heard), played, strict=True)
        self._taken, self._stirred = self._taken + len(frames), False
        return frames

    def reset(self) -> None:
        self.listening = self.paused = False
        self._faint_for, self.due, self._taken = _CALM, 0, 0
        self._heard.clear()
        self._played.clear()
        self.stop_playing()

    def flush(self) -> None:
        """The bridge still holds part of a batch each way. Joined to itself, the port pushes that out with silence."""
        self.reset()
        self._to_flush, self._looped = 2, True
        self.startTransmit(self)

    def settle(self) -> bool:
        """Whether nothing is left of the last call."""
        if self._looped and not self._to_flush:
            self._looped = False
            self.stopTransmit(self)
        return not self._looped

    def onFrameReceived(self, frame: pj.MediaFrame) -> None:
        _keep_thread_state()
        if self.listening and not (self.paused or self._looped):
            pcm = _read(frame)
            played = _NOTHING_PLAYED
            if self._played:
                with suppress(IndexError):
                    played = self._played.popleft()
            self._faint_for = self._faint_for + 1 if is_faint(pcm) else 0
            self._heard.append((pcm if len(pcm) == _BATCH_BYTES else _SILENT_BATCH, played))

    def onFrameRequested(self, frame: pj.MediaFrame) -> None:
        # For a frame that is left empty the bridge sends silence, which keeps NAT bindings and jitter buffers steady.
        self._sounding = bool(self._to_play) and not (self.paused or self._looped)
        if self._to_flush:
            self._to_flush -= 1
        if self._sounding:
            frames: list[bytes] = []
            with suppress(IndexError):  # There may be fewer, and the main thread may have emptied it since.
                for _ in range(BATCH):
                    frames.append(self._to_play.popleft())
            self._played.append((*frames, *_NOTHING_PLAYED[len(frames) :]))
            frame.type = pj.PJMEDIA_FRAME_TYPE_AUDIO
            frame.buf = _write(self._sound, b"".join(frames).ljust(_BATCH_BYTES, b"\0"))
