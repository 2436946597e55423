from dataclasses import replace

import pytest

from dialog.listening.attention import Footing, heeded
from dialog.meaning import Guess, Meaning, Question
from dialog.understanding.words import Kind
from spotter.decision import Thresholds

CHAT = Meaning(("jin1", "tian1", "hen3", "re4"))
NAME = Meaning(("wang2", "ming2"), guesses=(Guess((), 0.99),), all_understood=True)
NO = Meaning(("bu2", "shi4"), Kind.NO, all_understood=True)
DIGITS = Meaning(("yi1", "ling2", "yi1"), digits="101", digits_confidence=1, all_understood=True)


def overheard(meaning, question, alone):
    return heeded(meaning, Footing.OVERHEARD, question, Thresholds(), alone)


def from_the_caller(meaning, footing, question):
    return heeded(meaning, footing, question, Thresholds(), alone=True)


@pytest.mark.parametrize("question", Question)
def test_chat_in_a_strangers_voice_is_nothing_at_any_question(question):
    assert overheard(CHAT, question, alone=True) is None


@pytest.mark.parametrize("question", [Question.OBJECTION, Question.CONFIRM, Question.CHOICE])
def test_a_stranger_who_names_somebody_redirects_nothing(question):
    assert overheard(NAME, question, alone=False) is None


def test_a_stranger_who_says_that_it_is_somebody_does_not_consent():
    assert overheard(replace(NAME, command=Kind.YES), Question.CONFIRM, alone=False) is None
    yes = Meaning(("shi4", "de5"), Kind.YES, all_understood=True)
    assert overheard(yes, Question.CONFIRM, alone=False) == yes


def test_a_request_that_may_be_the_rooms_is_asked_about():
    assert overheard(NAME, Question.REQUEST, alone=False).guesses[0].doubtful
    assert overheard(DIGITS, Question.REQUEST, alone=False).digits_confidence == 0
    assert overheard(NAME, Question.REQUEST, alone=True) == NAME


@pytest.mark.parametrize("question", [Question.OBJECTION, Question.CONFIRM])
@pytest.mark.parametrize(
    ("heard", "command"),
    [("ming2 shi4", Kind.WAIT), ("chu2 dui4", Kind.WAIT), ("dui4 dui4", Kind.YES), ("en1 shi4", Kind.YES)],
)
def test_a_yes_behind_an_odd_syllable_is_asked_about(question, heard, command):
    yes = Meaning(tuple(heard.split()), Kind.YES, all_understood=True)
    assert from_the_caller(yes, Footing.ANSWER, question).command is command


def test_faint_guesses_do_not_add_up_to_a_request():
    babble = replace(CHAT, guesses=(Guess((), 0.3),) * 3)
    assert overheard(babble, Question.REQUEST, alone=True) is None


def test_a_no_that_may_be_the_callers_holds_the_transfer_and_declines_nobody():
    assert overheard(NO, Question.OBJECTION, alone=False).command is Kind.WAIT


def test_the_callers_chat_ends_no_prompt_but_the_announcement_of_a_transfer():
    assert from_the_caller(CHAT, Footing.INTERRUPTION, Question.REQUEST) is None
    assert from_the_caller(CHAT, Footing.ANSWER, Question.REQUEST) == CHAT
    assert from_the_caller(CHAT, Footing.INTERRUPTION, Question.OBJECTION) == CHAT


def test_an_afterthought_that_is_not_understood_makes_a_sure_name_a_question():
    unclear = replace(NAME, all_understood=False)
    assert from_the_caller(unclear, Footing.AFTERTHOUGHT, Question.REQUEST).guesses[0].doubtful
    assert from_the_caller(NAME, Footing.AFTERTHOUGHT, Question.REQUEST) == NAME


def test_a_doubtful_number_in_a_strangers_voice_is_nothing():
    assert overheard(replace(DIGITS, digits_confidence=0.02), Question.REQUEST, alone=False) is None


@pytest.mark.parametrize("question", [Question.CONFIRM, Question.CHOICE, Question.DETAIL])
def test_long_talk_over_a_question_ends_it_only_with_a_sure_name_or_an_answer(question):
    talk = Meaning(CHAT.heard * 4, guesses=(Guess((), 0.6),))
    assert from_the_caller(talk, Footing.INTERRUPTION, question) is None
    for meant in (replace(talk, guesses=NAME.guesses), replace(talk, command=Kind.NO), replace(talk, heard=CHAT.heard)):
        assert from_the_caller(meant, Footing.INTERRUPTION, question) == meant
    assert from_the_caller(talk, Footing.INTERRUPTION, Question.REQUEST) == talk


@pytest.mark.parametrize("footing", [Footing.ANSWER, Footing.OVERHEARD])
def test_in_a_loud_room_a_syllable_that_only_resembles_a_yes_rings_nobody(footing):
    plain = Meaning(("shi4",), Kind.YES, all_understood=True)
    odd = replace(plain, heard=("qian2",), faint=True)
    assert heeded(odd, footing, Question.CONFIRM, Thresholds(), alone=False, drowned=True) is None
    assert heeded(plain, footing, Question.CONFIRM, Thresholds(), alone=False, drowned=True) == plain
    assert heeded(odd, footing, Question.CONFIRM, Thresholds(), alone=False) == odd
