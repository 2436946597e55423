"""What a turn of speech means, and what the conversation tells the listener to expect."""

from dataclasses import dataclass
from enum import StrEnum

from dialog.party import Party
from dialog.understanding.words import Kind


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


@dataclass(frozen=True, slots=True)
class Guess:
    parties: tuple[Party, ...]
    """Nothing that was said tells these apart."""
    confidence: float
    """That one of them is meant."""
    doubtful: bool = False
    """To be confirmed at any confidence, as when the caller gave another department."""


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

    @property
    def names_nobody(self) -> bool:
        """It is all known words, as 喂，你好 and 謝謝 are, with not even a poor guess at a name."""
        return self.all_understood and not self.guesses and not self.digits
