"""What a voice is given, and what it must do."""

from dataclasses import dataclass
from typing import Protocol

from spotter.features import Samples
from spotter.keywords import Reading


@dataclass(frozen=True, slots=True)
class Phrase:
    """What is said in one breath."""

    text: str
    syllables: Reading
    """With third tones as cited."""
    final: bool = True
    """It ends a sentence, so the pitch falls."""
    careful: bool = False
    """It is to be written down, so it is spoken slowly."""


class Voice(Protocol):
    def speak(self, phrase: Phrase) -> Samples:
        """At any level, with any silence around it. Raises DialogError if it cannot."""
