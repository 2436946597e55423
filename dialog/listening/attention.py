"""Whether what was said was said to us. The less sure it is whose voice it was, the more it has to mean."""

from dataclasses import replace

from dialog.meaning import Meaning, Question
from dialog.understanding.words import Kind
from spotter.decision import Thresholds

_OVERHEARD_NAME = 0.6
"""The confidence that a name needs in a voice that may be the room's."""


def is_to_the_point(meaning: Meaning, thresholds: Thresholds) -> bool:
    """It asks for something or answers something."""
    return meaning.says_something or sum(guess.confidence for guess in meaning.guesses) >= thresholds.reject


def is_noise(meaning: Meaning, question: Question, interrupted: bool, thresholds: Thresholds) -> bool:
    """For a voice that is taken for the caller's: whether to carry on as if it had said nothing.

    A cough or a beep is heard as nothing. Talk over a prompt must be to the point, but for the announcement of a
    transfer, which any words of the caller's turn into a question.
    """
    if not meaning.heard:
        return True
    if len(meaning.heard) == 1:
        answers = meaning.choice is not None or (meaning.command is not None and question is not Question.REQUEST)
        return interrupted and not answers
    return interrupted and question is not Question.OBJECTION and not is_to_the_point(meaning, thresholds)


def afterthought(meaning: Meaning) -> Meaning:
    """For a turn that went on over the start of our reply: words that are not understood may have been an objection."""
    return meaning if meaning.urgent or (meaning.all_understood and meaning.command is None) else _doubted(meaning)


def overheard(meaning: Meaning, question: Question, alone: bool) -> Meaning | None:
    """For a voice that may be the room's: as much of it as is safe to act on, so that nobody is rung unasked.

    The one voice on a line, `alone`, is trusted if it makes a request and says nothing else.
    """
    plain = meaning.says_something and meaning.all_understood
    if plain and meaning.urgent:
        return _doubted(meaning)
    if question is Question.OBJECTION:
        objects = plain and meaning.command not in (None, Kind.YES)
        return Meaning(meaning.heard, Kind.WAIT, all_understood=True) if objects else None
    if question not in (Question.REQUEST, Question.DETAIL):
        answers = plain and (meaning.command is not None or meaning.choice is not None)
        return Meaning(meaning.heard, meaning.command, meaning.choice, all_understood=True) if answers else None
    named = sum(guess.confidence for guess in meaning.guesses) >= _OVERHEARD_NAME
    if len(meaning.heard) < 2 or not (plain or named):
        return None
    if alone and meaning.all_understood:
        return meaning
    return _doubted(meaning if plain else replace(meaning, command=None, urgent="", denied=()))


def _doubted(meaning: Meaning) -> Meaning:
    return replace(
        meaning,
        guesses=tuple(replace(g, doubtful=True) for g in meaning.guesses),
        digits_confidence=0.0,
        tentative=meaning.tentative or bool(meaning.urgent),
    )
