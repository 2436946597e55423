"""Recognises a turn at its pauses, at a cost in proportion to its length.

A short turn is heard whole each time. Of a long one only the new phrase is heard, which is enough to tell whether the
caller is done; at the end, the phrases that held something are heard once more, together and with their neighbours.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from dialog.listening.endpointing import USUAL, pause_to_end
from dialog.meaning import Meaning
from dialog.pcm import FRAME_BYTES, frames_in, to_samples
from spotter.decision import Thresholds
from spotter.features import Samples

_SHORT = frames_in(12.0)
"""A turn is heard whole for as long as all such hearings together stay within this."""
_MORE_PAUSE = frames_in(0.06)
"""What has been added since a phrase was heard at a breath, if nothing more was said."""
_FAINTEST_NAME = 0.03


@dataclass(frozen=True, slots=True)
class _Phrase:
    start: int
    end: int
    """In bytes of the turn's speech."""
    meaning: Meaning

    @property
    def holds_something(self) -> bool:
        meaning = self.meaning
        return meaning.says_something or sum(guess.confidence for guess in meaning.guesses) >= _FAINTEST_NAME


class Phrases:
    def __init__(self, understand: Callable[[Samples], Meaning], thresholds: Thresholds) -> None:
        self._understand = understand
        self._thresholds = thresholds
        self._phrases: list[_Phrase] = []
        self._spent = 0

    @property
    def frames(self) -> int:
        """How much of the turn has been heard."""
        return self._phrases[-1].end // FRAME_BYTES if self._phrases else 0

    @property
    def sure(self) -> bool:
        """Somebody has been named beyond doubt."""
        return any(g.confidence >= self._thresholds.accept for p in self._phrases for g in p.meaning.guesses)

    def hear(self, speech: bytes) -> int:
        """`speech` is the whole turn so far. The pause, in frames, after which it would be over."""
        frames = len(speech) // FRAME_BYTES
        if not self._phrases or frames > self.frames + _MORE_PAUSE:
            if not self._phrases or frames + self._spent <= _SHORT:
                self._phrases, self._spent = [], self._spent + frames
            start = self.frames * FRAME_BYTES
            self._phrases.append(_Phrase(start, len(speech), self._understand(to_samples(speech[start:]))))
        *earlier, last = (phrase.meaning for phrase in self._phrases)
        if not any(meaning.heard for meaning in (*earlier, last)):
            return 0
        pauses = [max(USUAL, pause_to_end(meaning, self._thresholds)) for meaning in earlier if not last.unfinished]
        return min([pause_to_end(last, self._thresholds), *pauses])

    def meaning(self, speech: bytes) -> Meaning:
        """Of the whole turn, as far as it has been heard."""
        phrases = self._phrases
        if len(phrases) == 1:
            return phrases[0].meaning
        telling = [index for index, phrase in enumerate(phrases) if phrase.holds_something] or [len(phrases) - 1]
        kept = [phrase for index, phrase in enumerate(phrases) if any(abs(index - at) <= 1 for at in telling)]
        meaning = self._understand(to_samples(b"".join(speech[phrase.start : phrase.end] for phrase in kept)))
        if len(kept) == len(phrases):
            return meaning
        heard = tuple(syllable for phrase in phrases for syllable in phrase.meaning.heard)
        return replace(meaning, heard=heard, all_understood=False)
