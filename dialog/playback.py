"""Follows a reply as the line plays it, one frame out for each frame in."""

from collections import deque
from collections.abc import Callable, Iterable

from dialog.actions import Action, Play, StopPlaying
from dialog.pcm import frame_powers, frames_in
from dialog.prompts.pieces import Piece

_AHEAD = frames_in(1.5)
"""Pieces are rendered this far ahead: enough to ride out a busy process, and little is wasted on a barge-in."""


class Playback:
    def __init__(self, render: Callable[[Piece], bytes]) -> None:
        self._render = render
        self._pieces: deque[Piece] = deque()
        self._powers: deque[float] = deque()

    @property
    def playing(self) -> bool:
        return bool(self._pieces or self._powers)

    def start(self, pieces: Iterable[Piece]) -> list[Action]:
        stopping = self.stop()
        self._pieces.extend(pieces)
        return stopping + self.top_up()

    def stop(self) -> list[Action]:
        stopping: list[Action] = [StopPlaying()] if self._powers else []
        self._pieces.clear()
        self._powers.clear()
        return stopping

    def advance(self) -> float:
        """One frame has been played. Its power."""
        return self._powers.popleft() if self._powers else 0.0

    def top_up(self) -> list[Action]:
        """A piece at a time, so that the first sound does not wait for the synthesis of a name."""
        if not self._pieces or len(self._powers) > _AHEAD:
            return []
        pcm = self._render(self._pieces.popleft())
        self._powers.extend(frame_powers(pcm).tolist())
        return [Play(pcm)] if pcm else []
