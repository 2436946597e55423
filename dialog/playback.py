"""Follows a reply as the line plays it, frame by frame, so that it can be paused and taken up again."""

from collections import deque
from collections.abc import Callable, Iterable

from dialog.actions import Action, Play, StopPlaying
from dialog.pcm import SILENCE, frame_powers, frames_in, split_frames
from dialog.prompts.pieces import Piece

_AHEAD = frames_in(1.5)
"""The line is kept this far ahead: enough to ride out a busy process, and little is wasted on a barge-in."""
_STEP = frames_in(0.5)
"""It is topped up by so much at a time, since each step is a message between processes."""
_REWIND = frames_in(0.7)
"""A paused reply goes on from the quietest moment this near to where it stopped, and so not in mid-syllable."""
_LAST_WORDS = frames_in(0.5)
_LOST = frames_in(5.0)
"""A line that has played nothing of ours for this long has dropped it."""

_Frame = tuple[bytes, float]
"""With its power."""


class Playback:
    def __init__(self, render: Callable[[Piece], bytes | None]) -> None:
        """`render` may give None for a piece that is not ready, and is then asked again."""
        self._render = render
        self._pieces: deque[Piece] = deque()
        self._ready: deque[_Frame] = deque()
        self._sent: deque[_Frame] = deque()
        self._past: deque[_Frame] = deque(maxlen=_REWIND)
        self._paused = False
        self._stalled = 0
        self.played = SILENCE
        """The frame that the line played last."""

    @property
    def playing(self) -> bool:
        return bool(self._pieces or self._ready or self._sent) and not self._paused

    @property
    def nearly_over(self) -> bool:
        """The caller has heard all but the last word or so."""
        return not self._pieces and sum(power > 0 for _, power in (*self._sent, *self._ready)) <= _LAST_WORDS

    def start(self, pieces: Iterable[Piece]) -> list[Action]:
        stopping = self.stop()
        self._pieces.extend(pieces)
        return stopping + self.top_up()

    def stop(self) -> list[Action]:
        stopping = self.pause()
        self._pieces.clear()
        self._ready.clear()
        self._paused = False
        return stopping

    def pause(self) -> list[Action]:
        if self._paused:
            return []
        stopping: list[Action] = [StopPlaying()] if self._sent else []
        past = list(self._past)
        quietest = min(reversed(range(len(past))), key=lambda at: past[at][1], default=0)
        self._ready.extendleft(reversed([*past[quietest:], *self._sent] if self._sent else []))
        self._past.clear()
        self._sent.clear()
        self._paused = True
        return stopping

    def resume(self) -> list[Action]:
        self._paused = False
        return self.top_up()

    def advance(self, played: bytes | None = None) -> float:
        """One frame has passed. The power of what was played in it.

        A line that reports what it `played` may be behind us; any other is taken to keep in step.
        """
        self._stalled = self._stalled + 1 if self._sent and played not in (None, self._sent[0][0]) else 0
        if self._sent and not 0 < self._stalled < _LOST:
            self._past.append(self._sent.popleft())
            if not self._stalled:
                self.played, power = self._past[-1]
                return power
        self.played = played or SILENCE
        return float(frame_powers(played)[0]) if played else 0.0

    def top_up(self) -> list[Action]:
        """Rendered a piece at a time, so that the first sound does not wait for the synthesis of a name."""
        if self._paused or len(self._sent) > _AHEAD or not (self._ready or self._pieces):
            return []
        if self._pieces and not self._ready and (pcm := self._render(self._pieces[0])) is not None:
            self._pieces.popleft()
            self._ready.extend(zip(split_frames(pcm), frame_powers(pcm).tolist(), strict=True))
        frames = [self._ready.popleft() for _ in range(min(len(self._ready), _AHEAD + _STEP - len(self._sent)))]
        self._sent.extend(frames)
        return [Play(b"".join(frame for frame, _ in frames))] if frames else []
