"""Whether what was said was said to us. The less sure it is whose voice it was, the more it has to mean."""

from dataclasses import replace
from enum import Enum, auto

from dialog.meaning import Meaning, Question
from dialog.understanding.words import Kind
from spotter.decision import Thresholds

_OVERHEARD_CONFIDENCE = 0.5
"""What a name or a number needs in a voice that may be the room's."""
_RAMBLING = 12
"""In syllables. So much talk holds something like a name by chance."""
_NEGATED = frozenset({"shi", "si", "dui", "yao"})
_BEFORE_A_YES = _NEGATED | {"en", "e", "a", "o", "hao", "jiu", "xu"}
_LONGEST_NO = 3


class Footing(Enum):
    """How a turn stands to our own."""

    OVERHEARD = auto()
    """It may be the room's, so we carry on meanwhile."""
    ANSWER = auto()
    INTERRUPTION = auto()
    """The prompt is paused for it."""
    AFTERTHOUGHT = auto()
    """It goes on from the last turn, whose reply has been taken back."""


def is_to_the_point(meaning: Meaning, thresholds: Thresholds) -> bool:
    """It asks for something or answers something."""
    return meaning.says_something or sum(guess.confidence for guess in meaning.guesses) >= thresholds.reject


def heeded(
    meaning: Meaning, footing: Footing, question: Question, thresholds: Thresholds, alone: bool, drowned: bool = False
) -> Meaning | None:
    """What to act on; None to carry on as if nothing had been said.

    `alone` if no other voice has been heard, and `drowned` if the room is nearly as loud as this one.
    """
    if not meaning.heard or (drowned and _is_a_chance_yes(meaning)):
        return None
    if _may_be_a_drowned_no(meaning, question, thresholds):
        meaning = Meaning(meaning.heard, Kind.WAIT, all_understood=meaning.all_understood, parse=meaning.parse)
    match footing:
        case Footing.OVERHEARD:
            return _overheard(meaning, question, alone)
        case Footing.INTERRUPTION if not _ends_a_prompt(meaning, question, thresholds):
            return None
        case Footing.AFTERTHOUGHT if not (meaning.urgent or (meaning.all_understood and meaning.command is None)):
            return _doubted(meaning)  # What was not understood may have been an objection.
    return meaning


def _is_a_chance_yes(meaning: Meaning) -> bool:
    """In a loud room nearly any one syllable fits some yes well enough, so it must itself have been heard as one."""
    return meaning.command is Kind.YES and meaning.faint


def _may_be_a_drowned_no(meaning: Meaning, question: Question, thresholds: Thresholds) -> bool:
    """不 is short and soft. Under another voice it is heard as any syllable, and 是 or 對 is left."""
    if question not in (Question.OBJECTION, Question.CONFIRM) or not 2 <= len(meaning.heard) <= _LONGEST_NO:
        return False
    before, last = (syllable[:-1] for syllable in meaning.heard[-2:])
    if last not in _NEGATED or before in _BEFORE_A_YES:
        return False
    return meaning.command is Kind.YES or not is_to_the_point(meaning, thresholds)


def _ends_a_prompt(meaning: Meaning, question: Question, thresholds: Thresholds) -> bool:
    if question is Question.OBJECTION:
        return True  # After any word of the caller's, silence is no longer consent.
    if len(meaning.heard) == 1:  # As a cough or a beep may be heard.
        return meaning.choice is not None or (meaning.command is not None and question is not Question.REQUEST)
    if question is not Question.REQUEST and len(meaning.heard) > _RAMBLING and not meaning.all_understood:
        # A talker who was taken for the caller would otherwise never let the question be asked.
        return meaning.says_something or any(guess.confidence >= thresholds.accept for guess in meaning.guesses)
    return is_to_the_point(meaning, thresholds)


def _overheard(meaning: Meaning, question: Question, alone: bool) -> Meaning | None:
    """Nobody is rung on the room's word. The one voice on a line is trusted if it makes a request and says no more."""
    if meaning.digits and meaning.digits_confidence < _OVERHEARD_CONFIDENCE:
        meaning = replace(meaning, digits="", all_understood=False)
    plain = meaning.says_something and meaning.all_understood
    if plain and meaning.urgent:
        return _doubted(meaning)
    if question is Question.OBJECTION:
        objects = plain and meaning.command not in (None, Kind.YES)
        return Meaning(meaning.heard, Kind.WAIT, all_understood=True) if objects else None
    named = any(guess.confidence >= _OVERHEARD_CONFIDENCE for guess in meaning.guesses)
    if question not in (Question.REQUEST, Question.DETAIL):
        answers = plain and (meaning.command is not None or meaning.choice is not None)
        talks_of_someone = named and meaning.command is Kind.YES  # As the room's 是王小姐 does.
        return replace(meaning, guesses=(), digits="") if answers and not talks_of_someone else None
    if len(meaning.heard) < 2 or not (plain or named):
        return None
    if alone and meaning.all_understood:
        return meaning
    return _doubted(meaning if plain else replace(meaning, command=None, urgent="", denied=()))


def _doubted(meaning: Meaning) -> Meaning:
    guesses = tuple(replace(guess, doubtful=True) for guess in meaning.guesses)
    return replace(meaning, guesses=guesses, digits_confidence=0.0, tentative=meaning.tentative or bool(meaning.urgent))
