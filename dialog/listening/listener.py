"""Collects one turn of speech, and says whose it is and how long it has paused."""

from collections import deque

from dialog.listening.caller import Talker
from dialog.listening.canceller import REPLAYED, EchoCanceller
from dialog.listening.decibels import INAUDIBLE, Decibels, decibels
from dialog.listening.detector import SpeechDetector
from dialog.listening.scene import ABOVE, Scene, Source
from dialog.listening.voicing import VoicingTracker
from dialog.pcm import SILENCE, frame_powers, frames_in, split_frames

LONGEST_TURN = frames_in(20.0)
_LEAD = frames_in(0.8)
_LEAD_IN_TALK = frames_in(0.44)
"""Audio from before the start is kept, so that the first syllable is whole; less of it where it holds other voices."""
_TAIL = frames_in(0.24)
_SMOOTHED = 3
_LOUD_TO_RESUME = 2
_TO_SHOW_AN_ECHO = frames_in(0.1)
_LULL = frames_in(0.4)
_FADE, _DIP = frames_in(0.3), frames_in(0.1)
"""A voice that sinks into the background is followed for so long, across such dips: a last syllable is often soft."""
_ABOVE_THE_FLOOR: Decibels = 4.0
_SETTLED = frames_in(0.2)
"""By a pause of this length, the turn has shown how loud it is."""

# From the turn's own peak.
_FAINTEST: Decibels = -32.0
_FAINTEST_IN_TALK: Decibels = -16.0
_STRONG: Decibels = -12.0
_ALWAYS_HEARD: Decibels = -9.0


class Listener:
    def __init__(self, echo_db: float) -> None:
        self._canceller = EchoCanceller()
        self._detector = SpeechDetector(echo_db)
        self._voicing = VoicingTracker()
        self._scene = Scene()
        self._room = self._scene.room
        self._recent: deque[bytes] = deque([SILENCE], _LEAD)
        self._powers = deque([0.0] * _SMOOTHED, _SMOOTHED)
        self._turn: list[bytes] = []
        self._level = self._peak = INAUDIBLE
        self._loud = self._hushed = self._fading = self._claimed_at = 0
        self._after_lull = self._prompting = False
        self.alone = True
        """Nobody else was talking when the turn began."""
        self.age = 0
        """Frames since the turn began."""
        self.pause = 0
        """Frames since the caller last spoke."""
        self.faint = 0
        """Frames since the voice was last near its full strength. What goes on below that may be somebody else."""
        self.starting = False
        """The last few frames were speech, enough to begin a turn."""
        self.in_turn = False
        self.source = Source.UNSURE
        """Of the turn so far. It may yet become CALLER."""

    @property
    def length(self) -> int:
        return len(self._turn)

    @property
    def noisy(self) -> bool:
        return self._scene.drowns(self._peak if self.in_turn else None)

    @property
    def promising(self) -> bool:
        """The turn may be the room's, but is more likely the caller's."""
        return self._scene.is_promising(self._peak, self.alone)

    def feed(self, pcm: bytes, played_power: float, played: bytes = SILENCE, prompting: bool = False) -> None:
        """One frame, with the one that was played at the same moment. `prompting` also holds in a prompt's pauses."""
        self._prompting = prompting
        pcm = self._canceller.cancel(pcm, played)
        speech = self._detector.is_speech(pcm, played_power, self._canceller.residue)
        power = self._detector.power if self._detector.power > self._canceller.residue else 0.0
        self._powers.append(power)
        self._level = decibels(sum(self._powers) / _SMOOTHED)
        self._recent.append(pcm)
        self.age, self.pause, self.faint = self.age + 1, self.pause + 1, self.faint + 1
        if self.in_turn:
            self._turn.append(pcm)
            self._follow(speech, decibels(power))
        if not (self.in_turn and self.source is Source.CALLER):
            self._overhear(speech)
        if self._canceller.due:
            self._finds_echo()

    def begin(self, earlier: bytes = b"") -> None:
        """Start a turn from the speech that is `starting`, after `earlier` speech if it continues that."""
        self._turn = [*split_frames(earlier), *list(self._recent)[-self._lead :]]
        self._peak, self._loud = self._level, _LOUD_TO_RESUME
        self.age = self.pause = self.faint = self._fading = 0
        self.alone, self._claimed_at = not self._room.voices, 0
        self.in_turn, self.starting, self.source = True, False, Source.UNSURE
        self._claim()

    def speech(self) -> bytes:
        """The turn so far, with little of the pause at its end."""
        return b"".join(self._turn[: len(self._turn) - max(0, self.pause - _TAIL)])

    def weigh(self) -> Source:
        """Settle whose the turn is, now that there is enough of it to compare the voice."""
        if self.source is Source.UNSURE:
            talker = Talker(self._peak, self.speech())
            self.source = self._scene.source_of(talker, self._noise, self._prompting, self.alone)
            if self.source is Source.CALLER:
                self._room.forget(self.length - self._lead)
        return self.source

    def know_caller(self) -> None:
        """The turn was said to us, so this is the caller."""
        if self.source is not Source.CALLER and self.alone:
            self._room.forget(self.length)
        self._scene.meet(Talker(self._peak, self.speech()))

    def forget_caller(self) -> None:
        """A question went unanswered. They may have moved, or handed the telephone on."""
        self._scene.caller = None

    def know_room(self) -> None:
        """The turn was loud enough to be the caller's, and was not said to us."""
        for power in frame_powers(self.speech()).tolist():
            self._room.hear(decibels(power), decibels(power) > self._peak + _STRONG)

    def end(self) -> None:
        """What the turn has had is not given to the next as its lead."""
        if self.in_turn and self.source is Source.CALLER:
            self._recent = deque(list(self._recent)[-max(1, self.pause - _TAIL) :], _LEAD)
        self.in_turn, self._turn = False, []
        self._voicing.reset()

    @property
    def _lead(self) -> int:
        return _LEAD_IN_TALK if self._room.talkative else _LEAD

    @property
    def _noise(self) -> Decibels:
        return decibels(self._detector.noise)

    def _overhear(self, speech: bool) -> None:
        """Until a voice is known to be the caller's, it teaches us the room."""
        if speech and self._hushed:
            self._after_lull = self._hushed >= _LULL or (self._after_lull and self._hushed < _SMOOTHED)
        self._hushed = 0 if speech else self._hushed + 1
        voiced = speech and len(self._recent) > 1 and self._voicing.is_voice(self._recent[-2] + self._recent[-1])
        if not speech:
            self._voicing.reset()
        self._room.hear(self._level, voiced)
        answering = self._after_lull and not self._prompting
        self.starting = voiced and not self.in_turn and self._scene.may_be_caller(self._level, answering)
        if voiced and self.in_turn:
            self._claim()

    def _claim(self) -> None:
        """Give the turn to the caller if its latest frames can be nobody else's."""
        if self._canceller.untried and self.age < _TO_SHOW_AN_ECHO:
            return
        if self._scene.is_caller(self._level, self._noise, self._prompting) and not self._finds_echo():
            self.source, self._claimed_at = Source.CALLER, self.length
            self._room.forget()

    def _follow(self, speech: bool, level: Decibels) -> None:
        """Count the pause from the last sound that can only be this turn's."""
        self._peak = peak = max(self._peak, self._level)
        faintest = threshold = peak + _FAINTEST
        if self.source is Source.CALLER or self._scene.caller:
            lowest = peak + _FAINTEST_IN_TALK if self._room.talkative else faintest
            threshold = min(max(self._room.level + ABOVE, lowest), peak + _ALWAYS_HEARD)
        self._loud = self._loud + 1 if speech and level > threshold else 0
        fades = threshold > faintest and self._level > max(faintest, self._noise + _ABOVE_THE_FLOOR)
        if self._loud >= _LOUD_TO_RESUME:
            self.pause = self._fading = 0
            self.faint = 0 if level > peak + _STRONG else self.faint
        elif fades and self.pause <= _DIP and self._fading < _FADE:
            self.pause, self._fading = 0, self._fading + self.pause
        elif self.pause == _SETTLED and self._claimed_at:
            self._trim()
            self._claimed_at = 0

    def _trim(self) -> None:
        """Drop what the room said before the caller began: all up to the last long gap in their full voice."""
        level = 10 ** (max(self._peak + _STRONG, min(self._room.level + ABOVE, self._peak + _ALWAYS_HEARD)) / 10)
        start = self._claimed_at
        for frame in reversed((frame_powers(b"".join(self._turn[:start])) >= level).nonzero()[0].tolist()):
            if start - frame > _LEAD:
                break
            start = frame
        del self._turn[: max(0, start - self._lead)]

    def _finds_echo(self) -> bool:
        """If our own prompt turns out to be in what was heard, take it out, and judge that stretch afresh."""
        cleaned = self._canceller.look(self._detector.still_for >= REPLAYED)
        if not cleaned:
            return False
        recent = [*list(self._recent)[: -len(cleaned)], *cleaned[-len(self._recent) :]]
        self._recent = deque(recent, _LEAD)
        if self.in_turn and self.source is Source.CALLER:
            self._turn[-len(cleaned) :] = cleaned[-self.length :]
        else:
            self._room.forget(REPLAYED)
            self.end()
        self.starting = False
        return True
