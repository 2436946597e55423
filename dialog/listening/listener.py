"""Collects one turn of speech, and says when it began and how long it has paused."""

from collections import deque

from dialog.listening.detector import SpeechDetector
from dialog.listening.voicing import VoicingTracker
from dialog.pcm import SILENCE, frames_in, split_frames

LONGEST_TURN = frames_in(20.0)
_LEAD = frames_in(0.8)
_LEAD_OVER_ECHO = frames_in(0.36)
"""Audio from before the start is kept, so that the first syllable is whole; less of it where it holds our echo."""
_BELOW_PEAK = 10 ** (-32 / 10)
_LOUD_TO_RESUME = 2
_TAIL = frames_in(0.24)


class Listener:
    def __init__(self, echo_db: float) -> None:
        self._detector = SpeechDetector(echo_db)
        self._recent: deque[bytes] = deque([SILENCE], _LEAD)
        self._turn: list[bytes] = []
        self._voicing = VoicingTracker()
        self._loud = 0
        self._peak = 0.0
        self.pause = 0
        """Frames since the caller last spoke."""
        self.starting = False
        """The last few frames were speech, enough to begin a turn."""
        self.in_turn = False

    @property
    def length(self) -> int:
        return len(self._turn)

    def feed(self, pcm: bytes, played_power: float) -> None:
        speech = self._detector.is_speech(pcm, played_power)
        self._recent.append(pcm)
        self.pause += 1
        if not self.in_turn:
            self.starting = speech and self._voicing.is_voice(self._recent[-2] + pcm)
            if not speech:
                self._voicing.reset()
            return
        self._turn.append(pcm)
        self._peak = max(self._peak, self._detector.power)
        self._loud = self._loud + 1 if speech and self._detector.power > self._peak * _BELOW_PEAK else 0
        if self._loud >= _LOUD_TO_RESUME:
            self.pause = 0

    def begin(self, earlier: bytes = b"") -> None:
        """Start a turn from the speech that is `starting`, after `earlier` speech if it continues that."""
        lead = _LEAD_OVER_ECHO if self._detector.echo_possible else _LEAD
        if earlier:
            lead = min(lead, max(self.pause - _TAIL, 1))
        recent = list(self._recent)[-lead:]
        self._turn = [*split_frames(earlier), *recent]
        self._peak, self._loud, self.pause = self._detector.power, _LOUD_TO_RESUME, 0
        self.in_turn, self.starting = True, False
        self._voicing.reset()

    def speech(self) -> bytes:
        """The turn so far, with little of the pause at its end."""
        return b"".join(self._turn[: len(self._turn) - max(0, self.pause - _TAIL)])

    def end(self) -> None:
        self.in_turn, self._turn = False, []
