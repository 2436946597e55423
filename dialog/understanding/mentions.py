"""A turn as the parser sees it: everything that may have been said, and where."""

from dataclasses import dataclass
from enum import StrEnum

from spotter.keywords import Reading


class Entity(StrEnum):
    """The symbols of the grammar that can have a role. Any other is only a cue."""

    NAME = "name"
    DEPARTMENT = "department"
    TITLE = "title"
    SURNAME = "surname"
    GIVEN = "given"
    DUTY = "duty"
    SPELLING = "spelling"
    """How a character is written: 弓長張."""
    DIGITS = "digits"
    URGENT = "urgent"
    SYLLABLE = "syllable"
    """Any one at all, as in a name that is not listed."""
    OPERATOR = "operator"
    DESK = "desk"
    FIRST = "first"
    SECOND = "second"
    THIRD = "third"
    LAST = "last"


ENTITIES = frozenset(Entity)
ORDINALS = {Entity.FIRST: 0, Entity.SECOND: 1, Entity.THIRD: 2, Entity.LAST: -1}
SUPPLIED = ENTITIES - {Entity.TITLE, Entity.SURNAME, Entity.OPERATOR, Entity.DESK, *ORDINALS}
"""These come from the directory, the settings or the sound, and the grammar lists no words for them."""


@dataclass(frozen=True, slots=True)
class Sense:
    """One thing that a reading can be."""

    symbol: str
    text: str
    cost: float
    """In nats, how unlikely it is to be said."""


@dataclass(frozen=True, slots=True)
class Mention:
    symbol: str
    text: str
    reading: Reading
    start: int
    stop: int
    """Counted in the syllables that were heard."""
    fit: float
    """The log ratio to the best free string of syllables; 0 at best."""
    gain: float
    """In nats, what it is worth to a parse."""
    confidence: float = 1.0
    """Of digits, among the strings that are nearly the same."""

    def overlaps(self, other: "Mention") -> bool:
        return self.start < other.stop and other.start < self.stop


@dataclass(frozen=True, slots=True)
class Utterance:
    length: int
    """In syllables."""
    mentions: tuple[Mention, ...]
    pauses: frozenset[int] = frozenset()
    """The syllables before which the caller paused."""

    def rivals(self, mention: Mention) -> list[Mention]:
        """What else of its kind may have been said there, as 黃 for 王. Each reading comes once, the best first."""
        alike = (m for m in self.mentions if m.symbol == mention.symbol and m.overlaps(mention))
        best: dict[Reading, Mention] = {}
        for rival in sorted(alike, key=lambda m: -m.gain):
            best.setdefault(rival.reading, rival)
        return list(best.values())
