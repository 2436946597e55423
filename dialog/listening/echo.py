"""How loud the echo of our own prompt can be at this moment."""

from collections import deque

from dialog.pcm import frames_in

_LONGEST_DELAY = frames_in(0.6)
_MARGIN = 10 ** (4 / 10)
_BLOCK = frames_in(0.8)
_MEASURED_MARGIN = 10 ** (8 / 10)
_AUDIBLE = 1e-4


class EchoGuard:
    """Geigel's double-talk test, on frame powers.

    It starts from the worst echo allowed for. Most lines return far less, so it measures that
    as prompts play, and a soft-spoken caller can then interrupt too.
    """

    def __init__(self, echo_db: float) -> None:
        self._worst = self._coupling = 10 ** (echo_db / 10) * _MARGIN
        self._played = deque([0.0], _LONGEST_DELAY)
        self._recent = 0.0
        """The greatest of those."""
        self._frames = 0
        self._most_played = self._most_heard = 0.0

    def ceiling(self, played: float, heard: float) -> float:
        """Given each frame's power both ways, the power up to which what is heard may be echo."""
        forgotten = self._played[0]
        self._played.append(played)
        if played > self._recent:
            self._recent = played
        elif forgotten == self._recent > 0:
            self._recent = max(self._played)
        recent = self._recent
        if recent > _AUDIBLE:
            self._measure(recent, heard)
        return recent * self._coupling

    def _measure(self, played: float, heard: float) -> None:
        self._most_played, self._most_heard = max(self._most_played, played), max(self._most_heard, heard)
        self._frames += 1
        if self._frames >= _BLOCK + _LONGEST_DELAY:
            self._coupling = min(self._worst, _MEASURED_MARGIN * self._most_heard / self._most_played)
            self._frames, self._most_played, self._most_heard = 0, 0.0, 0.0
