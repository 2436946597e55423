"""A caller and a line made of code, which feed a call the frames that a real one would."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from dialog.actions import Action, Play, StopPlaying, Transfer
from dialog.call import Call
from dialog.meaning import Question
from dialog.pcm import SILENCE, frames_in, split_frames, to_pcm, to_samples
from spotter.features import Samples, Seconds

CallerTurn = Samples | str | None
"""Speech, keys or silence."""
_REACTION: Seconds = 0.3
_KEY_TIME: Seconds = 0.2


@dataclass(frozen=True, slots=True)
class Echo:
    db: float
    delay: Seconds


class SimulatedLine:
    def __init__(
        self, call: Call, transfers_connect: bool = True, echo: Echo | None = None, background: Samples | None = None
    ) -> None:
        """`background` is the caller's room, which sounds all through the call and is repeated as need be."""
        self.call = call
        self.transfers_connect = transfers_connect
        self._echo = echo
        self._background = cycle(split_frames(to_pcm(background))) if background is not None else None
        self._queue: deque[bytes] = deque()
        self.said: list[bytes] = []
        self.played: list[bytes] = []
        """Frame by frame, each way."""
        self.actions: list[tuple[int, Action]] = []
        """With the number of frames that had passed."""
        self._obey(call.start())

    @property
    def dialled(self) -> list[str]:
        return [action.extension for _, action in self.actions if isinstance(action, Transfer)]

    def speak(self, samples: Samples) -> None:
        """At once, even over a prompt."""
        for frame in split_frames(to_pcm(samples)):
            self._pass(frame)

    def press(self, keys: str) -> None:
        for key in keys:
            self._obey(self.call.key(key))
            self.pause(_KEY_TIME)

    def pause(self, time: Seconds) -> None:
        for _ in range(frames_in(time)):
            self._pass(SILENCE)

    def listen(self) -> None:
        """Until a question has been asked, or the call has ended."""
        while not (self.call.ended or self.call.awaiting):
            self._pass(SILENCE)

    def answer(self, turn: CallerTurn) -> None:
        """Hear the question out, take one turn, and hear the reply."""
        self.listen()
        lines = len(self.call.transcript)
        self.pause(_REACTION)
        if isinstance(turn, str):
            self.press(turn)
        elif turn is not None:
            self.speak(turn)
        while not self.call.ended and len(self.call.transcript) <= lines:
            self._pass(SILENCE)
        self.listen()

    def finish(self) -> None:
        """Let an announced transfer go ahead, and hang up at any other question."""
        self.listen()
        if (asked := self.call.awaiting) and asked.question is Question.OBJECTION:
            self.answer(None)
        self.call.hang_up()

    def audio(self) -> Samples:
        """Both sides of the call, mixed."""
        return np.asarray(np.clip(to_samples(b"".join(self.said)) + to_samples(b"".join(self.played)), -1, 1))

    def _pass(self, frame: bytes) -> None:
        if self.call.ended:
            return
        if self._background:
            frame = _mixed(frame, next(self._background))
        self.said.append(frame)
        self.played.append(self._queue.popleft() if self._queue else SILENCE)
        if self._echo and len(self.played) > (delay := frames_in(self._echo.delay)):
            frame = _mixed(frame, self.played[-1 - delay], self._echo.db)
        self._obey(self.call.frame(frame))

    def _obey(self, actions: list[Action]) -> None:
        for action in actions:
            self.actions.append((len(self.said), action))
            match action:
                case Play(pcm):
                    self._queue.extend(split_frames(pcm))
                case StopPlaying():
                    self._queue.clear()
                case Transfer():
                    self._obey(self.call.transfer_result(self.transfers_connect))


def _mixed(frame: bytes, other: bytes, db: float = 0.0) -> bytes:
    return to_pcm(to_samples(frame) + to_samples(other) * np.float32(10 ** (db / 20)))


def simulate(
    call: Call,
    turns: Iterable[CallerTurn],
    transfers_connect: bool = True,
    echo: Echo | None = None,
    background: Samples | None = None,
) -> SimulatedLine:
    """Turns left over are ignored, and the caller hangs up when they run out."""
    line = SimulatedLine(call, transfers_connect, echo, background)
    for turn in turns:
        line.answer(turn)
    line.finish()
    return line
