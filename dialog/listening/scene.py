"""Whose a voice is, judged by what is known so far of the room and of the caller. Levels are peaks over 60 ms."""

from enum import Enum, auto

from dialog.listening.caller import VOICE_WORTH, Talker
from dialog.listening.decibels import Decibels
from dialog.listening.room import Room
from dialog.pcm import frames_in

# Above the room.
ABOVE: Decibels = 3.0
_CLEAR: Decibels = 7.0
_CLEAR_OVER_PROMPT: Decibels = 11.0
_DROWNED: Decibels = 10.0
_ALONE: Decibels = 28.0
# From the caller.
_AS_LOUD: Decibels = -5.0
_NEAR: Decibels = -8.0
_FAR: Decibels = -12.0
_SOFTER_ALONE: Decibels = 4.0
"""Where nothing else is heard, a soft voice is likelier the caller's."""
# Before the caller is known.
_KNOWN = frames_in(3.2)
"""A room that talks has shown it by now. Until then, a voice must be loud, or far above a still room."""
_KNOWN_STILL = frames_in(0.8)
_OUT_OF_STILLNESS: Decibels = 36.0
_CLOSE_TO_THE_MOUTH: Decibels = -23.0
_USUAL_CALLER: Decibels = -29.0
_OUT_OF_THE_NOISE: Decibels = 17.0
"""One voice falls this far between its syllables; a crowd or a street does not."""
_NOISY: Decibels = -42.0


class Source(Enum):
    CALLER = auto()
    UNSURE = auto()
    ROOM = auto()


class Scene:
    def __init__(self) -> None:
        self.room = Room()
        self.caller: Talker | None = None

    def drowns(self, level: Decibels | None = None) -> bool:
        """The background is loud enough to be why a voice of this level, or else the caller, is not understood."""
        if level is None and self.caller:
            level = self.caller.level
        return self.room.level > (_NOISY if level is None else level - _DROWNED)

    def may_be_caller(self, level: Decibels, answering: bool) -> bool:
        """A voice no louder than the room's is followed only if it starts as an answer would, and might be theirs."""
        if self.caller and level < self.caller.level + _FAR - VOICE_WORTH - self._allowance(self.caller):
            return False
        return level >= self.room.level + ABOVE or (answering and (self.caller is None or self.drowns()))

    def is_caller(self, level: Decibels, noise: Decibels, prompting: bool) -> bool:
        """From its level alone, at once. `noise` is the floor between sounds."""
        if self.caller and level >= max(self.caller.level + _AS_LOUD, self.room.level + ABOVE):
            return True
        if level < self.room.level + (_CLEAR_OVER_PROMPT if prompting else _CLEAR):
            return False
        if self.caller:
            return level >= self.caller.level + _NEAR
        if self.room.heard_for >= _KNOWN or not prompting:
            return True
        if self.room.heard_for >= _KNOWN_STILL and level >= self.room.level + _OUT_OF_STILLNESS:
            return True
        return level >= max(_CLOSE_TO_THE_MOUTH, noise + _OUT_OF_THE_NOISE)

    def is_promising(self, level: Decibels, alone: bool) -> bool:
        return self.caller is not None or (alone and level >= _USUAL_CALLER)

    def source_of(self, talker: Talker, noise: Decibels, prompting: bool, alone: bool) -> Source:
        """Of a whole phrase that was not at once the caller's."""
        clear = talker.level >= self.room.level + _CLEAR
        crowd = not clear and talker.level < noise + _OUT_OF_THE_NOISE
        if self.caller is None:
            return Source.ROOM if crowd or (prompting and not clear and not alone) else Source.UNSURE
        nearness = self.caller.nearness(talker) + self._allowance(self.caller)
        if nearness < (_NEAR if crowd else _FAR):
            return Source.ROOM
        return Source.CALLER if clear and nearness >= _NEAR and not prompting else Source.UNSURE

    def meet(self, talker: Talker) -> None:
        """They have said something to us. One who is much louder than the last takes their place."""
        if self.caller is None or self.caller.level < talker.level + _NEAR:
            self.caller = talker
        else:
            self.caller = Talker((self.caller.level + talker.level) / 2, self.caller.speech)

    def _allowance(self, caller: Talker) -> Decibels:
        return _SOFTER_ALONE if caller.level >= self.room.level + _ALONE else 0.0
