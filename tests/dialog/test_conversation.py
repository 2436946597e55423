"""The state machine alone, given meanings with exact confidences."""

import pytest

from dialog.actions import Transfer
from dialog.conversation import Conversation
from dialog.meaning import Guess, Meaning, Question
from dialog.policy import Policy
from dialog.understanding.roster import Roster
from dialog.understanding.words import Kind
from spotter.decision import Thresholds
from tests.dialog.office import entry, office

ROSTER = Roster(
    office(
        entry("王小明", "資工系", "1"),
        entry("汪小明", "物理系", "2"),
        *(entry("陳怡君", "註冊組", f"3{n}", "組員") for n in range(4)),
        entry("陳怡君", "註冊組", "34", "組長"),
    )
)
WANG, OTHER_WANG, *CHENS = ROSTER.named
YES, NO = Meaning(command=Kind.YES), Meaning(command=Kind.NO)


@pytest.fixture
def conversation():
    conversation = Conversation(Policy("9", thresholds=Thresholds(0.9, 0.2)), ROSTER.extensions, ROSTER.alike)
    conversation.greet()
    return conversation


def naming(*guesses):
    return Meaning(guesses=tuple(Guess(tuple(parties), confidence) for *parties, confidence in guesses))


def names(reply):
    return [prompt.name for prompt in reply.prompts]


@pytest.mark.parametrize(("confidence", "prompt"), [(0.91, "transferring"), (0.89, "confirm"), (0.19, "no_match_1")])
def test_the_thresholds_decide(conversation, confidence, prompt):
    assert names(conversation.hear(naming((WANG, confidence))))[0] == prompt


def test_two_unsure_tries_make_a_sure_one(conversation):
    assert conversation.hear(naming((WANG, 0.8))).then.question is Question.CONFIRM
    assert conversation.hear(naming((WANG, 0.8))).then.question is Question.OBJECTION


def test_two_poor_tries_that_agree_are_worth_a_question(conversation):
    conversation.hear(naming((WANG, 0.1)))
    assert conversation.hear(naming((WANG, 0.1))).then.question is Question.CONFIRM


def test_the_first_try_tips_the_second(conversation):
    conversation.hear(naming((WANG, 0.15)))
    assert conversation.hear(naming((OTHER_WANG, 0.45), (WANG, 0.4))).then.offered == (WANG,)


def test_after_a_no_the_runner_up_is_asked_about_and_never_assumed(conversation):
    conversation.hear(naming((WANG, 0.6), (OTHER_WANG, 0.399)))
    reply = conversation.hear(NO)
    assert (reply.then.question, reply.then.offered) == (Question.CONFIRM, (OTHER_WANG,))


def test_starting_over_forgets_who_was_declined(conversation):
    for meaning in naming((WANG, 0.6)), NO, Meaning(command=Kind.START_OVER):
        conversation.hear(meaning)
    assert conversation.hear(naming((WANG, 0.6))).then.offered == (WANG,)


def test_many_namesakes_in_one_department_are_asked_for_their_title(conversation):
    assert names(conversation.hear(naming((*CHENS, 0.99)))) == ["ask_title"]


def test_namesakes_that_nothing_separates_are_offered_three_at_a_time_with_their_numbers(conversation):
    first = conversation.hear(naming((*CHENS[:4], 0.99)))
    assert [prompt.number for prompt in first.prompts if prompt.number] == ["30", "31", "32"]
    assert conversation.hear(NO).then.offered == (CHENS[3],)
    assert conversation.hear(YES).then == Transfer("33")


def test_a_choice_beyond_the_offer_is_not_understood(conversation):
    conversation.hear(naming((*CHENS[:2], 0.99)))
    assert names(conversation.hear(Meaning(choice=2)))[0] == "no_match_1"


def test_an_operator_who_does_not_answer_is_not_tried_again(conversation):
    conversation.hear_keys("0")
    assert names(conversation.transfer_failed()) == ["transfer_failed", "try_later", "anything_else"]
    assert names(conversation.hear_keys("0"))[0] == "no_operator"


def test_hello_is_forgiven_once(conversation):
    hello = Meaning(all_understood=True)
    assert [names(conversation.hear(hello))[0] for _ in range(2)] == ["ask", "no_match_1"]
