"""How loud the background gets, learnt from all that is heard while the caller is not speaking."""

from collections import deque
from dataclasses import dataclass

from dialog.listening.decibels import INAUDIBLE, Decibels
from dialog.pcm import frames_in

_BLOCK = frames_in(0.4)
_REMEMBERED = 25
_TALKATIVE = 5
"""Blocks with a voice in them. A caller's 喂 over the greeting has fewer."""
_LONGEST_GAP = 6
"""In blocks, between the sentences of people who are talking."""


@dataclass(slots=True)
class _Block:
    peak: Decibels = INAUDIBLE
    voiced: bool = False
    frames: int = 0


class Room:
    """A sound counts only once it is a block old, so that a caller's first syllable is not measured against itself."""

    def __init__(self) -> None:
        self._blocks: deque[_Block] = deque(maxlen=_REMEMBERED)
        self._waiting = [_Block()]
        self.level: Decibels = INAUDIBLE
        """What the background reaches again and again: the third highest peak, which a cough or a slam leaves alone."""
        self.voices = 0
        """How many blocks had a voice in them."""

    @property
    def heard_for(self) -> int:
        """In frames."""
        return len(self._blocks) * _BLOCK

    @property
    def talkative(self) -> bool:
        return self.voices >= _TALKATIVE

    def hear(self, level: Decibels, voiced: bool) -> None:
        block = self._waiting[-1]
        block.peak, block.voiced, block.frames = max(block.peak, level), block.voiced or voiced, block.frames + 1
        if block.frames == _BLOCK:
            self._blocks.extend(self._waiting[:-1])
            self._waiting = [block, _Block()]
            self._measure()

    def forget(self, frames: int = 0) -> None:
        """The latest sounds were not the room's after all: those that are waiting, and this many frames before."""
        self._waiting = [_Block()]
        for _ in range(min(len(self._blocks), -(-frames // _BLOCK))):
            self._blocks.pop()
        self._measure()

    def _measure(self) -> None:
        self.voices = sum(block.voiced for block in self._blocks)
        # A few words and then quiet were more likely the caller's.
        passing = not self.talkative and not any(block.voiced for block in list(self._blocks)[-_LONGEST_GAP:])
        peaks = sorted((block.peak for block in self._blocks if not (passing and block.voiced)), reverse=True)
        self.level = peaks[min(2, len(peaks) // 4)] if peaks else INAUDIBLE
