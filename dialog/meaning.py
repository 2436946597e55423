"""What a turn of speech means, and what the conversation tells the listener to expect."""

from dataclasses import dataclass
from enum import StrEnum

from data.directory import Term
from dialog.party import Party
from dialog.understanding.words import Kind
from dialog.unit import Unit


class Question(StrEnum):
    """The kind of answer that is awaited."""

    REQUEST = "request"
    OBJECTION = "objection"
    """The moment before a transfer, in which silence is consent."""
    CONFIRM = "confirm"
    CONNECT = "connect"
    """The number has been read out; shall we dial it?"""
    ANYTHING_ELSE = "anything_else"
    CHOICE = "choice"
    DETAIL = "detail"
    """A department, a title or a full name, to tell many apart."""

    @property
    def is_yes_or_no(self) -> bool:
        return self not in (Question.REQUEST, Question.CHOICE, Question.DETAIL)


@dataclass(frozen=True, slots=True)
class Context:
    question: Question = Question.REQUEST
    offered: tuple[Party, ...] = ()
    """Those that the question names."""
    pool: tuple[Party, ...] = ()
    """Those among whom a department or a title alone would choose."""
    unit: Unit | None = None
    """The department that the caller named earlier, where part of a name is looked for first."""


@dataclass(frozen=True, slots=True)
class Guess:
    parties: tuple[Party, ...]
    """Nothing that was said tells these apart."""
    confidence: float
    """That one of them is meant."""
    doubtful: bool = False
    """To be confirmed at any confidence, as when the caller gave another department."""
    close: bool = False
    """What was said is near this name, but is probably not it."""
    duty: Term | None = None
    """The task that they were asked for by."""


@dataclass(frozen=True, slots=True)
class Missing:
    """What was understood of a search that found nobody."""

    unit: Unit | None = None
    surname: Term | None = None


@dataclass(frozen=True, slots=True)
class Part:
    """One word of a parse, or a run of syllables that no word explains."""

    text: str
    kind: str
    """Its class in the grammar, or `unknown`."""
    role: str
    """For a name, a department and the like, its role. For any other word, what its clause does."""
    syllables: tuple[str, ...]
    """As they were heard."""


@dataclass(frozen=True, slots=True)
class Meaning:
    heard: tuple[str, ...] = ()
    """The best string of any syllables."""
    command: Kind | None = None
    choice: int | None = None
    """An index into those offered."""
    wish: Kind | None = None
    """TRANSFER or NUMBER, if the caller said which."""
    guesses: tuple[Guess, ...] = ()
    """Best first."""
    digits: str = ""
    digits_confidence: float = 0.0
    unfinished: bool = False
    """It breaks off, as 請幫我轉 and 資工系的 do."""
    all_understood: bool = False
    """Next to no syllable is left unexplained."""
    denied: tuple[Party, ...] = ()
    """Those under discussion who, the caller says, are the wrong ones."""
    unit: Unit | None = None
    """The department that was named, to narrow the next turn."""
    missing: Missing | None = None
    urgent: str = ""
    """The extension for an urgent word that was said."""
    tentative: bool = False
    """The urgent word or the operator may have been heard by chance, and is to be asked about."""
    addressed: bool = False
    """It describes someone, asks for someone in so many words, or introduces the caller."""
    parse: tuple[Part, ...] = ()
    faint: bool = False
    """It is one syllable, which only resembles the word that it was taken for."""

    @property
    def says_something(self) -> bool:
        """It was said to us. A full name alone does not show that; its confidence must."""
        asks = self.command or self.choice is not None or self.wish or self.digits or self.urgent
        return bool(asks or self.addressed or self.missing)

    @property
    def names_nobody(self) -> bool:
        """It is all known words, as 喂，你好 and 謝謝 are, with not even a poor guess at a name."""
        return self.all_understood and not self.guesses and not self.digits
